/** Where vectors and matrices come from and go to: brackets, slices, and the members of a declaration. */
import { InputError, type Span } from "../../../model/source.ts";
import { enforceLimit } from "../../limits.ts";
import { isSet } from "../parser/terms.ts";
import type { Declaration, Member, SetNode, Slice, Tuple, ValueNode } from "../syntax.ts";
import { formatMember } from "../tuple.ts";
import type { Numeric, Value } from "./arithmetic.ts";
import type { Context, Scope } from "./context.ts";
import { evaluate, evaluateTensor, toMember, toNumeric, type NodeOf } from "./evaluate.ts";
import { forEachMember } from "./iterate.ts";
import { describeMissingEntry, referTo } from "./lookup.ts";
import { evaluateSet, forEachTuple } from "./sets.ts";
import {
  describeShape,
  entriesOf,
  fingerprint,
  isArray,
  refuseShapes,
  reserve,
  shapeOf,
  type Matrix,
  type Tensor,
  type Vector,
} from "./tensor.ts";

/** Commas join side by side, and semicolons from top to bottom. */
export function evaluateBrackets({ rows, span }: NodeOf<"brackets">, scope: Scope): Tensor {
  let count = 0;
  const bands = rows.map((row) => {
    const pieces: Tensor[] = [];
    for (const { indexing, item } of row) {
      forEachMember(indexing, scope, () => {
        const piece = evaluateTensor(item, scope);
        enforceLimit("entries", (count += entriesOf(piece).length), span);
        pieces.push(piece);
      });
    }
    return joinPieces(pieces, span);
  });
  const lines = bands.flatMap((band) =>
    shapeOf(band).length === 2 ? (band as Matrix) : [band as Matrix[0]],
  );
  const odd = lines.find(({ length }) => length !== lines[0].length);
  if (odd) refuseShapes("the rows of a matrix have one length", [lines[0], odd], span);
  reserve([count], scope.context, span);
  return bands.length === 1 ? bands[0] : lines;
}

/** Beside a matrix, a vector stands as a column. */
function joinPieces(pieces: readonly Tensor[], span: Span): Tensor {
  const block = pieces.find((piece) => shapeOf(piece).length === 2) as Matrix | undefined;
  if (!block) return pieces.flatMap(entriesOf);
  const odd = pieces.find((piece) => shapeOf(piece)[0] !== block.length);
  if (odd !== undefined) refuseShapes("what stands beside a matrix has as many rows", [block, odd], span);
  return block.map((_, i) => pieces.flatMap((piece) => entriesOf((piece as Matrix)[i])));
}

function listMembers(set: SetNode, scope: Scope): Member[] {
  const members: Member[] = [];
  forEachTuple(evaluateSet(set, scope), scope, set.span, ([member]) => members.push(member));
  return members;
}

/** `v[2]`, `v[1..3]` or `A[i,*]` of a value, whose entries count from 1. */
export function evaluatePart({ operand, subscripts, span }: NodeOf<"part">, scope: Scope): Tensor {
  const whole = evaluateTensor(operand, scope);
  const shape = shapeOf(whole);
  const refuse = (reason: string): never => {
    throw new InputError(`${scope.context.quote(operand.span)} is ${describeShape(shape)}, ${reason}`, span);
  };
  if (subscripts.length !== shape.length)
    refuse(`and takes ${["no subscripts", "1 subscript", "2 subscripts"][shape.length]}`);
  const picks = subscripts.map((subscript, axis): number | number[] => {
    const place = (member: Member): number =>
      typeof member === "number" && Number.isInteger(member) && member >= 1 && member <= shape[axis]
        ? member - 1
        : refuse(
            `and has no ${shape.length === 1 ? "entry" : ["row", "column"][axis]} ${formatMember(member)}`,
          );
    if (subscript === "*") return [...Array(shape[axis]).keys()];
    if (isSet(subscript)) return listMembers(subscript, scope).map(place);
    return place(toMember(evaluate(subscript, scope), scope, subscript.span));
  });
  reserve(lengthsOf(picks), scope.context, span);
  return tabulate(picks, (places) => places.reduce((part: Tensor, i) => (part as Matrix)[i], whole));
}

function lengthsOf(axes: readonly unknown[]): number[] {
  return axes.filter((axis) => Array.isArray(axis)).map(({ length }) => length);
}

/** The values of `at`, along those subscripts that are lists. */
function tabulate<Index>(
  axes: readonly (Index | Index[])[],
  at: (subscripts: readonly Index[]) => Tensor,
): Tensor {
  const first = axes.findIndex((axis) => Array.isArray(axis));
  if (first < 0) return at(axes as Index[]);
  return (axes[first] as Index[]).map((index) => tabulate(axes.with(first, index), at));
}

