import type { HEADER } from "../../generated/layout.ts";
import type { Space } from "../../lowering/ir.ts";

type Arrays = typeof HEADER.arrays;
/** The names of the arrays that the shaders declare in a space. */
export type ArrayIn<S extends Space> = {
  [Name in keyof Arrays]: Arrays[Name] extends S ? Name : never;
}[keyof Arrays];

/** Puts arrays one after another, from `start`. Returns their offsets and where they end. */
export function arrange<Name extends string>(
  lengths: Record<Name, number>,
  start: number = 0,
): [Record<Name, number>, number] {
  const offsets = {} as Record<Name, number>;
  let end = start;
  for (const name in lengths) {
    offsets[name] = end;
    end += lengths[name];
  }
  return [offsets, end];
}

export function each<Name extends string>(length: number, ...names: Name[]): Record<Name, number> {
  return Object.fromEntries(names.map((name) => [name, length])) as Record<Name, number>;
}
