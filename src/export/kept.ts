/** The arrays of a .npz file for kept values and for the solves of a script. */
import type { Kept } from "../model/script.ts";
import { STATUSES } from "../model/solution.ts";
import { bytesOf, encodeStrings, stringType, type ItemType, type NpyArray } from "./npy.ts";
import type { Row, Sheet } from "./sheet.ts";

/** Writes the values of one name, which begin at `first` among all that are kept, into its array. */
function spread(
  { entries }: Kept,
  values: Float64Array,
  first: number,
  into: Float64Array,
  offset: number,
): void {
  for (let i = 0; i < entries.length; i++) into[offset + entries[i].place] = values[first + i];
}

/**
 * A script's arrays have a second axis for the solves, as long as any instance needs. What an instance lacks is NaN,
 * 0 or empty. `nameFor` gives a kept value's array its name.
 */
export function keptArrays(
  { kept, hasSolves }: Sheet,
  count: number,
  rows: () => Iterable<Row>,
  nameFor: (name: string) => string,
): NpyArray[] {
  let most = 0;
  if (hasSolves) for (const { solves = [] } of rows()) most = Math.max(most, solves.length);
  const array = (
    name: string,
    type: ItemType,
    shape: readonly number[],
    encode: (row: Row) => Uint8Array,
  ): NpyArray => ({
    name,
    type,
    shape: [count, ...shape],
    *pieces() {
      for (const row of rows()) yield encode(row);
    },
  });
  const padded = <Item>(
    { solves = [] }: Row,
    pick: (solve: NonNullable<Row["solves"]>[number]) => Item,
    blank: Item,
  ): Item[] => Array.from({ length: most }, (_, i) => (i < solves.length ? pick(solves[i]) : blank));
  const words = stringType(STATUSES);
  const ofSolves = [
    array("solves", "<i4", [], ({ solves = [] }) => bytesOf(Int32Array.of(solves.length))),
    array("solve_status", words, [most], (row) =>
      encodeStrings(
        padded<string>(row, ({ status }) => status, ""),
        words,
      ),
    ),
    array("solve_objective", "<f8", [most], (row) =>
      bytesOf(Float64Array.from(padded(row, ({ objective }) => objective, NaN))),
    ),
    array("solve_iterations", "<i4", [most], (row) =>
      bytesOf(Int32Array.from(padded(row, ({ iterations }) => iterations, 0))),
    ),
  ];
  let next = 0;
  const ofValues = kept.map((each) => {
    const first = (next += each.entries.length) - each.entries.length;
    const size = each.shape.reduce((product, length) => product * length, 1);
    return array(nameFor(each.name), "<f8", hasSolves ? [most, ...each.shape] : each.shape, (row) => {
      const numbers = new Float64Array(hasSolves ? most * size : size).fill(NaN);
      (hasSolves ? (row.solves ?? []) : [row]).forEach(
        ({ values }, i) => values && spread(each, values, first, numbers, i * size),
      );
      return bytesOf(numbers);
    });
  });
  return [...(hasSolves ? ofSolves : []), ...ofValues];
}
