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

export const OPERATIONS = [...Object.keys(UNARY), ...Object.keys(BINARY), "sum", "select"] as Operation[];

const VARIABLES = 4;
const NEEDS_POSITIVE: readonly Operation[] = ["sqrt", "log", "log10", "pow", "acosh"];

/** A model with a random constraint for each of `roots`. All is smooth around its start. */
export function randomModel(roots: readonly Operation[], depth: number, draw: Draw): Model {
  const graph = new Graph();
  const point = Array.from({ length: VARIABLES }, () => draw(-1, 1));
  const pick = <T>(choices: readonly T[]): T => choices[Math.floor(draw(0, choices.length))];
  const leaf = (): Expr => graph.mul(graph.constant(draw(0.3, 1)), graph.variable(pick([...point.keys()])));

  const grow = (op: Operation, levels: number): Expr => {
    // Each argument is shifted to a value inside the domain, and away from kinks and from the other's.
    const argument = (position: number): Expr => {
      const inner = levels > 1 ? graph.add(grow(pick(OPERATIONS), levels - 1), leaf()) : leaf();
      const size = (position === 0 ? draw(0.5, 0.7) : draw(0.8, 0.9)) + (op === "acosh" ? 1 : 0);
      const value = position === 0 && NEEDS_POSITIVE.includes(op) ? size : pick([size, -size]);
      return graph.add(inner, graph.constant(value - createEvaluator([inner])(point, [])[0]));
    };
    if (op === "sum") return graph.sum([0, 1, 1].map(argument));
    if (op === "select") return graph.select(grow("less", 1), argument(0), argument(1));
    if (isUnary(op)) return graph.unary(op, argument(0));
    const hasConstantPower = op === "pow" && draw(0, 1) < 0.5;
    const second = hasConstantPower ? graph.constant(pick([-2, -1, 0.5, 2, 3, 4, 5])) : argument(1);
    return graph.binary(op as BinaryOperation, argument(0), second);
  };
  // The factor keeps flat operations, such as floor, in the derivatives.
  const bodyOf = (op: Operation): Expr => graph.mul(grow(op, depth), leaf());

  const [lower, upper] = [graph.constant(-Infinity), graph.constant(Infinity)];
  return {
    variables: point.map((start, i) => ({ name: `x${i}`, lower, upper, start: graph.constant(start) })),
    constraints: roots.map((op) => ({
      name: op,
      body: bodyOf(op),
      lower,
      upper: graph.constant(1e3),
      dual: draw(0.5, 1),
    })),
    objective: { name: "cost", sense: pick(["minimize", "maximize"] as const), body: bodyOf(roots[0]) },
    ...{ parameters: [], checks: [], drawings: [], options: {}, warnings: [] },
  };
}
