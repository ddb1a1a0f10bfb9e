import type { Problem } from "../library/types.ts";
import { InputError } from "../model/source.ts";
import { checkResults } from "./check.ts";
import { csvHeader, csvRow } from "./csv.ts";
import { jsonLine } from "./json-lines.ts";
import { resultArrays, zipArrays } from "./npz.ts";
import { createSheet, type Row } from "./sheet.ts";

/** Named as their files' extensions. */
export const EXPORT_FORMATS = ["csv", "jsonl", "npz"] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/**
 * The file that `webipm solve --out` writes for these results: by instance, with variables and duals
 * unless the problem keeps chosen values.
 * `byteOrderMark` tells Excel that a CSV file with letters outside ASCII is UTF-8.
 */
export async function exportResults(
  problem: Problem,
  results: readonly Row[],
  format: ExportFormat,
  {
    values = !problem?.model?.kept,
    byteOrderMark = false,
  }: { values?: boolean; byteOrderMark?: boolean } = {},
): Promise<Blob> {
  if (!EXPORT_FORMATS.includes(format))
    throw new InputError(`the format must be one of ${EXPORT_FORMATS.join(", ")}, not "${String(format)}"`);
  if (!results?.[Symbol.iterator]) throw new InputError("the results must be a list, as solveAll gives");
  const sheet = createSheet(problem, values);
  const rows = [...results];
  checkResults(problem, rows, values);
  rows.sort((a, b) => a.instance - b.instance);
  if (format === "npz") {
    const stream = zipArrays(resultArrays(sheet, rows.length, () => rows));
    return new Response(stream, { headers: { "Content-Type": "application/zip" } }).blob();
  }
  if (format === "jsonl") {
    const lines = rows.map((row) => jsonLine(sheet, row));
    return new Blob(lines, { type: "application/jsonl" });
  }
  const lines = [csvHeader(sheet), ...rows.map((row) => csvRow(sheet, row))];
  const mark = byteOrderMark && lines.some((line) => /\P{ASCII}/u.test(line)) ? "\ufeff" : "";
  return new Blob([mark, ...lines], { type: "text/csv" });
}
