import type { Member, Tuple } from "./syntax.ts";

export type Key = number | string;

/** Equal for equal tuples of one length. The number 1 and the string "1" differ. */
export function keyOf(tuple: Tuple): Key {
  if (tuple.length === 1) return tuple[0];
  let key = "";
  for (const member of tuple)
    key += typeof member === "number" ? `${member},` : `'${member.length}:${member}`;
  return key;
}

/** What `keyOf` costs, in steps of expansion. */
export function keySteps(tuple: Tuple): number {
  if (tuple.length === 1) return 0;
  let steps = 0;
  for (const member of tuple)
    steps += typeof member === "string" ? 2 + (member.length >> 2) : Number.isInteger(member) ? 2 : 8;
  return steps;
}

export function formatMember(member: Member): string {
  return typeof member === "number" ? String(member) : `'${member.replaceAll("'", "''")}'`;
}

export function formatTuple(tuple: Tuple): string {
  return tuple.length === 1 ? formatMember(tuple[0]) : `(${tuple.map(formatMember).join(",")})`;
}

/** As AMPL writes it: `x[0,'a']`. */
export function subscripted(name: string, tuple: Tuple): string {
  return tuple.length === 0 ? name : `${name}[${tuple.map(formatMember).join(",")}]`;
}
