/** Whether a dataset's file holds what its manifest says. Either can be copied or cut without the other. */
import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { STATUSES } from "../../index.ts";
import type { Sheet } from "../../tooling/index.ts";
import { rangeOf } from "../arguments.ts";
import { attempt } from "../files.ts";
import type { StatusCounts } from "../report.ts";
import { formatOf, type Manifest } from "./manifest.ts";
import { surveyNpz } from "./merge-npz.ts";
import { RecordFile } from "./records.ts";

export type Condition = "whole" | "cut" | "foreign";

/** What a look through a file finds. */
export interface Survey {
  readonly statuses: StatusCounts;
  readonly isComplete: boolean;
  /** It has instances of another shard. */
  readonly hasStrangers: boolean;
}

export async function digestOf(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 })) hash.update(chunk);
  return hash.digest("hex");
}

/** Of a file whose manifest calls it complete. Without a digest, its instances and statuses must do. */
export async function conditionOf(path: string, manifest: Manifest): Promise<Condition> {
  if (manifest.digest && manifest.digest === (await digestOf(path))) return "whole";
  const { statuses, isComplete, hasStrangers } = await survey(path, manifest);
  if (hasStrangers) return "foreign";
  if (!isComplete) return "cut";
  const agrees = STATUSES.every((status) => statuses[status] === manifest.statuses?.[status]);
  return agrees && !manifest.digest ? "whole" : "foreign";
}

async function survey(path: string, { run, shard }: Manifest): Promise<Survey> {
  const [format, range] = [formatOf(path), rangeOf(shard, run.instances)];
  if (format === "npz") return surveyNpz(path, range);
  const file = attempt("read", path, () => new RecordFile(path, "r", format, range));
  file.close();
  return file;
}

/** Whether a line of CSV or JSON has the parameters that this run gives its instance. */
export function hasOurParameters(record: string, sheet: Sheet): boolean {
  const { instance, values } = parametersIn(record, sheet.parameterNames);
  // The last bit of a draw may depend on the version of Node.
  return sheet
    .parametersAt(instance)
    .every(
      (value, i) => !Number.isFinite(value) || Math.abs(Number(values[i]) - value) <= 1e-9 * Math.abs(value),
    );
}

function parametersIn(record: string, names: readonly string[]): { instance: number; values: unknown[] } {
  if (!record.startsWith("{")) {
    const [instance, , , , ...values] = record.split(",", 4 + names.length);
    return { instance: Number(instance), values };
  }
  try {
    const { instance, parameters } = JSON.parse(record);
    return { instance, values: names.map((name) => parameters?.[name]) };
  } catch {
    return { instance: 0, values: [] };
  }
}
