/** Which problem a result answers. A copy, as from another thread, has forgotten it. */
import { postOrder, type Expr } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import type { Problem, Result } from "./types.ts";

type Answer = Pick<Result, "instance" | "variables">;

/** By the array of variables, which a result shares with the objects that are spread from it. */
const origins = new WeakMap<Float64Array, Problem>();

export function noteOrigin(problem: Problem, results: readonly Answer[]): void {
  for (const { variables } of results) origins.set(variables, problem);
}

/** A test for the results that are known to answer something else than `problem`, or the same one compiled anew. */
export function createForeignTest(problem: Problem): (result: Answer) => boolean {
  const isAlike = new Map<Model, boolean>();
  return ({ instance, variables }) => {
    const origin = origins.get(variables) ?? problem;
    if (origin === problem) return false;
    if (!isAlike.has(origin.model)) isAlike.set(origin.model, areAlike(origin.model, problem.model));
    const [theirs, ours] = [origin, problem].map(({ instances }) => instances.at(instance).parameters);
    return !isAlike.get(origin.model) || !theirs.every((value, i) => Object.is(value, ours[i]));
  };
}

function areAlike(one: Model, other: Model): boolean {
  const [a, b] = [one, other].map(spelledOut);
  return a.length === b.length && a.every((item, i) => Object.is(item, b[i]));
}

function spelledOut({ variables, constraints, objective }: Model): unknown[] {
  const roots: Expr[] = [
    ...variables.flatMap(({ lower, upper }) => [lower, upper]),
    ...constraints.flatMap(({ lower, upper, body }) => [lower, upper, body]),
    ...(objective ? [objective.body] : []),
  ];
  const places = new Map(postOrder(roots).map((node, place) => [node, place]));
  return [
    objective?.sense,
    ...[...variables, ...constraints].map(({ name }) => name),
    ...roots.map((root) => places.get(root)),
    ...[...places.keys()].flatMap(({ op, value, args }) => [
      op,
      value,
      ...args.map((arg) => places.get(arg)),
    ]),
  ];
}