/** For each subscript, its values in the members of a declaration that agree with `wanted`, in order. */
function membersAlong(
  { name, indexing }: Declaration,
  wanted: readonly (Member | undefined)[],
  context: Context,
): Member[][] {
  const found = wanted.map(() => new Set<Member>());
  const note = (tuple: Tuple): void => tuple.forEach((member, i) => found[i].add(member));
  forEachMember(indexing, context.scope(`${name} index`), note, wanted);
  return found.map((members) => [...members]);
}

/** Calls `at` with the subscripts of each entry of a slice. */
export function mapSlice(
  { declaration, subscripts, span }: Slice,
  scope: Scope,
  at: (subscripts: readonly Value[]) => Numeric,
): Tensor {
  const { context } = scope;
  const given = subscripts.map((subscript) => {
    if (subscript === "*") return undefined;
    if (isSet(subscript)) return listMembers(subscript, scope);
    const value = evaluate(subscript, scope);
    const isOpen =
      typeof value === "object" && declaration.kind === "param" && context.live.variesByInstance(value, span);
    return isOpen ? value : toMember(value, scope, subscript.span);
  });
  const wanted = given.map((value) => (typeof value === "object" ? undefined : value));
  const members = given.includes(undefined) ? membersAlong(declaration, wanted, context) : [];
  if (members[0]?.length === 0) {
    const written = wanted.map((member) => (member === undefined ? "*" : formatMember(member)));
    throw new InputError(describeMissingEntry(declaration, `${declaration.name}[${written}]`, context), span);
  }
  const axes = given.map((value, i) => value ?? members[i]);
  reserve(lengthsOf(axes), context, span);
  return tabulate<Value>(axes, at);
}

export function evaluateSlice(node: Slice, scope: Scope): Tensor {
  return mapSlice(node, scope, (subscripts) => toNumeric(referTo(node, subscripts, scope), node.span));
}

/**
 * A value, start or bound for one member of a declaration. A vector runs along the last subscript, and a
 * matrix along the last two.
 */
export function evaluateEntry(node: ValueNode, declaration: Declaration, scope: Scope): Numeric {
  const { context, tuple, draws } = scope;
  const entity = context.entity(declaration);
  const keyAt = (member: Tuple): string =>
    `${node.span.line} ${node.span.column} ${fingerprint(member as Vector)}`;
  const known = entity.results.size > 0 ? entity.results.get(keyAt(tuple)) : undefined;
  if (known !== undefined) return known as Numeric;
  let value = evaluateTensor(node, scope);
  if (!isArray(value)) return value;
  const shape = shapeOf(value);
  const leading = tuple.slice(0, Math.max(0, tuple.length - shape.length));
  // The entries of one vector share its draws.
  const isRandom = scope.draws > draws;
  if (isRandom) value = evaluateTensor(node, { ...scope, tuple: leading, draws });
  const wanted = tuple.map((_, i) => leading.at(i));
  const axes = membersAlong(declaration, wanted, context).slice(leading.length);
  if (`${lengthsOf(axes)}` !== `${shape}`) {
    const along = `${declaration.name} takes ${describeShape(lengthsOf(axes))} here`;
    const hint = `declare it over {${shape.map((length) => `1..${length}`).join(", ")}}`;
    refuseShapes(axes.length > 0 ? along : `${along} (or ${hint})`, [value], node.span);
  }
  if (!isRandom && !usesLastIndices(node, declaration, shape.length)) {
    // The other members need not work the whole out again.
    const entries = entriesOf(value);
    let next = 0;
    context.spend(10 * entries.length, node.span);
    context.store(entries.length, node.span);
    entity.resultsStored += entries.length;
    tabulate(axes, (last) => entity.results.set(keyAt([...leading, ...last]), entries[next++]).size);
  }
  const pick = (part: Tensor, axis: Member[], i: number): Tensor =>
    (part as Matrix)[axis.indexOf(tuple[leading.length + i])];
  return axes.reduce(pick, value) as Numeric;
}

function usesLastIndices(node: ValueNode, { indexing }: Declaration, count: number): boolean {
  const parts = indexing!.items.flatMap(({ pattern }) =>
    pattern.filter((part) => !part || part.kind === "index"),
  );
  const reached = new Set<object>([node]);
  for (const branch of reached) {
    for (const [name, child] of Object.entries(branch))
      if (typeof child === "object" && name !== "declaration") reached.add(child);
  }
  return parts.slice(-count).some((part) => part && reached.has(part));
}
