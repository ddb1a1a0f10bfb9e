import { rmSync } from "node:fs";
import type { Problem } from "../../index.ts";
import {
  createSheet,
  csvHeader,
  csvRow,
  jsonLine,
  resultArrays,
  zipArrays,
  type Row,
} from "../../tooling/index.ts";
import { rangeOf, type Range } from "../arguments.ts";
import { attempt } from "../files.ts";
import type { StatusCounts } from "../report.ts";
import { tell } from "../terminal.ts";
import { conditionOf, digestOf, hasOurParameters } from "./contents.ts";
import { Journal, JOURNAL_EXTENSION } from "./journal.ts";
import { formatOf, writeManifest, type Manifest } from "./manifest.ts";
import { claim, holdsData, occupied, replaceFile } from "./place.ts";
import { RecordFile } from "./records.ts";

/** The file of `--out`, with what earlier runs of the same command have left in it. */
export interface Dataset {
  readonly path: string;
  readonly statuses: StatusCounts;
  has(instance: number): boolean;
  append(rows: readonly Row[]): void;
  /** Puts the results in the order of their instances, so that equal runs give equal files. */
  finish(): Promise<void>;
  close(): void;
}

const NOT_OURS = "something else than this run wrote there";

export async function openDataset(
  path: string,
  problem: Problem,
  asked: Manifest,
  overwrite: boolean,
): Promise<Dataset> {
  const format = formatOf(path);
  const manifest = await claim(path, { ...asked, multipliers: true }, overwrite);
  const wanted = { ...asked, multipliers: manifest.multipliers };
  const sheet = createSheet(problem, asked.run.values, manifest.multipliers === true);
  const range = rangeOf(wanted.shard, wanted.run.instances);
  const growing = format === "npz" ? path + JOURNAL_EXTENSION : path;
  const condition = manifest.statuses && holdsData(path) ? await conditionOf(path, manifest) : undefined;
  if (condition === "foreign") throw occupied(path, NOT_OURS);
  if (condition === "cut") tell(`${path} was complete but has been cut off; what is lost is solved again`);
  if (format === "npz" && condition === "whole" && !holdsData(growing))
    return finished(path, range, manifest.statuses!);

  const file = attempt("write", growing, () => new RecordFile(growing, "a+", format, range));
  const header = format === "csv" ? csvHeader(sheet) : "";
  const isOurs = file.isEmpty || (header ? file.header.toString() === header : file.count > 0);
  const [sample] = format === "npz" ? [] : file.records();
  if (!isOurs || file.hasStrangers || (sample && !hasOurParameters(sample.toString(), sheet))) {
    file.close();
    throw occupied(growing, NOT_OURS);
  }
  if (!file.isComplete) writeManifest(path, wanted);
  file.mend();
  if (file.isEmpty && header) file.append([header]);

  const journal = format === "npz" ? new Journal(sheet, range, file) : undefined;
  const encode = (row: Row): string =>
    journal?.line(row) ?? (format === "csv" ? csvRow : jsonLine)(sheet, row);
  function* lines(): Generator<Uint8Array> {
    yield file.header;
    yield* file.records();
    // Windows replaces no file that is open.
    file.close();
  }
  return {
    path,
    statuses: file.statuses,
    has: (instance) => file.has(instance),
    append: (results) => file.append(results.map(encode)),
    async finish() {
      if (journal) await replaceFile(path, zipArrays(resultArrays(sheet, file.count, () => journal.rows())));
      else if (!file.isInOrder) await replaceFile(path, lines());
      file.close();
      writeManifest(path, { ...wanted, statuses: file.statuses, digest: await digestOf(path) });
      if (growing !== path) rmSync(growing);
    },
    close: () => file.close(),
  };
}

function finished(path: string, { first, end }: Range, statuses: StatusCounts): Dataset {
  return {
    path,
    statuses,
    has: (instance) => instance >= first && instance < end,
    append() {},
    async finish() {},
    close() {},
  };
}
