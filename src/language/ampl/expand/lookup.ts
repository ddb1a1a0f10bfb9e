/** The values of declared names. */
import type { Scaled } from "../../../model/model.ts";
import { InputError, type Span } from "../../../model/source.ts";
import type { Declaration, Reference, Slice, Tuple, VariableDeclaration } from "../syntax.ts";
import { keyOf, keySteps, subscripted } from "../tuple.ts";
import { hasVariables, type Numeric, type Value } from "./arithmetic.ts";
import type { Context, Scope } from "./context.ts";
import { evaluate, evaluateNumeric, toMember, toNumeric } from "./evaluate.ts";
import { bindMember } from "./iterate.ts";
import { computeParameter, selectByInstance } from "./parameters.ts";
import { expandObjective, expandRows } from "./rows.ts";
import { boundsOf, startOf } from "./variables.ts";
import { evaluateEntry } from "./vectors.ts";

/** What it costs to compute and keep one value, in steps of expansion. */
const STEPS_PER_VALUE = 10;

/** The scope of one member of a declaration. Refuses subscripts that are outside its indexing. */
export function enterEntry(declaration: Declaration, tuple: Tuple, context: Context, span: Span): Scope {
  const scope = context.scope(declaration.name, tuple);
  if (bindMember(declaration.indexing, tuple, scope)) return scope;
  throw new InputError(describeMissingEntry(declaration, tuple, context), span);
}

export function describeMissingEntry(
  { name, indexing }: Declaration,
  entry: Tuple | string,
  context: Context,
): string {
  return `${typeof entry === "string" ? entry : subscripted(name, entry)} does not exist: ${name} is declared over ${context.quote(indexing!.span)}`;
}

export function evaluateReference(node: Reference, scope: Scope): Value {
  return referTo(
    node,
    node.subscripts.map((subscript) => evaluate(subscript, scope)),
    scope,
  );
}

/** The value of the member whose subscripts are `values`. */
export function referTo(node: Reference | Slice, values: readonly Value[], scope: Scope): Value {
  const { declaration, suffix, span } = node;
  let tuple = values as Tuple;
  if (values.some((value) => typeof value === "object")) {
    const selected =
      declaration.kind === "param" ? selectByInstance(declaration, values, scope, span) : undefined;
    if (selected !== undefined) return selected;
    tuple = values.map((value, i) =>
      toMember(value, scope, node.kind === "slice" ? span : node.subscripts[i].span),
    );
  }
  const isOfSolve = suffix !== undefined || declaration.kind === "constraint";
  const solved = isOfSolve ? scope.context.solved?.lookUp(declaration, tuple, suffix, span) : undefined;
  if (solved !== undefined) return solved;
  if (suffix === undefined) return valueOf(declaration, tuple, scope.context, span);
  return derive(declaration, tuple, suffix, scope.context, span, (inner) => suffixValue(node, suffix, inner));
}

export function valueOf(declaration: Declaration, tuple: Tuple, context: Context, span: Span): Value {
  const cache = context.read(declaration).values;
  const key = keyOf(tuple);
  context.spend(keySteps(tuple), span);
  const known = cache.get(key);
  if (known !== undefined)
    return typeof known === "object" && !known.hasVariables ? context.live.fold(known) : known;
  const compute = (): Value => {
    context.spend(STEPS_PER_VALUE, span);
    const value = computeValue(declaration, enterEntry(declaration, tuple, context, span), span);
    context.store(1, span);
    return value;
  };
  return context.memo.resolve({ declaration, tuple, span, cache, key, compute });
}

function computeValue(declaration: Declaration, scope: Scope, span: Span): Value {
  switch (declaration.kind) {
    case "param":
      return computeParameter(declaration, scope, span);
    case "var":
      return declaration.definition
        ? evaluateEntry(declaration.definition, declaration, scope)
        : startOf(declaration, scope);
    case "objective":
      return expandObjective(declaration, scope);
    default:
      if (scope.context.isSymbolic) throw new InputError(`constraint ${declaration.name} is no value`, span);
      return dualOf(declaration, scope) ?? 0;
  }
}

export function dualOf(declaration: Declaration, scope: Scope): Numeric | undefined {
  const entity = scope.context.entity(declaration);
  const given = entity.given.get(keyOf(scope.tuple))?.value ?? entity.dataDefault;
  if (given !== undefined) return toNumeric(given, declaration.span);
  return declaration.kind === "constraint" && declaration.dual
    ? evaluateNumeric(declaration.dual, scope)
    : undefined;
}

/** The suffix `scaling_factor` of one member, from `let` or else from its declaration. */
export function scaleOf(declaration: Declaration, scope: Scope): Scaled {
  const given = scope.context.entity(declaration).suffixes.get("scaling_factor")?.get(keyOf(scope.tuple));
  const scale = given ?? (declaration.scale && evaluateNumeric(declaration.scale, scope));
  if (scale === undefined) return {};
  if (hasVariables(scale))
    throw new InputError(
      "a scaling_factor cannot depend on a variable",
      declaration.scale?.span ?? declaration.span,
    );
  return { scale };
}

/** A fact about one member of a declaration, other than its value. It too is computed once. */
export function derive(
  declaration: Declaration,
  tuple: Tuple,
  question: string,
  context: Context,
  span: Span,
  answer: (scope: Scope) => Value,
): Value {
  const cache = context.read(declaration).derived;
  const key = `${question} ${subscripted("", tuple)}`;
  const compute = (): Value => {
    const value = answer(enterEntry(declaration, tuple, context, span));
    context.store(1, span);
    return value;
  };
  context.spend(STEPS_PER_VALUE + key.length, span);
  return cache.get(key) ?? context.memo.resolve({ declaration, tuple, span, cache, key, compute });
}

function suffixValue({ declaration, span }: Reference | Slice, suffix: string, scope: Scope): Value {
  const value =
    declaration.kind === "var"
      ? variableSuffix(declaration, suffix, scope)
      : rowSuffix(declaration, suffix, scope);
  if (value === undefined) throw new InputError(`the suffix .${suffix} is not supported here`, span);
  return value;
}

function variableSuffix(declaration: VariableDeclaration, suffix: string, scope: Scope): Value | undefined {
  if (/^[lu]b[012]?$/.test(suffix))
    return boundsOf(declaration, scope)[suffix[0] === "l" ? "lower" : "upper"];
  if (suffix === "val") return valueOf(declaration, scope.tuple, scope.context, declaration.span);
  if (suffix === "init") return startOf(declaration, scope);
  return undefined;
}

function rowSuffix(declaration: Declaration, suffix: string, scope: Scope): Value | undefined {
  if (declaration.kind === "objective")
    return suffix === "val" ? expandObjective(declaration, scope) : undefined;
  if (suffix === "dual" || suffix === "dinit") return dualOf(declaration, scope) ?? 0;
  if (declaration.kind !== "constraint" || !scope.context.isSymbolic) return undefined;
  const [{ body, lower, upper, position }] = expandRows(declaration, scope);
  if (position.length > 0) return undefined;
  return new Map(Object.entries({ body, lb: lower, ub: upper })).get(suffix);
}
