import { enforceLimit } from "../../limits.ts";
import type { Declaration, Indexing, IndexingItem, Member, Tuple, ValueNode } from "../syntax.ts";
import type { Context, Scope } from "./context.ts";
import { evaluateNumber, evaluateTuple } from "./evaluate.ts";
import { ListSet, type MemberSet } from "./member-set.ts";
import { contains } from "./membership.ts";
import { evaluateSet } from "./sets.ts";

type Part = IndexingItem["pattern"][number];

function isSlicing(part: Part): part is ValueNode {
  return part !== undefined && part.kind !== "index";
}

function membersOf({ set, isClosed }: IndexingItem, scope: Scope): MemberSet {
  if (!isClosed || set.kind === "named" || set.kind === "range") return evaluateSet(set, scope);
  const { context } = scope;
  let members = context.closedSets.get(set);
  if (!members) {
    members = evaluateSet(set, scope);
    context.store(members.stored, set.span);
    context.closedSets.set(set, members);
  }
  return members;
}

function candidatesOf(item: IndexingItem, scope: Scope, only?: Member): Pick<MemberSet, "size" | "at"> {
  const { set, pattern } = item;
  const members = membersOf(item, scope);
  const isSliced = pattern.some(isSlicing);
  if (!isSliced && only === undefined) return members;
  const values = isSliced ? evaluateTuple(pattern.filter(isSlicing), scope) : [only!];
  if (values.length === pattern.length)
    return { size: Number(members.positionOf(values) >= 0), at: () => values };
  const components = pattern.flatMap((part, component) => (isSlicing(part) ? [component] : []));
  const onIndex = (): void => scope.context.spend(10 * members.size, set.span);
  const slice = members instanceof ListSet ? members.slice(components, values, onIndex) : [];
  return { size: slice.length, at: (position) => slice[position] };
}

/**
 * Calls `visit` for each member with the dummies set, or once where there is no indexing, until it returns
 * "stop". The tuple that it gets is reused. `wanted` keeps to the members that have the components it gives.
 */
export function forEachMember(
  indexing: Indexing | undefined,
  scope: Scope,
  visit: (tuple: Tuple) => "stop" | void,
  wanted?: readonly (Member | undefined)[],
): void {
  if (!indexing) return void visit([]);
  const { items, condition, span } = indexing;
  const current: Member[] = [];

  const descend = (level: number, filled: number): "stop" | void => {
    if (level === items.length) {
      return !condition || evaluateNumber(condition, scope) !== 0 ? visit(current) : undefined;
    }
    const { pattern, set } = items[level];
    const only = pattern.length === 1 && !indexing.isRandom ? wanted?.[filled] : undefined;
    const candidates = candidatesOf(items[level], scope, only);
    enforceLimit("members", candidates.size, set.span);
    for (let position = 0; position < candidates.size; position++) {
      scope.context.spend(1, span);
      const tuple = candidates.at(position);
      let next = filled;
      for (let component = 0; component < pattern.length; component++) {
        const part = pattern[component];
        if (isSlicing(part)) continue;
        current[next++] = tuple[component];
        if (part) scope.dummies[part.slot] = tuple[component];
      }
      if (wanted?.some((member, i) => i < next && member !== undefined && member !== current[i])) continue;
      if (descend(level + 1, next) === "stop") return "stop";
    }
  };
  descend(0, 0);
}

/** Sets the dummies to `tuple` without listing the members, and tells whether it is one. */
export function bindMember(indexing: Indexing | undefined, tuple: Tuple, scope: Scope): boolean {
  if (!indexing) return true;
  if (indexing.isRandom) return findMember(indexing, tuple, scope);
  let next = 0;
  for (const { set, pattern } of indexing.items) {
    const member = pattern.map((part) => (isSlicing(part) ? evaluateTuple([part], scope)[0] : tuple[next++]));
    if (!contains(set, member, scope)) return false;
    pattern.forEach((part, component) => {
      if (part?.kind === "index") scope.dummies[part.slot] = member[component];
    });
  }
  return !indexing.condition || evaluateNumber(indexing.condition, scope) !== 0;
}

/** Draws are told apart by their order, so a random indexing is always listed from its start. */
function findMember(indexing: Indexing, tuple: Tuple, { context, owner, dummies }: Scope): boolean {
  let isFound = false;
  forEachMember(indexing, { ...context.scope(`${owner} index`), dummies }, (member) => {
    isFound = member.every((component, i) => component === tuple[i]);
    return isFound ? "stop" : undefined;
  });
  return isFound;
}

/** Visits each member of a declaration in a scope of its own, which lasts for the call. */
export function forEachEntry(
  declaration: Declaration,
  context: Context,
  visit: (scope: Scope) => "stop" | void,
): void {
  const outer = context.scope(`${declaration.name} index`);
  forEachMember(declaration.indexing, outer, (tuple) =>
    visit({ ...context.scope(declaration.name, [...tuple]), dummies: outer.dummies }),
  );
}
