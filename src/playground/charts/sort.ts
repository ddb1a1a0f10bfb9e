import { STATUSES } from "../../index.ts";
import type { Solution } from "../../tooling/index.ts";

export type SortKey = "instance" | "status" | "objective" | "iterations" | "branches";

export interface Order {
  readonly key: SortKey;
  readonly isDescending: boolean;
}

type Row = Pick<Solution, SortKey>;

function valueOf(row: Row, key: SortKey): number {
  if (key === "status") return STATUSES.indexOf(row.status);
  return key === "branches"
    ? Object.values(row.branches).reduce((total, count) => total + count, 0)
    : row[key];
}

/** Ties go by instance, and a cost that could not be evaluated comes last in either direction. */
export function sortResults<Sorted extends Row>(
  results: readonly Sorted[],
  { key, isDescending }: Order,
): Sorted[] {
  const ranked = results.map((result) => {
    const value = valueOf(result, key);
    return { result, rank: Number.isNaN(value) ? Infinity : isDescending ? -value : value };
  });
  ranked.sort((a, b) => a.rank - b.rank || a.result.instance - b.result.instance);
  return ranked.map(({ result }) => result);
}
