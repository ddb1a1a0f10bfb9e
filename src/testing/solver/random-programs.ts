import { compile } from "../../library/compile.ts";
import type { Problem } from "../../library/types.ts";
import { createEvaluator } from "../../model/evaluate.ts";
import { Graph, type Expr, type Operation } from "../../model/expression.ts";
import type { Model } from "../../model/model.ts";
import { BINARY, isUnary, UNARY, type BinaryOperation } from "../../model/operations.ts";

/** Numbers from `low` to `high`, the same for the same seed (Park and Miller's generator). */
export type Draw = (low: number, high: number) => number;

export function seeded(seed: number): Draw {
  const MODULUS = 2 ** 31 - 1;
  let state = 1 + ((seed * 2654435761) % (MODULUS - 1));
  return (low, high) => low + ((high - low) * (state = (state * 48271) % MODULUS)) / MODULUS;
}

/** Whether entry (i, j) of a matrix with `size` columns is there. */
export const SPARSITIES: Readonly<
  Record<string, (i: number, j: number, size: number, draw: Draw) => boolean>
> = {
  diagonal: () => false,
  scattered: (_i, _j, size, draw) => draw(0, size) < 3,
  banded: (i, j) => Math.abs(i - j) <= 3,
  arrow: (i, j) => i === 0 || j === 0,
  blocks: (i, j) => Math.floor(i / 7) === Math.floor(j / 7),
  grid: (i, j) => [1, 6].includes(Math.abs(i - j)),
  dense: () => true,
};

export interface KnownProgram {
  readonly problem: Problem;
  readonly variables: readonly number[];
  readonly duals: readonly number[];
}

/**
 * A strictly convex quadratic program with independent equalities, built around its own solution. One exact
 * solve of its KKT system ends it.
 */
export function randomQuadraticProgram(sparsity: string, size: number, draw: Draw): KnownProgram {
  const range = (count: number): number[] => [...Array(count).keys()];
  const has = (i: number, j: number): boolean => i !== j && SPARSITIES[sparsity](i, j, size, draw);
  const variables = range(size).map(() => draw(-2, 2));
  const duals = range(Math.floor(draw(0, size))).map(() => draw(-2, 2));
  const offset = (i: number): string => `(x[${i}] - ${variables[i]})`;

  const terms: string[] = [];
  const diagonal = range(size).map(() => draw(0.5, 2));
  for (const i of range(size)) {
    for (const j of range(i).filter((j) => has(i, j))) {
      const weight = draw(-1, 1);
      terms.push(`${weight} * ${offset(i)} * ${offset(j)}`);
      for (const end of [i, j]) diagonal[end] += Math.abs(weight) / 2;
    }
  }
  terms.push(...diagonal.map((weight, i) => `${weight} * ${offset(i)}^2`));
  const rows = duals.map((_, row) => {
    const others = range(size).filter((j) => has(row, j));
    return [
      `${others.length + 1} * ${offset(row)}`,
      ...others.map((j) => `${draw(-1, 1)} * ${offset(j)}`),
    ].join(" + ");
  });
  const model = [
    `option presolve 0; var x {0..${size - 1}};`,
    `minimize cost: ${[...terms, ...rows.map((row, i) => `${duals[i]} * (${row})`)].join(" + ")};`,
    ...rows.map((row, i) => `subject to row${i}: ${row} = 0;`),
  ];
  return { problem: compile({ model: model.join("\n") }), variables, duals };
}

export const OPERATIONS = [
  ...Object.keys(UNARY),
  ...Object.keys(BINARY),
  "sum",
  "select",
  "lookup",
] as Operation[];

const VARIABLES = 4;
const NEEDS_POSITIVE: readonly Operation[] = ["sqrt", "log", "log10", "pow", "acosh"];

const pickFrom = <T>(choices: readonly T[], draw: Draw): T => choices[Math.floor(draw(0, choices.length))];

/** Makes random expressions that are smooth around a random point, and models that start there. */
class RandomExpressions {
  readonly graph = new Graph();
  private readonly point: readonly number[];

  constructor(
    variables: number,
    private readonly draw: Draw,
  ) {
    this.point = Array.from({ length: variables }, () => draw(-1, 1));
  }

  leaf(): Expr {
    const { graph, draw, point } = this;
    return graph.mul(graph.constant(draw(0.3, 1)), graph.variable(pickFrom([...point.keys()], draw)));
  }

  shiftedTo(value: number, expr: Expr): Expr {
    return this.graph.add(expr, this.graph.constant(value - createEvaluator([expr])(this.point, [])[0]));
  }

