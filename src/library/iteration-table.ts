import type { IterationRecord, TableRow } from "../model/trace.ts";

export const ITERATION_HEADING =
  "iter    objective    inf_pr   inf_du lg(mu)  ||d||  lg(rg) alpha_du alpha_pr  ls";

/** As C's `%e`, whose exponent has two digits at least. */
export function scientific(value: number, digits: number = 2): string {
  return value.toExponential(digits).replace(/e([+-])(\d)$/, "e$10$2");
}

function logarithm(value: number): string {
  return Math.log10(value).toFixed(1).padStart(5);
}

/** One row of IPOPT's table, as it prints it under `print_info_string yes`. */
export function formatIterationRow(record: TableRow): string {
  return [
    `${String(record.iteration).padStart(4)}${record.restoration ? "r" : " "}` +
      scientific(record.objective, 7).padStart(14),
    scientific(record.primalInfeasibility, 2),
    scientific(record.dualInfeasibility, 2),
    logarithm(record.mu),
    scientific(record.stepNorm, 2),
    record.regularization > 0 ? logarithm(record.regularization) : "   - ",
    scientific(record.alphaDual, 2),
    `${scientific(record.alphaPrimal, 2)}${record.step || " "}${String(record.trials).padStart(3)}`,
    record.info,
  ]
    .join(" ")
    .trimEnd();
}

/** The records that IPOPT prints: it leaves out the point that restoration hands back. */
export function printedRecords(records: readonly IterationRecord[]): IterationRecord[] {
  return records.filter((record, i) => record.iteration !== records[i - 1]?.iteration);
}

/** IPOPT's table, without a final newline. */
export function formatIterationTable(records: readonly IterationRecord[]): string {
  return [ITERATION_HEADING, ...printedRecords(records).map(formatIterationRow)].join("\n");
}
