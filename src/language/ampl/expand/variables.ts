import type { Variable } from "../../../model/model.ts";
import { InputError } from "../../../model/source.ts";
import { enforceLimit } from "../../limits.ts";
import type { SetNode, ValueNode, VariableDeclaration } from "../syntax.ts";
import { keyOf, subscripted, type Key } from "../tuple.ts";
import { hasVariables, type Numeric } from "./arithmetic.ts";
import type { Context, Entity, Scope } from "./context.ts";
import { evaluateNumeric, toNumeric } from "./evaluate.ts";
import { forEachEntry } from "./iterate.ts";
import { scaleOf, valueOf } from "./lookup.ts";
import { evaluateSet, forEachTuple } from "./sets.ts";
import { evaluateEntry } from "./vectors.ts";

export interface Bounds {
  readonly lower: Numeric;
  readonly upper: Numeric;
}

export function startOf(declaration: VariableDeclaration, scope: Scope): Numeric {
  const entity = scope.context.entity(declaration);
  const given = entity.given.get(keyOf(scope.tuple))?.value ?? entity.dataDefault;
  if (given !== undefined) return toNumeric(given, declaration.span);
  return declaration.start ? evaluateEntry(declaration.start, declaration, scope) : 0;
}

export function boundsOf(declaration: VariableDeclaration, entry: Scope): Bounds {
  // Random bounds and a random start draw apart.
  const scope = { ...entry, owner: `${declaration.name} bound`, draws: 0 };
  const evaluateBound = (node: ValueNode): Numeric => {
    const bound = evaluateEntry(node, declaration, scope);
    if (!hasVariables(bound)) return bound;
    throw new InputError(
      `a bound of ${declaration.name} cannot depend on a variable; write a constraint`,
      node.span,
    );
  };
  const hulls = declaration.within.map((set) => hullOf(set, scope));
  if (declaration.type === "binary") hulls.push({ lower: 0, upper: 1 });
  const tightest = (op: "min" | "max", none: number, bounds: readonly Numeric[]): Numeric =>
    bounds.reduce((a, b) => (a === none ? b : scope.context.math.binary(op, a, b)), none);
  return {
    lower: tightest("max", -Infinity, [
      ...declaration.lower.map(evaluateBound),
      ...hulls.map((hull) => hull.lower),
    ]),
    upper: tightest("min", Infinity, [
      ...declaration.upper.map(evaluateBound),
      ...hulls.map((hull) => hull.upper),
    ]),
  };
}

/** The smallest interval that holds the set of `var x in set`. */
function hullOf(set: SetNode, scope: Scope): Bounds {
  if (set.kind === "interval") {
    const lower = set.from ? evaluateNumeric(set.from, scope) : -Infinity;
    const upper = set.to ? evaluateNumeric(set.to, scope) : Infinity;
    if (hasVariables(lower) || hasVariables(upper))
      throw new InputError("this cannot depend on a variable", set.span);
    return { lower, upper };
  }
  if (set.kind === "combine" && set.links.every(({ operator }) => operator === "union")) {
    const { math } = scope.context;
    return [set.first, ...set.links.map(({ operand }) => operand)]
      .map((part) => hullOf(part, scope))
      .reduce((a, b) => ({
        lower: math.binary("min", a.lower, b.lower),
        upper: math.binary("max", a.upper, b.upper),
      }));
  }
  let [lower, upper] = [Infinity, -Infinity];
  forEachTuple(evaluateSet(set, scope), scope, set.span, ([member]) => {
    const value = toNumeric(member, set.span) as number;
    [lower, upper] = [Math.min(lower, value), Math.max(upper, value)];
  });
  return { lower, upper };
}

function warnOfRelaxation(declaration: VariableDeclaration, context: Context): void {
  const isDiscrete =
    declaration.type || declaration.within.some((set) => set.kind !== "interval" || set.integer);
  if (!isDiscrete || Number(context.options.get("relax_integrality")?.value ?? 0) !== 0) return;
  const message = `${declaration.name} is declared ${declaration.type ?? "discrete"}, but is relaxed: it may take any value within its bounds`;
  context.warn(message, declaration.span);
}

function multipliersOf(entity: Entity, key: Key): Partial<Variable> {
  const [lower, upper] = ["ipopt_zL_in", "ipopt_zU_in"].map((suffix) =>
    entity.suffixes.get(suffix)?.get(key),
  );
  return {
    ...(lower !== undefined && !hasVariables(lower) && { lowerMultiplier: lower }),
    ...(upper !== undefined && !hasVariables(upper) && { upperMultiplier: upper }),
  };
}

/**
 * Lists the variables, and from then on lets each stand for itself in expressions. A fixed one stays in the
 * list, between equal bounds, but stands for its value, unless it is one of the `pins` that a script may change.
 */
export function expandVariables(context: Context, pins?: ReadonlySet<string>): Variable[] {
  const { math, program } = context;
  const declarations = [...program.declarations.values()];
  const free = declarations.filter(
    (each): each is VariableDeclaration => each.kind === "var" && !each.definition,
  );
  const starts: { entity: Entity; key: Key; start: Numeric; isPin?: boolean }[] = [];
  for (const declaration of free) {
    forEachEntry(declaration, context, ({ tuple }) => {
      const start = toNumeric(valueOf(declaration, tuple, context, declaration.span), declaration.span);
      const [entity, key] = [context.entity(declaration), keyOf(tuple)];
      const isPin = pins?.has(subscripted(declaration.name, tuple));
      entity.cells.set(key, { tuple, index: starts.length });
      enforceLimit("variables", starts.push({ entity, key, start, isPin }), declaration.span);
    });
  }

  context.becomeSymbolic();
  starts.forEach(({ entity, key, start, isPin }, index) => {
    entity.values.set(key, entity.withheld.has(key) && !isPin ? start : math.graph.variable(index));
  });

  const variables: Variable[] = [];
  for (const declaration of free) {
    const { span } = declaration;
    warnOfRelaxation(declaration, context);
    forEachEntry(declaration, context, (scope) => {
      const { entity, key, start, isPin } = starts[variables.length];
      const bounds = boundsOf(declaration, scope);
      const name = subscripted(declaration.name, scope.tuple);
      if (start === Infinity || start === -Infinity)
        throw new InputError(`${name} cannot start at ${start}`, span);
      let [isFixed, held]: Numeric[] = [Number(entity.withheld.has(key)), start];
      if (isPin) {
        const [flag, value] = [
          context.live.state(`${name} is fixed`, span, isFixed),
          context.live.state(`${name} is held at`, span, held),
        ];
        context.pins.set(name, { index: variables.length, isFixed: flag.index, held: value.index });
        [isFixed, held] = [flag.value, value.value];
      }
      const [lower, upper] = [bounds.lower, bounds.upper].map((bound) => math.select(isFixed, held, bound));
      const numbers = { lower: math.toExpr(lower), upper: math.toExpr(upper), start: math.toExpr(start) };
      const hasNoStart = !declaration.start && !entity.given.has(key) && entity.dataDefault === undefined;
      variables.push({
        name,
        span,
        ...numbers,
        hasNoStart,
        ...multipliersOf(entity, key),
        ...scaleOf(declaration, scope),
      });
    });
  }
  return variables;
}
