/** What declarations and `check` demand of the data. */
import { InputError, type Span } from "../../../model/source.ts";
import { isRecoverable } from "../../limits.ts";
import type { Declaration, ParameterDeclaration, SetDeclaration, Tuple } from "../syntax.ts";
import { formatMember, formatTuple, keyOf, subscripted } from "../tuple.ts";
import { hasVariables, type Numeric, type Value } from "./arithmetic.ts";
import type { Context, Scope } from "./context.ts";
import { compareValues, evaluate, evaluateNumeric, toNumeric } from "./evaluate.ts";
import { bindMember, forEachEntry, forEachMember } from "./iterate.ts";
import { describeMissingEntry, enterEntry, valueOf } from "./lookup.ts";
import { contains, containsNumeric } from "./membership.ts";
import { forEachTuple, namedSet } from "./sets.ts";

/** Data that the problem does not use is no reason to refuse it. */
export function validateData(context: Context): void {
  const { declarations, checks } = context.program;
  const rows = [...declarations.values()].filter(
    ({ kind }) => kind !== "set" && kind !== "param" && kind !== "function",
  );
  const needed = new Set([...rows, ...checks.flatMap(({ uses }) => [...uses])]);
  for (const declaration of needed) for (const used of declaration.uses) needed.add(used);

  for (const declaration of declarations.values()) {
    const { given, givenSets, overrides, mayOutlive } = context.entity(declaration);
    try {
      for (const entry of mayOutlive ? [] : [...given.values(), ...givenSets.values()]) {
        if (bindMember(declaration.indexing, entry.tuple, context.scope(declaration.name))) continue;
        throw new InputError(describeMissingEntry(declaration, entry.tuple, context), entry.span);
      }
      if (declaration.kind === "param") validateParameter(declaration, context);
      if (declaration.kind === "set") validateSet(declaration, context);
    } catch (error) {
      if (needed.has(declaration) || overrides.size > 0 || !isRecoverable(error)) throw error;
      if (!/has no (data|value)$/.test(error.reason)) context.warn(error.reason, error.span);
    }
  }
  for (const { indexing, condition, span } of checks) {
    const scope = context.scope(`check on line ${span.line}`);
    forEachMember(indexing, scope, (tuple) => {
      const place = tuple.length > 0 ? ` for ${formatTuple(tuple)}` : "";
      const describe = (): string => `the check ${context.quote(condition.span)} fails${place}`;
      demand(evaluateNumeric(condition, scope), describe, span, context);
    });
  }
}

/** Refuses the model now, or leaves the condition to be checked for each instance. */
export function demand(
  condition: Numeric,
  describe: (isNow: boolean) => string,
  span: Span,
  context: Context,
): void {
  const { live } = context;
  if (hasVariables(condition)) throw new InputError("a check cannot depend on a variable", span);
  const isOpen = typeof condition === "object" && live.variesByInstance(condition, span);
  if (!isOpen && live.preview(condition, span) === 0) throw new InputError(describe(true), span);
  if (typeof condition !== "object") return;
  context.store(10, span);
  context.checks.push({ condition, message: describe(false), span });
}

function forEachKnown(
  declaration: Declaration,
  hasFormula: boolean,
  context: Context,
  visit: (scope: Scope) => void,
): void {
  if (hasFormula) return forEachEntry(declaration, context, visit);
  const { given, givenSets, overrides } = context.entity(declaration);
  for (const { tuple } of new Map<unknown, { tuple: Tuple }>([
    ...given,
    ...givenSets,
    ...overrides,
  ]).values()) {
    visit(enterEntry(declaration, tuple, context, declaration.span));
  }
}

function validateParameter(declaration: ParameterDeclaration, context: Context): void {
  const { type, bounds, within } = declaration;
  const entity = context.entity(declaration);
  if (bounds.length + within.length === 0 && (!type || type === "symbolic")) return;
  const hasFormula = (declaration.value ?? declaration.fallback ?? entity.dataDefault) !== undefined;
  forEachKnown(declaration, hasFormula, context, (scope) => {
    const key = keyOf(scope.tuple);
    const span = (entity.overrides.has(key) ? undefined : entity.given.get(key)?.span) ?? declaration.span;
    const value = valueOf(declaration, scope.tuple, context, span);
    const show = (shown: Value): string =>
      formatMember(typeof shown === "string" ? shown : context.live.preview(shown, span));
    const require = (condition: Numeric, wanted: () => string): void => {
      const name = (): string => subscripted(declaration.name, scope.tuple);
      demand(
        condition,
        (isNow) => `${name()} must be ${wanted()}${isNow ? `, but is ${show(value)}` : ""}`,
        span,
        context,
      );
    };
    const { math } = context;
    if (type === "integer" || type === "binary") {
      const number = toNumeric(value, span);
      const nearest = type === "binary" ? math.at(span).and(1, number) : math.at(span).unary("floor", number);
      require(math.compare("=", number, nearest), () => (type === "binary" ? "0 or 1" : "a whole number"));
    }
    for (const { operator, bound } of bounds) {
      const limit = evaluate(bound, scope);
      const wanted = (): string =>
        `${operator} ${typeof limit === "object" ? context.quote(bound.span) : show(limit)}`;
      require(compareValues(operator, value, limit, scope, span), wanted);
    }
    for (const set of within)
      require(containsNumeric(set, value, scope), () => `in ${context.quote(set.span)}`);
  });
}

function validateSet(declaration: SetDeclaration, context: Context): void {
  const supersets = [...declaration.within, ...(declaration.order?.by ? [declaration.order.by] : [])];
  if (supersets.length === 0) return;
  forEachKnown(declaration, (declaration.value ?? declaration.fallback) !== undefined, context, (scope) => {
    const span = context.entity(declaration).givenSets.get(keyOf(scope.tuple))?.span ?? declaration.span;
    forEachTuple(namedSet(declaration, scope.tuple, context, span), scope, span, (member) => {
      const outside = supersets.find((superset) => !contains(superset, member, scope));
      if (!outside) return;
      const name = subscripted(declaration.name, scope.tuple);
      throw new InputError(
        `${formatTuple(member)} is in set ${name}, but not in ${context.quote(outside.span)}`,
        span,
      );
    });
  });
}
