/** One grammar reads values, sets and tuples alike; these tell them apart afterwards. */
import { InputError, type Span } from "../../../model/source.ts";
import { counted } from "../../../model/words.ts";
import type { SetNode, ValueNode } from "../syntax.ts";

export type Term =
  ValueNode | SetNode | { readonly kind: "tuple"; readonly span: Span; readonly items: ValueNode[] };

/** How tightly operators bind, from table A-1 of the AMPL book. */
export const LEVEL = {
  or: 1,
  and: 2,
  comparison: 3,
  membership: 4,
  union: 5,
  inter: 6,
  cross: 7,
  range: 8,
  concatenation: 9,
  sum: 10,
  product: 11,
  sign: 12,
  power: 13,
} as const;

export function isSet(term: Term): term is SetNode {
  return "dimension" in term;
}

export function asSet(term: Term): SetNode {
  if (isSet(term)) return term;
  const hint = term.kind === "tuple" ? "" : "; a range is written 1..n";
  throw new InputError(`expected a set here${hint}`, term.span);
}

export function asValue(term: Term): ValueNode {
  if (isSet(term)) throw new InputError("expected a value here, but this is a set", term.span);
  if (term.kind === "tuple") throw new InputError("expected one value here, but this is a list", term.span);
  return term;
}

export function asTuple(term: Term): readonly ValueNode[] {
  return term.kind === "tuple" ? term.items : [asValue(term)];
}

/** The dimension of two things that must agree in it. */
export function commonDimension(expected: number, found: number, span: Span): number {
  if (expected === 0 || found === 0 || expected === found) return expected || found;
  throw new InputError(`expected members with ${counted(expected, "component")} here, not ${found}`, span);
}