  /** Each argument is shifted to a value inside the domain, and away from kinks and from the other's. */
  apply(op: Operation, inner: () => Expr): Expr {
    const { graph, draw } = this;
    const argument = (position: number): Expr => {
      const size = (position === 0 ? draw(0.5, 0.7) : draw(0.8, 0.9)) + (op === "acosh" ? 1 : 0);
      const isPositive = position === 0 && NEEDS_POSITIVE.includes(op);
      return this.shiftedTo(isPositive ? size : pickFrom([size, -size], draw), inner());
    };
    if (op === "sum") return graph.sum([0, 1, 1].map(argument));
    if (op === "select") return graph.select(this.apply("less", inner), argument(0), argument(1));
    if (op === "lookup") {
      const table = graph.table([1, draw(-1, 1), draw(-1, 1)].map((entry) => graph.constant(entry)));
      return graph.lookup(table, this.shiftedTo(pickFrom([-2.5, 0.5, 1.5, 2.5, 7.5], draw), inner()));
    }
    if (isUnary(op)) return graph.unary(op, argument(0));
    const hasConstantPower = op === "pow" && draw(0, 1) < 0.5;
    const second = hasConstantPower ? graph.constant(pickFrom([-2, -1, 0.5, 2, 3, 4, 5], draw)) : argument(1);
    return graph.binary(op as BinaryOperation, argument(0), second);
  }

  model(bodies: readonly Expr[], cost: Expr): Model {
    const { graph, draw, point } = this;
    const [lower, upper] = [graph.constant(-Infinity), graph.constant(Infinity)];
    return {
      variables: point.map((start, i) => ({ name: `x${i}`, lower, upper, start: graph.constant(start) })),
      constraints: bodies.map((body, i) => ({
        name: `c${i}`,
        body,
        lower,
        upper: graph.constant(1e3),
        dual: draw(0.5, 1),
      })),
      objective: { name: "cost", sense: pickFrom(["minimize", "maximize"] as const, draw), body: cost },
      ...{ parameters: [], checks: [], drawings: [], options: {}, warnings: [] },
    };
  }
}

/** A model with a random constraint for each of `roots`. All is smooth around its start. */
export function randomModel(roots: readonly Operation[], depth: number, draw: Draw): Model {
  const random = new RandomExpressions(VARIABLES, draw);
  const { graph } = random;
  const grow = (op: Operation, levels: number): Expr =>
    random.apply(op, () =>
      levels > 1 ? graph.add(grow(pickFrom(OPERATIONS, draw), levels - 1), random.leaf()) : random.leaf(),
    );
  // The factor keeps flat operations, such as floor, in the derivatives.
  const bodyOf = (op: Operation): Expr => graph.mul(grow(op, depth), random.leaf());
  return random.model(roots.map(bodyOf), bodyOf(roots[0]));
}

/**
 * A model whose expressions lie in layers, each of which reads those before it, so that most are shared. Some stand
 * in a branch that is not taken, where neither they nor their derivatives are numbers.
 */
export function randomLayeredModel(layers: number, width: number, draw: Draw): Model {
  const random = new RandomExpressions(2 * width, draw);
  const { graph } = random;
  const times = <T>(count: number, make: () => T): T[] => Array.from({ length: count }, make);
  const nodes = times(width, () => random.leaf());
  const recent = (): Expr => pickFrom(nodes.slice(draw(0, 1) < 0.8 ? -width : 0), draw);
  const scaled = (expr: Expr): Expr => graph.mul(graph.constant(draw(-0.5, 0.5)), expr);
  for (let layer = 0; layer < layers; layer++) {
    const negative = random.shiftedTo(-1, recent());
    const undefinedHere = graph.mul(
      graph.unary(pickFrom(["sqrt", "log"] as const, draw), negative),
      recent(),
    );
    const isPositive = graph.binary("less", graph.constant(0), negative);
    const next = times(width, () => {
      const smooth = random.apply(draw(0, 1) < 0.3 ? "mul" : pickFrom(OPERATIONS, draw), recent);
      const own =
        draw(0, 1) < 0.4 ? graph.select(isPositive, graph.mul(undefinedHere, recent()), smooth) : smooth;
      return draw(0, 1) < 0.2 ? own : graph.sum([scaled(own), scaled(recent()), random.leaf()]);
    });
    nodes.push(...next);
  }
  const bodyOf = (): Expr =>
    graph.sum([graph.mul(recent(), recent()), scaled(recent()), graph.mul(random.leaf(), random.leaf())]);
  return random.model([...times(width, bodyOf), recent()], bodyOf());
}
