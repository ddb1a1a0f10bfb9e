/** `shift`: each member takes the value of the next one along a subscript, and the last keeps its own. */
import { InputError } from "../../../model/source.ts";
import type { Value } from "../expand/arithmetic.ts";
import type { Scope } from "../expand/context.ts";
import { referTo } from "../expand/lookup.ts";
import type { Command, Member, Reference, Tuple } from "../syntax.ts";
import { keyOf, type Key } from "../tuple.ts";
import { tuplesOf } from "./solved.ts";

export interface Move {
  readonly target: Reference;
  readonly tuple: Tuple;
  readonly value: Value;
}

export function movesOf({ declarations, axis, span }: Command & { kind: "shift" }, scope: Scope): Move[] {
  const { context } = scope;
  return declarations.flatMap((declaration) => {
    const tuples = tuplesOf(declaration, context);
    if (tuples[0]?.length <= axis)
      throw new InputError(`${declaration.name} has no subscript ${axis + 1} to shift along`, span);
    const hasMultipliers = declaration.kind === "var" && context.solved;
    const suffixes = hasMultipliers ? [undefined, "ipopt_zL_in", "ipopt_zU_in"] : [undefined];
    const latest = new Map<Key, Tuple>();
    return tuples.flatMap((next) => {
      const line = keyOf(next.filter((_: Member, i) => i !== axis));
      const tuple = latest.get(line);
      latest.set(line, next);
      return (tuple ? suffixes : []).map((suffix) => {
        const target: Reference = { kind: "reference", declaration, subscripts: [], suffix, span };
        return { target, tuple: tuple!, value: referTo(target, next, scope) };
      });
    });
  });
}
