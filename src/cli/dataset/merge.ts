import { existsSync } from "node:fs";
import { InputError, STATUSES } from "../../index.ts";
import type { ExportFormat } from "../../node.ts";
import { counted, MULTIPLIER_ARRAYS, zipArrays } from "../../tooling/index.ts";
import { rangeOf, WHOLE } from "../arguments.ts";
import { EXIT } from "../exit.ts";
import { attempt, refuseOverlap } from "../files.ts";
import type { StatusCounts } from "../report.ts";
import { print } from "../terminal.ts";
import { conditionOf, digestOf } from "./contents.ts";
import { JOURNAL_EXTENSION } from "./journal.ts";
import {
  difference,
  formatOf,
  MANIFEST_EXTENSION,
  readManifest,
  writeManifest,
  type Manifest,
} from "./manifest.ts";
import { joinArrays } from "./merge-npz.ts";
import { claim, replaceFile } from "./place.ts";
import { RecordFile } from "./records.ts";

export interface MergeFlags {
  readonly out: string;
  readonly overwrite?: boolean;
}

interface Part extends Manifest {
  readonly path: string;
}

const MOST_NAMED = 20;

/** Writes the file that one run without `--shard` would have written. */
export async function mergeCommand(
  paths: readonly string[],
  { out, overwrite = false }: MergeFlags,
): Promise<number> {
  const format = formatOf(out);
  // A pattern such as part-* also matches what stands beside each shard.
  const beside = [MANIFEST_EXTENSION, JOURNAL_EXTENSION];
  const named = paths.map((path) =>
    beside.reduce((name, end) => (name.endsWith(end) ? name.slice(0, -end.length) : name), path),
  );
  refuseOverlap(named, [out]);
  const parts = [...new Set(named)]
    .map((path) => readPart(path, format))
    .sort((a, b) => a.shard.part - b.shard.part);
  checkParts(parts);
  for (const part of parts) await checkContents(part);

  const multipliers = parts.every((part) => part.multipliers) || undefined;
  const whole = { run: parts[0].run, shard: WHOLE, multipliers };
  await claim(out, whole, overwrite);
  const files = parts.map(({ path }) => path);
  await replaceFile(
    out,
    format === "npz"
      ? zipArrays(await joinArrays(files, multipliers ? [] : MULTIPLIER_ARRAYS))
      : joinRecords(parts, format, !multipliers),
  );
  writeManifest(out, { ...whole, statuses: totalStatuses(parts), digest: await digestOf(out) });
  print(`${counted(whole.run.instances, "instance")} from ${counted(parts.length, "shard")} are in ${out}`);
  return EXIT.solved;
}

function readPart(path: string, format: ExportFormat): Part {
  if (formatOf(path) !== format)
    throw new InputError(`${path} is no .${format} file: a merge keeps the shards' format`);
  const manifest = readManifest(path);
  if (manifest) return { ...manifest, path };
  if (!existsSync(path)) throw new InputError(`cannot read ${path}: no such file or directory`);
  throw new InputError(
    `${path}${MANIFEST_EXTENSION}, which says what shard ${path} is, is missing or damaged; copy it with the shard`,
  );
}

function nameOf({ shard }: Part): string {
  return `shard ${shard.part}/${shard.parts}`;
}

function unfinished(part: Part): InputError {
  return new InputError(
    `${nameOf(part)} in ${part.path} is not complete; run its command again to finish it`,
  );
}

function checkParts(parts: readonly Part[]): void {
  const [first] = parts;
  parts.forEach((part, i) => {
    const isOtherSplit = part.shard.parts !== first.shard.parts;
    const other = difference(part.run, first.run) ?? (isOtherSplit && "another number of shards");
    if (other) throw new InputError(`${part.path} is from a run with ${other} than ${first.path}`);
    if (part.shard.part === parts[i - 1]?.shard.part) {
      throw new InputError(`${parts[i - 1].path} and ${part.path} are both ${nameOf(part)}`);
    }
  });
  const present = new Set(
    parts.filter(({ path, statuses }) => !statuses || existsSync(path)).map(({ shard }) => shard.part),
  );
  const missing = Array.from({ length: first.shard.parts }, (_, i) => i + 1).filter(
    (part) => !present.has(part),
  );
  if (missing.length > 0) {
    const names = missing
      .slice(0, MOST_NAMED)
      .map((part) => `${part}/${first.shard.parts}`)
      .join(", ");
    const more = missing.length > MOST_NAMED ? ` and ${missing.length - MOST_NAMED} more` : "";
    throw new InputError(
      missing.length === 1 ? `shard ${names} is missing` : `shards ${names}${more} are missing`,
    );
  }
  const open = parts.find(({ statuses }) => !statuses);
  if (open) throw unfinished(open);
}

async function checkContents(part: Part): Promise<void> {
  const condition = await conditionOf(part.path, part);
  if (condition === "cut") throw unfinished(part);
  if (condition === "whole") return;
  throw new InputError(
    `${part.path} is not the ${nameOf(part)} that ${part.path}${MANIFEST_EXTENSION} describes: it was changed, ` +
      "or another file was copied over it; solve that shard again with --overwrite",
  );
}

/** They come last in a line, and in CSV each is a plain number. */
function withoutMultipliers(line: Buffer, header: Buffer): Buffer {
  const text = line.toString();
  if (header.length === 0) {
    const record = JSON.parse(text);
    for (const name of MULTIPLIER_ARRAYS) delete record[name];
    return Buffer.from(`${JSON.stringify(record)}\n`);
  }
  const names = header.toString();
  const end = names.lastIndexOf(",format_version") + ",format_version".length;
  if (line === header) return Buffer.from(`${names.slice(0, end)}\n`);
  const count = names.slice(end).split(/\.(?:low|upp)er_multiplier/).length - 1;
  return Buffer.from(
    `${text
      .trimEnd()
      .split(",")
      .slice(0, -count || undefined)
      .join(",")}\n`,
  );
}

/** Where an older shard has no bound multipliers, the others' are left out too. */
function* joinRecords(parts: readonly Part[], format: ExportFormat, isPlain: boolean): Generator<Uint8Array> {
  for (const part of parts) {
    const range = rangeOf(part.shard, part.run.instances);
    const file = attempt("read", part.path, () => new RecordFile(part.path, "r", format, range));
    try {
      const fitted = (line: Buffer): Buffer =>
        isPlain && part.multipliers && line.length > 0 ? withoutMultipliers(line, file.header) : line;
      if (part === parts[0]) yield fitted(file.header);
      for (const line of file.records()) yield fitted(line);
    } finally {
      file.close();
    }
  }
}

function totalStatuses(parts: readonly Part[]): StatusCounts {
  const totals = STATUSES.map((status) => [
    status,
    parts.reduce((sum, part) => sum + (part.statuses![status] ?? 0), 0),
  ]);
  return Object.fromEntries(totals.filter(([, total]) => total));
}
