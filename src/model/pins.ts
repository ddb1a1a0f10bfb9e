/**
 * AMPL's presolve makes a constant of a variable that a constraint of its own pins, and models count on it:
 * with h = 0, the infinite slope of sqrt(h) is then never asked for. Here the variable and its constraint stay,
 * and only such arguments become numbers.
 */
import { Graph, postOrder, type Expr } from "./expression.ts";
import type { Model } from "./model.ts";

/** x[0] = 0 may pin x[1] by x[1] = 2 * x[0], and so on, this far. */
const MOST_ROUNDS = 4;

/** An operation whose first argument is sure to be `value`, where it has a value but no derivative. */
export interface Singularity {
  readonly node: Expr;
  readonly value: number;
  /** The pinned variables under it, with their values. */
  readonly pins: ReadonlyMap<number, number>;
}

function hasEdge({ op, args }: Expr): boolean {
  if (!args[0]?.hasVariables) return false;
  if (op === "pow") return !(args[1].op === "constant" && Number.isInteger(args[1].value));
  return op === "sqrt" || op === "asin" || op === "acos" || op === "acosh";
}

const edges = new WeakMap<Model["constraints"], Expr[]>();

/** The roots, powers and arcs of the model, whose domains have an edge. */
export function edgesOf(model: Model): readonly Expr[] {
  if (!edges.has(model.constraints)) edges.set(model.constraints, postOrder(bodiesOf(model)).filter(hasEdge));
  return edges.get(model.constraints)!;
}

/** How far from that edge the operation is when its first argument has this value. */
export function distanceToEdge({ op }: Expr, value: number): number {
  return Math.abs(op === "sqrt" || op === "pow" ? value : Math.abs(value) - 1);
}

function bodiesOf({ constraints, objective }: Model): Expr[] {
  return [...constraints, ...(objective ? [objective] : [])].map(({ body }) => body);
}

/** A graph that can build on the model's own nodes. */
function graphOver(model: Model): { graph: Graph; nodes: Expr[] } {
  const sides = [...model.variables, ...model.constraints].flatMap(({ lower, upper }) => [lower, upper]);
  const nodes = postOrder([...bodiesOf(model), ...sides]);
  return { graph: new Graph(nodes.reduce((most, { id }) => Math.max(most, id), 0) + 1), nodes };
}

/** Each of `nodes`, which are in post-order, after `change` has had its say on it and its changed arguments. */
function rewrite(
  graph: Graph,
  nodes: readonly Expr[],
  change: (node: Expr, args: Expr[]) => Expr | undefined,
): Map<Expr, Expr> {
  const images = new Map<Expr, Expr>();
  for (const node of nodes) {
    graph.span = node.span;
    const args = node.args.map((arg) => images.get(arg)!);
    const isSame = args.every((arg, i) => arg === node.args[i]);
    images.set(node, change(node, args) ?? (isSame ? node : graph.rebuild(node, args)));
  }
  return images;
}

/** The variable and its value, if `body` is linear in one variable and all else in it is a constant. */
function solveFor(body: Expr, target: number): [variable: number, value: number] | undefined {
  let [node, value] = [body, target];
  while (node.op !== "variable") {
    const [inner, ...others] = node.args.filter(({ op }) => op !== "constant");
    if (!inner?.hasVariables || others.length > 0) return undefined;
    const rest = node.args.reduce((total, arg) => (arg === inner ? total : total + arg.value), 0);
    const isFirst = inner === node.args[0];
    if (node.op === "add" || node.op === "sum") value -= rest;
    else if (node.op === "sub") value = isFirst ? value + rest : rest - value;
    else if (node.op === "neg") value = -value;
    else if (node.op === "mul") value /= rest;
    else if (node.op === "div" && isFirst) value *= rest;
    else return undefined;
    node = inner;
  }
  return Number.isFinite(value) ? [node.value, value] : undefined;
}

/** Those of one instance or, without `parameters`, those that all instances have. */
export function findSingularities(model: Model, parameters?: ArrayLike<number>): Singularity[] {
  if (edgesOf(model).length === 0) return [];
  const { graph, nodes } = graphOver(model);
  const pins = new Map<number, number>();
  const numberFor = ({ op, value }: Expr): Expr | undefined => {
    const number = op === "variable" ? pins.get(value) : op === "parameter" ? parameters?.[value] : undefined;
    return number === undefined ? undefined : graph.constant(number);
  };
  let images = rewrite(graph, nodes, numberFor);
  const fixedValue = ({ lower, upper }: { lower: Expr; upper: Expr }): number | undefined => {
    const [low, high] = [images.get(lower)!, images.get(upper)!];
    return low.op === "constant" && high.op === "constant" && low.value === high.value
      ? low.value
      : undefined;
  };
  for (let round = 0, known = 0; round < MOST_ROUNDS; round++, known = pins.size) {
    model.variables.forEach((variable, j) => {
      const value = fixedValue(variable);
      if (value !== undefined) pins.set(j, value);
    });
    for (const constraint of model.constraints) {
      const target = fixedValue(constraint);
      const pin = target === undefined ? undefined : solveFor(images.get(constraint.body)!, target);
      if (pin && !pins.has(pin[0])) pins.set(...pin);
    }
    if (pins.size === known) break;
    images = rewrite(graph, nodes, numberFor);
  }
  return edgesOf(model).flatMap((node) => {
    const [{ op, value }, power] = node.args.map((arg) => images.get(arg)!);
    const isSmooth = power?.op === "constant" && power.value >= 2;
    if (op !== "constant" || distanceToEdge(node, value) !== 0 || isSmooth) return [];
    const under = postOrder([node.args[0]]).filter((leaf) => leaf.op === "variable" && pins.has(leaf.value));
    return [{ node, value, pins: new Map(under.map((leaf) => [leaf.value, pins.get(leaf.value)!])) }];
  });
}

/** The same problem wherever it is feasible. A pinning constraint's dual lacks the infinite part. */
export function withoutSingularities(model: Model, singularities: readonly Singularity[]): Model {
  if (singularities.length === 0) return model;
  const { graph, nodes } = graphOver(model);
  const values = new Map(singularities.map(({ node, value }) => [node, value]));
  const images = rewrite(graph, nodes, (node, [, ...rest]) =>
    values.has(node) ? graph.rebuild(node, [graph.constant(values.get(node)!), ...rest]) : undefined,
  );
  const changed = <Row extends { body: Expr }>(row: Row): Row => ({ ...row, body: images.get(row.body)! });
  return {
    ...model,
    // What is prepared for a model is kept by this array.
    variables: [...model.variables],
    constraints: model.constraints.map(changed),
    objective: model.objective && changed(model.objective),
  };
}

/** Removes the singularities that every instance would start on, and so fail at once. No other iterates change. */
export function startableModel(model: Model): Model {
  const startsAt = ([j, value]: [number, number]): boolean => {
    const { lower, upper, start } = model.variables[j];
    if ([lower, upper, start].some(({ op }) => op !== "constant")) return false;
    // The solver moves a start that is near a bound.
    const isClear = Math.min(value - lower.value, upper.value - value) > 0.1 * Math.max(1, Math.abs(value));
    return lower.value === upper.value || (start.value === value && isClear);
  };
  // A power that can vary may be high enough to be smooth.
  const isSure = ({ node, pins }: Singularity): boolean =>
    (node.op !== "pow" || node.args[1].op === "constant") && [...pins].every(startsAt);
  return withoutSingularities(model, findSingularities(model).filter(isSure));
}
