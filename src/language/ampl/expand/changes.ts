/** `let`, `fix`, `drop` and their opposites. */
import { InputError, type Span } from "../../../model/source.ts";
import { enforceLimit, isRecoverable } from "../../limits.ts";
import { arityOf, type Change, type Declaration, type Slice, type Tuple } from "../syntax.ts";
import { keyOf, subscripted } from "../tuple.ts";
import type { Value } from "./arithmetic.ts";
import type { Context, Scope } from "./context.ts";
import { evaluate, evaluateTensor, evaluateTuple, toMember, toNumeric } from "./evaluate.ts";
import { forEachEntry, forEachMember } from "./iterate.ts";
import { enterEntry, valueOf } from "./lookup.ts";
import type { MemberSet } from "./member-set.ts";
import { evaluateSet } from "./sets.ts";
import { zip } from "./tensor.ts";
import { mapSlice } from "./vectors.ts";

/** What it costs to assign one value, in steps of expansion. */
const STEPS_PER_ASSIGNMENT = 15;

interface Assignment {
  readonly tuple: Tuple;
  readonly value?: Value;
  readonly set?: MemberSet;
  readonly isDrawn?: boolean;
}

/** An indexed command computes all its values before it assigns any. */
export function applyChange(change: Change, scope: Scope): void {
  const assignments: Assignment[] = [];
  try {
    forEachAssignment(change, scope, (assignment) =>
      enforceLimit("members", assignments.push(assignment), change.span),
    );
  } catch (error) {
    // A recurrence such as `let {i in 2..n} a[i] := a[i-1] + 1` has values only when it is run in order.
    if (!isRecoverable(error) || assignments.length === 0) throw error;
    return forEachAssignment(change, scope, (assignment) => assign(change, assignment, scope.context));
  }
  for (const assignment of assignments) assign(change, assignment, scope.context);
}

function forEachAssignment(change: Change, scope: Scope, visit: (assignment: Assignment) => void): void {
  const { context } = scope;
  const { target } = change;
  if (target.kind === "slice")
    return forEachMember(change.indexing, scope, () => forEachInSlice(change, target, scope, visit));
  const { declaration, subscripts, span } = target;
  forEachMember(change.indexing, scope, () => {
    const { draws } = scope;
    const value = change.value && evaluate(change.value, scope);
    const set = change.set && evaluateSet(change.set, scope);
    context.spend(STEPS_PER_ASSIGNMENT, span);
    if (subscripts.length < arityOf(declaration)) {
      forEachEntry(declaration, context, ({ tuple }) => visit({ tuple, value }));
    } else
      visit({
        tuple: enterEntry(declaration, evaluateTuple(subscripts, scope), context, span).tuple,
        value,
        set,
        isDrawn: scope.draws > draws,
      });
  });
}

function forEachInSlice(
  change: Change,
  target: Slice,
  scope: Scope,
  visit: (assignment: Assignment) => void,
): void {
  const { context, draws } = scope;
  const { declaration, span } = target;
  const values = change.value ? evaluateTensor(change.value, scope) : 0;
  const tuples: Tuple[] = [];
  const places = mapSlice(target, scope, (subscripts) => {
    const tuple = subscripts.map((subscript) => toMember(subscript, scope, span));
    return tuples.push(enterEntry(declaration, tuple, context, span).tuple) - 1;
  });
  zip([places, values], context, change.span, ([place, value]) => {
    context.spend(STEPS_PER_ASSIGNMENT, span);
    visit({ tuple: tuples[place as number], value: change.value && value, isDrawn: scope.draws > draws });
    return 0;
  });
}

export function assign(
  { kind, target, span }: Change,
  { tuple, value: written, set, isDrawn }: Assignment,
  context: Context,
): void {
  const value =
    context.isScripting && typeof written === "object" ? context.live.settle(written, span) : written;
  const { declaration, suffix } = target;
  const entity = context.entity(declaration);
  const key = keyOf(tuple);
  context.spend(STEPS_PER_ASSIGNMENT, span);
  if (suffix !== undefined && !["val", "init", "dual", "dinit"].includes(suffix)) {
    if (/^([lu]b[012]?|body)$/.test(suffix))
      throw new InputError(`.${suffix} cannot be assigned`, target.span);
    if (!entity.suffixes.has(suffix)) entity.suffixes.set(suffix, new Map());
    if (!entity.suffixes.get(suffix)!.has(key)) context.store(1, span);
    entity.suffixes.get(suffix)!.set(key, toNumeric(value ?? 0, span));
    return;
  }
  refuseComputed(declaration, kind, target.span);
  if (kind === "fix" || kind === "drop") entity.withheld.add(key);
  else if (kind !== "let") entity.withheld.delete(key);
  if (kind === "objective") context.objective = { declaration, tuple };
  if (
    kind === "drop" &&
    context.objective?.declaration === declaration &&
    keyOf(context.objective.tuple) === key
  ) {
    context.objective = undefined;
  }

  if (set) {
    context.store(set.stored - (entity.givenSets.get(key)?.value.stored ?? 0), span);
    entity.givenSets.set(key, { tuple, value: set, span });
  } else if (value !== undefined || kind === "fix") {
    const isSymbolic = declaration.kind === "param" && declaration.type === "symbolic";
    const assigned = value ?? valueOf(declaration, tuple, context, span);
    const name = (): string => subscripted(declaration.name, tuple);
    if (context.isScripting) entity.overrides.delete(key);
    const isRecorded = declaration.kind === "param" && !entity.overrides.has(key);
    if (isRecorded && (isDrawn || (context.drawn.size > 0 && context.drawn.has(name()))))
      context.drawn.set(name(), assigned);
    if (!entity.given.has(key)) context.store(1, span);
    entity.given.set(key, { tuple, value: isSymbolic ? assigned : toNumeric(assigned, span), span });
  }
  context.invalidate(entity, span, key);
}

export function refuseComputed(declaration: Declaration, kind: Change["kind"], span: Span): void {
  const { name } = declaration;
  if (declaration.kind === "objective" && kind === "let")
    throw new InputError(`objective ${name} cannot be assigned`, span);
  if (declaration.kind === "var" && declaration.definition && kind === "fix") {
    throw new InputError(`${name} is defined by its "=", so it cannot be fixed`, span);
  }
  if ((declaration.kind === "param" || declaration.kind === "set") && declaration.value) {
    throw new InputError(`${name} is computed in the model; to assign it, declare it with "default"`, span);
  }
}
