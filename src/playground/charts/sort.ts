import { isSolved, STATUSES } from "../../index.ts";
import type { Solution } from "../../tooling/index.ts";
import type { Particular } from "../solver/particulars.ts";

type Field = "instance" | "status" | "objective" | "iterations" | "branches";

/** A field of the results, or one of the instances' own columns by its name. */
export type SortKey = Field | `own ${string}`;

export interface Order {
  readonly key: SortKey;
  readonly isDescending: boolean;
}

type Row = Pick<Solution, Field>;

const COLLATOR = new Intl.Collator(undefined, { numeric: true });

function valueOf(row: Row, key: SortKey, own: Particular | undefined): number | string {
  if (key === "status") return STATUSES.indexOf(row.status);
  if (key === "branches") return Object.values(row.branches).reduce((total, count) => total + count, 0);
  if (key === "objective") return isSolved(row.status) ? row.objective : NaN;
  return key === "iterations" ? row.iterations : (own?.values[row.instance] ?? row.instance);
}

/** Ties go by instance. What is no number, as a failed instance's objective, comes last in either direction. */
export function sortResults<Sorted extends Row>(
  results: readonly Sorted[],
  { key, isDescending }: Order,
  columns: readonly Particular[] = [],
): Sorted[] {
  const own = columns.find(({ name }) => key === `own ${name}`);
  const ranked = results.map((result) => ({ result, value: valueOf(result, key, own) }));
  const compare = (a: number | string, b: number | string): number =>
    Number(Number.isNaN(a)) - Number(Number.isNaN(b)) ||
    (isDescending ? -1 : 1) *
      (Number(a) - Number(b) || (typeof a === "string" ? COLLATOR.compare(a, `${b}`) : 0));
  ranked.sort((a, b) => compare(a.value, b.value) || a.result.instance - b.result.instance);
  return ranked.map(({ result }) => result);
}
