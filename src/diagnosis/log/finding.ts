import type { Branch } from "../../model/solution.ts";
import type { TableRow } from "../../model/trace.ts";

/** Something that a log shows. Names of columns and options stand in backticks. */
export interface Finding {
  readonly text: string;
  /** What to try. */
  readonly advice?: string;
  /** The branch that it is about. */
  readonly branch?: Branch;
  /** The row at which to look. */
  readonly iteration?: number;
}

/** IPOPT's default `constr_viol_tol`. */
export const FEASIBLE = 1e-4;

export function taking(rows: readonly TableRow[], branch: Branch): TableRow[] {
  return rows.filter(({ branches }) => branches.includes(branch));
}

/** The longest stretch of successive iterations that all pass. */
export function longestRun(rows: readonly TableRow[], passes: (row: TableRow) => boolean): TableRow[] {
  let [start, bestStart, bestEnd] = [0, 0, 0];
  rows.forEach((row, i) => {
    if (row.iteration !== rows[i - 1]?.iteration + 1) start = i;
    if (!passes(row)) start = i + 1;
    if (i + 1 - start > bestEnd - bestStart) [bestStart, bestEnd] = [start, i + 1];
  });
  return rows.slice(bestStart, bestEnd);
}

export function stretchOf(rows: readonly TableRow[]): string {
  const [first, last] = [rows[0].iteration, rows.at(-1)!.iteration];
  return first === last ? `iteration ${first}` : `iterations ${first} to ${last}`;
}
