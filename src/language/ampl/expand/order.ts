/** The functions of ordered sets. */
import { InputError } from "../../../model/source.ts";
import { counted } from "../../../model/words.ts";
import type { Member, SetNode, SetQuery, Tuple } from "../syntax.ts";
import { formatMember } from "../tuple.ts";
import type { Scope } from "./context.ts";
import { compareValues, evaluateNumber, evaluateTuple } from "./evaluate.ts";
import type { MemberSet } from "./member-set.ts";
import { collect, evaluateSet, forEachTuple } from "./sets.ts";

export function evaluateQuery({ name, set: node, args, span }: SetQuery, scope: Scope): Member {
  if (name === "arity") return node.dimension;
  const set = evaluateSet(node, scope);
  const memberAt = (position: number): Member => {
    if (Number.isInteger(position) && position >= 0 && position < set.size) return set.at(position)[0];
    throw new InputError(
      `${name} asks for member ${position + 1} of a set with ${counted(set.size, "member")}`,
      span,
    );
  };
  if (name === "card") return set.size;
  if (name === "first") return memberAt(0);
  if (name === "last") return memberAt(Math.max(0, set.size - 1));
  if (name === "member") return memberAt(evaluateNumber(args[0], scope) - 1);

  const member = evaluateTuple([args[0]], scope);
  const position = set.positionOf(member);
  if (name === "ord0") return position + 1;
  if (position < 0) throw new InputError(`${formatMember(member[0])} is no member of this set`, span);
  if (name === "ord") return position + 1;

  const steps = args[1] ? evaluateNumber(args[1], scope) : 1;
  const target = position + (name.startsWith("next") ? steps : -steps);
  const wraps = name.endsWith("w") || (node.kind === "named" && node.declaration.order?.circular);
  return memberAt(wraps ? ((target % set.size) + set.size) % set.size : target);
}

/** `ordered by`: in the order of another set, or of numbers and strings themselves. */
export function sortSet(members: MemberSet, by: SetNode, reversed: boolean, scope: Scope): MemberSet {
  const model = by.kind === "interval" || by.kind === "everything" ? undefined : evaluateSet(by, scope);
  const rank = (tuple: Tuple): Member => (model ? model.positionOf(tuple) : tuple[0]);
  const tuples: Tuple[] = [];
  forEachTuple(members, scope, by.span, (tuple) => tuples.push(tuple));
  scope.context.spend(20 * tuples.length, by.span);
  tuples.sort((a, b) => (compareValues(reversed ? ">" : "<", rank(a), rank(b), scope, by.span) ? -1 : 1));
  return collect(scope, by.span, (add) => tuples.forEach(add));
}
