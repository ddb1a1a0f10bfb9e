import { createHash } from "node:crypto";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { extname } from "node:path";
import { InputError, type Content, type Problem, type ProblemInput } from "../../index.ts";
import { EXPORT_FORMATS, type ExportFormat } from "../../node.ts";
import { FORMAT_VERSION } from "../../tooling/index.ts";
import type { Shard } from "../arguments.ts";
import { attempt } from "../files.ts";
import type { StatusCounts } from "../report.ts";

/** All that decides what a dataset holds. The back end, workers and slots may change when a run is resumed. */
export interface Run {
  /** These three are SHA-256 digests of the files. */
  readonly model: string;
  readonly data: string;
  readonly table: string;
  readonly instances: number;
  readonly seed: number;
  readonly set: Readonly<Record<string, number | string>>;
  readonly options: Readonly<Record<string, number | string>>;
  readonly values: boolean;
  readonly keep?: readonly string[];
  readonly sweep?: ProblemInput["sweep"];
  readonly starts?: number;
  readonly sensitivity?: readonly string[];
  /** The digest of the file of `--start`. */
  readonly start?: string;
}

/** Stands beside a dataset as FILE.run, and says whose results those are. */
export interface Manifest {
  readonly run: Run;
  readonly shard: Shard;
  /** Whether values come with bound multipliers, as those of older files do not. */
  readonly multipliers?: boolean;
  /** Present once the file is complete. */
  readonly statuses?: StatusCounts;
  /** The complete file's SHA-256, which older manifests lack. */
  readonly digest?: string;
}

export const MANIFEST_EXTENSION = ".run";

function digest(contents: readonly (Content | undefined)[]): string {
  const hash = createHash("sha256");
  for (const content of contents) hash.update(`${content?.length}:`).update(content ?? "");
  return hash.digest("hex");
}

function sorted<Value>(record: Readonly<Record<string, Value>>): Record<string, Value> {
  return Object.fromEntries(Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function identify(
  input: ProblemInput,
  { batch, options, files = [] }: Problem,
  values: boolean,
  start?: Content,
): Run {
  return {
    model: digest([input.model, input.row, input.col]),
    data: digest([...(input.data ?? []), ...files].map(({ content }) => content)),
    table: digest([input.table]),
    instances: batch.count,
    seed: batch.seed,
    set: sorted(input.set ?? {}),
    options: sorted(options),
    values,
    keep: input.keep,
    sweep: input.sweep,
    starts: input.starts,
    sensitivity: input.sensitivity,
    start: start && digest([start]),
  };
}

const ASPECTS: Readonly<Record<keyof Run, string>> = {
  model: "another model",
  data: "other data",
  table: "another table",
  instances: "another number of instances",
  seed: "another seed",
  set: "other values for --set",
  options: "other options",
  values: "another choice of --values",
  keep: "another choice of --keep",
  sweep: "another sweep",
  starts: "another number of starts",
  sensitivity: "another choice of --sensitivity",
  start: "another file for --start",
};

/** How one run differs from another, as in "another seed"; undefined if it does not. */
export function difference(one: Run, other: Run): string | undefined {
  const keys = Object.keys(ASPECTS) as (keyof Run)[];
  const key = keys.find((key) => JSON.stringify(one[key]) !== JSON.stringify(other[key]));
  return key && ASPECTS[key];
}

export function formatOf(path: string): ExportFormat {
  const extension = extname(path).slice(1).toLowerCase();
  const format = EXPORT_FORMATS.find((name) => name === extension);
  if (!format)
    throw new InputError(`the name ${path} must end in .csv, .jsonl or .npz, which chooses the format`);
  return format;
}

/** Undefined where there is none that can be read. */
export function readManifest(dataset: string): Manifest | undefined {
  const path = dataset + MANIFEST_EXTENSION;
  if (!existsSync(path)) return undefined;
  const text = attempt("read", path, () => readFileSync(path, "utf8"));
  try {
    const { format_version, run, shard, multipliers, statuses, digest } = JSON.parse(text);
    const isWhole = [run.instances, shard.part, shard.parts].every(Number.isSafeInteger);
    return format_version === FORMAT_VERSION && isWhole
      ? { run, shard, multipliers, statuses, digest }
      : undefined;
  } catch {
    return undefined;
  }
}

export function writeManifest(dataset: string, manifest: Manifest): void {
  const path = dataset + MANIFEST_EXTENSION;
  const text = `${JSON.stringify({ format_version: FORMAT_VERSION, ...manifest }, null, 2)}\n`;
  writeFileSync(`${path}.draft`, text, { flush: true });
  renameSync(`${path}.draft`, path);
}
