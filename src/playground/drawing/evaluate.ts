import type { Model } from "../../index.ts";
import {
  COLORS,
  createEvaluator,
  Graph,
  postOrder,
  type Drawing,
  type DrawingItem,
  type Expr,
  type Instances,
} from "../../tooling/index.ts";
import type { Cell, Frame, Handle, Layer, SceneLayout, Thing, View } from "./layout.ts";
import { spread } from "./sampling.ts";
import { plotVariables } from "./variable-plots.ts";

export type { SceneLayout };

const MOST_INSTANCES = 20_000;
const MOST_NUMBERS = 4_000_000;
const GUESSES = 24;

export interface SceneEvaluator {
  readonly layout: SceneLayout;
  /** The length of a row. */
  readonly stride: number;
  /** An instance's row: the numbers of the layout that are its own. */
  evaluate(variables: ArrayLike<number>, parameters: ArrayLike<number>): Float32Array;
  /** The layout's `shared` numbers for other values of the parameters. */
  share(parameters: ArrayLike<number>): Float32Array;
}

/** Prepares a model's drawing statements, which have passed `checkDrawings`, for one batch. */
export function createSceneEvaluator({
  model,
  instances,
}: {
  model: Model;
  instances: Instances;
}): SceneEvaluator {
  const parameters = instances.count > 0 ? instances.at(0).parameters : new Float64Array();
  const cells = new Cells(findVarying(model, instances));
  const statements = model.drawings.filter(({ kind, items }) => kind !== "view" && items.length > 0);
  const layers = statements.map((drawing) => toLayer(drawing, cells, model, parameters));
  const plots = layers.length > 0 ? [] : plotVariables(model.variables, (index) => cells.ofVariable(index));

  const evaluateOwn = createEvaluator(cells.own);
  const draw: SceneEvaluator["evaluate"] = (variables, values) =>
    new Float32Array(evaluateOwn(variables, values));
  const evaluateShared = createEvaluator(cells.shared);
  const share: SceneEvaluator["share"] = (values) => new Float32Array(evaluateShared([], values));
  const guess = createEvaluator(model.variables.map((variable) => variable.start));
  const guesses = spread(instances.count, GUESSES).map((position) => {
    const instance = instances.at(position);
    return draw(guess([], instance.parameters), instance.parameters);
  });
  const drawnNumbers = layers.reduce(
    (total, layer) => total + (layer.varies ? 4 * layer.things.length : 0),
    1,
  );
  const layout: SceneLayout = {
    layers,
    plots,
    view: toView(model.drawings, guess([], parameters), parameters),
    capacity: Math.min(MOST_INSTANCES, Math.ceil(MOST_NUMBERS / Math.max(drawnNumbers, cells.own.length))),
    shared: share(parameters),
    guesses,
  };
  return { layout, stride: cells.own.length, evaluate: draw, share };
}

/** Gives each expression one cell. */
class Cells {
  readonly own: Expr[] = [];
  readonly shared: Expr[] = [];
  private readonly known = new Map<Expr, Cell>();
  private readonly graph = new Graph();

  constructor(private readonly varying: ReadonlySet<Expr>) {}

  of(expr: Expr): Cell {
    if (!this.known.has(expr)) {
      const isOwn = expr.hasVariables || this.varying.has(expr);
      this.known.set(expr, isOwn ? this.own.push(expr) - 1 : ~(this.shared.push(expr) - 1));
    }
    return this.known.get(expr)!;
  }

  ofVariable(index: number): Cell {
    return this.of(this.graph.variable(index));
  }

  ofConstant(value: number): Cell {
    return this.of(this.graph.constant(value));
  }
}

/** The expressions of the drawings that hold a parameter on which the instances, or the steps of a script, disagree. */
function findVarying(model: Model, instances: Instances): Set<Expr> {
  const differs = model.parameters.map(({ source }) => source === "state");
  let first: Float64Array | undefined;
  for (const position of spread(instances.count, MOST_INSTANCES)) {
    const { parameters } = instances.at(position);
    first ??= parameters;
    for (let i = 0; i < parameters.length; i++) differs[i] ||= parameters[i] !== first[i];
  }
  const roots = model.drawings.flatMap((drawing) => drawing.items).flatMap(numbersOf);
  const varying = new Set<Expr>();
  for (const node of postOrder(roots)) {
    const varies = node.op === "parameter" ? differs[node.value] : node.args.some((arg) => varying.has(arg));
    if (varies) varying.add(node);
  }
  return varying;
}

function numbersOf({ position, attributes }: DrawingItem): Expr[] {
  return [...position, ...Object.values(attributes).flat()];
}

function toLayer(drawing: Drawing, cells: Cells, model: Model, parameters: Float64Array): Layer {
  const { kind, texts, items } = drawing;
  const moves = "time" in items[0].attributes;
  const namedColor = (COLORS as readonly string[]).indexOf(texts.color) + 1;
  const toFrame = ({ position, attributes }: DrawingItem): Frame => {
    const fields = Object.entries({ ...attributes, position }).filter(([name]) => name !== "drag");
    const frame = Object.fromEntries(fields.map(([name, exprs]) => [name, exprs.map((e) => cells.of(e))]));
    return namedColor > 0 ? { ...frame, color: [cells.ofConstant(namedColor)] } : frame;
  };
  const toHandle = ({ attributes: { drag } }: DrawingItem): Handle | undefined => {
    if (!drag || drag.some((expr) => cells.of(expr) >= 0)) return undefined;
    return {
      names: drag.map(({ value }) => model.parameters[value].name),
      values: drag.map(({ value }) => parameters[value]),
      least: drag.map(({ value }) => model.parameters[value].range?.min ?? -Infinity),
      most: drag.map(({ value }) => model.parameters[value].range?.max ?? Infinity),
    };
  };

  const motions = moves ? groupBy(items, (item) => item.index.slice(0, -1)) : items.map((item) => [item]);
  const strands = groupBy(motions, ([item]) => item.index.slice(0, moves ? -2 : -1));
  const things = strands.flatMap((strand) =>
    strand.map((motion, place): Thing => ({
      frames: motion.map(toFrame),
      joined: kind === "path" && place > 0,
      handle: toHandle(motion[0]),
    })),
  );
  const numbers = items.flatMap(numbersOf);
  return {
    kind: kind as Layer["kind"],
    shape: (texts.shape ?? "arrow") as Layer["shape"],
    varies: numbers.some((expr) => cells.of(expr) >= 0),
    isAnswer: numbers.some((expr) => expr.hasVariables) || (kind === "body" && model.script !== undefined),
    moves,
    things,
  };
}

function toView(drawings: readonly Drawing[], variables: Float64Array, parameters: Float64Array): View {
  const statement = drawings.find(({ kind }) => kind === "view");
  const { from, time } = statement?.items[0]?.attributes ?? {};
  const isFlat = ({ position, attributes }: DrawingItem): boolean =>
    position.length < 3 && (attributes.to?.length ?? 0) < 3;
  const flat = drawings.every(({ items }) => items.slice(0, 1).every(isFlat));
  return {
    up: flat ? "z" : ((statement?.texts.up ?? "z") as View["up"]),
    flat,
    from: from && [...createEvaluator(from)(variables, parameters)],
    time: time && createEvaluator(time)(variables, parameters)[0],
  };
}

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}
