/** Where a parameter's value comes from, and whether it stays changeable. */
import type { Parameter } from "../../../model/model.ts";
import { InputError, type Span } from "../../../model/source.ts";
import { isRecoverable } from "../../limits.ts";
import type { ParameterDeclaration, Tuple, ValueNode } from "../syntax.ts";
import { keyOf, subscripted } from "../tuple.ts";
import { hasVariables, type Arithmetic, type Numeric, type Value } from "./arithmetic.ts";
import { refuseCollocation } from "./collocation.ts";
import type { Context, Scope } from "./context.ts";
import { evaluate, evaluateNumeric, toNumeric } from "./evaluate.ts";
import { forEachMember } from "./iterate.ts";
import { valueOf } from "./lookup.ts";
import { shifted } from "./shifts.ts";
import { evaluateEntry } from "./vectors.ts";

/** From this many values on, a subscript that is not yet known finds its own without trying each. */
const SHORTEST_TABLE = 16;

export function computeParameter(declaration: ParameterDeclaration, scope: Scope, usedAt: Span): Value {
  const { context, tuple } = scope;
  const entity = context.entity(declaration);
  const first = firstValue(declaration, scope, usedAt);
  if (!entity.isState) return shifted(declaration, first, scope);
  // A table's column has the plain name, and gives the first value.
  const name =
    subscripted(declaration.name, tuple) + (entity.overrides.get(keyOf(tuple))?.column ? " now" : "");
  const { index, value } = context.live.state(name, declaration.span, toNumeric(first, usedAt));
  entity.cells.set(keyOf(tuple), { tuple, index });
  return value;
}

function firstValue(declaration: ParameterDeclaration, scope: Scope, usedAt: Span): Value {
  const { context, tuple } = scope;
  const { span } = declaration;
  const entity = context.entity(declaration);
  const override = entity.overrides.get(keyOf(tuple));
  if (override?.column !== undefined) {
    return columnValue(
      declaration,
      override.column,
      override.value ?? tryWritten(declaration, scope),
      scope,
      usedAt,
    );
  }
  const value = override?.value ?? writtenValue(declaration, scope);
  if (scope.draws > 0 && value !== undefined) context.drawn.set(subscripted(declaration.name, tuple), value);
  const source = override ? undefined : batchSource(declaration, scope);
  if (source) {
    const fallback = typeof value === "number" ? value : Number(source === "instances");
    return context.live.use({ name: source, span, source, value: fallback });
  }
  if (value === undefined) {
    if (entity.isState) return NaN;
    throw new InputError(`parameter ${subscripted(declaration.name, tuple)} has no value`, usedAt);
  }
  if (typeof value !== "number" || entity.isAssigned || entity.isState) return value;
  const range = sliderRange(declaration, scope);
  if (!range && !entity.isDragged) return value;
  return context.live.use({
    name: subscripted(declaration.name, tuple),
    span,
    source: "value",
    value,
    ...(range && { range }),
  });
}

function writtenValue(declaration: ParameterDeclaration, scope: Scope): Value | undefined {
  const entity = scope.context.entity(declaration);
  const given = entity.given.get(keyOf(scope.tuple))?.value ?? entity.dataDefault;
  const formula = declaration.value ?? declaration.fallback;
  if (given !== undefined || !formula) return given;
  const value =
    declaration.type === "symbolic" ? evaluate(formula, scope) : evaluateEntry(formula, declaration, scope);
  if (hasVariables(value) && !scope.context.solved) throw refuseCollocation(formula.span);
  return value;
}

/** A column replaces the text's value, so that value need not exist. */
function tryWritten(declaration: ParameterDeclaration, scope: Scope): Value | undefined {
  try {
    return writtenValue(declaration, scope);
  } catch (error) {
    if (isRecoverable(error)) return undefined;
    throw error;
  }
}

function columnValue(
  declaration: ParameterDeclaration,
  name: string,
  value: Value | undefined,
  scope: Scope,
  usedAt: Span,
): Value {
  const { live } = scope.context;
  const column = { name, span: declaration.span, source: "value" } as const;
  if (typeof value === "string") {
    live.use({ ...column, value: NaN, shapesModel: true }, true);
    return value;
  }
  const range = sliderRange(declaration, scope);
  return live.use({ ...column, value: live.preview(value ?? NaN, usedAt), ...(range && { range }) }, true);
}

/** `instance` and `instances` are filled in unless the model gives them a value of its own. */
function batchSource(
  declaration: ParameterDeclaration,
  { context }: Scope,
): "instance" | "instances" | undefined {
  const { name, indexing, value, type } = declaration;
  if (name !== "instance" && name !== "instances") return undefined;
  const { given, isAssigned } = context.entity(declaration);
  return indexing || value || type === "symbolic" || given.size > 0 || isAssigned ? undefined : name;
}

export function sliderRange(declaration: ParameterDeclaration, scope: Scope): Parameter["range"] {
  const { indexing, type, bounds, within, span } = declaration;
  if (indexing || type === "symbolic") return undefined;
  const numberAt = (node: ValueNode): number =>
    scope.context.live.preview(evaluateNumeric(node, scope), span);
  let [min, max] = type === "binary" ? [0, 1] : [-Infinity, Infinity];
  let integer = type !== undefined;
  const narrow = (side: string, node: ValueNode, isStrict: boolean = false): void => {
    const bound = numberAt(node);
    // A slider's ends must be values that the parameter may take.
    const margin = isStrict ? (integer ? 1 : 1e-6 * Math.max(1, Math.abs(bound))) : 0;
    if (side === ">") min = Math.max(min, bound + margin);
    if (side === "<") max = Math.min(max, bound - margin);
  };
  for (const set of within) {
    if (!(set.kind === "interval" || (set.kind === "range" && !set.step)) || !set.from || !set.to)
      return undefined;
    integer ||= set.kind === "range" || set.integer;
    narrow(">", set.from, set.kind === "interval" && set.openBelow);
    narrow("<", set.to, set.kind === "interval" && set.openAbove);
  }
  for (const { operator, bound } of bounds) narrow(operator[0], bound, operator.length === 1);
  if (integer) [min, max] = [Math.ceil(min), Math.floor(max)];
  return min < max && Number.isFinite(max - min) ? { min, max, integer } : undefined;
}

/**
 * `table[instance]`: a subscript that differs between instances picks among the parameter's values, and
 * gives NaN outside them. Returns nothing where the subscripts are better settled now.
 */
export function selectByInstance(
  declaration: ParameterDeclaration,
  subscripts: readonly Value[],
  { context }: Scope,
  span: Span,
): Numeric | undefined {
  const varies = subscripts.some(
    (value) => typeof value === "object" && context.live.variesByInstance(value, span),
  );
  const readsVariables = subscripts.some(hasVariables);
  if ((readsVariables ? !context.solved : !varies) || declaration.type === "symbolic") return undefined;
  const { math } = context;
  const open = subscripts.flatMap((wanted, i) => (typeof wanted === "object" ? [i] : []));
  const tuples: Tuple[] = [];
  const valueAt = (tuple: Tuple): Numeric => toNumeric(valueOf(declaration, tuple, context, span), span);
  try {
    const known = subscripts.map((wanted) => (typeof wanted === "object" ? undefined : wanted));
    forEachMember(
      declaration.indexing,
      context.scope(`${declaration.name} index`),
      (tuple) => void tuples.push([...tuple]),
      known,
    );
    const first = tuples[0]?.[open[0]];
    const isRun = typeof first === "number" && tuples.every((tuple, i) => tuple[open[0]] === first + i);
    if (open.length === 1 && isRun && tuples.length >= SHORTEST_TABLE)
      return lookUp(tuples.map(valueAt), math.at(span).sub(subscripts[open[0]] as Numeric, first), math);
    return tuples.reduce<Numeric>((other, tuple) => {
      const matches = matchOf(subscripts, tuple, context, span);
      return matches === 0 ? other : math.select(matches, valueAt(tuple), other);
    }, math.graph.constant(NaN));
  } catch (error) {
    if (isRecoverable(error)) return undefined;
    throw error;
  }
}

/** The entry at `place`, from 0, at a cost that does not grow with the table. NaN where there is none. */
function lookUp(entries: readonly Numeric[], place: Numeric, math: Arithmetic): Numeric {
  const { graph } = math;
  const nearest = math.binary("min", math.binary("max", math.unary("floor", place), 0), entries.length - 1);
  const entry = graph.lookup(graph.table(entries.map((value) => math.toExpr(value))), math.toExpr(place));
  return math.select(math.compare("=", place, nearest), entry, graph.constant(NaN));
}

/** Whether `subscripts`, which may be open, are those of `tuple`. */
export function matchOf(subscripts: readonly Value[], tuple: Tuple, context: Context, span: Span): Numeric {
  const { math } = context;
  context.spend(tuple.length, span);
  if (subscripts.some((wanted, i) => typeof wanted !== "object" && wanted !== tuple[i])) return 0;
  return tuple.reduce<Numeric>((all, member, i) => {
    const wanted = subscripts[i];
    const isText = typeof member === "string" || typeof wanted === "string";
    return math.at(span).and(all, isText ? Number(member === wanted) : math.compare("=", wanted, member));
  }, 1);
}
