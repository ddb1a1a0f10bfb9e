import { createEvaluator, NO_VARIABLES } from "./evaluate.ts";
import { Graph } from "./expression.ts";
import { memoize, parametersIn } from "./memo.ts";
import type { Model, Scaled } from "./model.ts";
import type { Options } from "./options.ts";

/** The factors of the variables, the constraints and then the objective. Instances with the same ones share them. */
export type UserScales = (parameters: Float64Array) => Float64Array;

/** In the order of `UserScales`. */
export function scaledParts({ variables, constraints, objective }: Model): Scaled[] {
  return [...variables, ...constraints, objective ?? {}];
}

const known = new WeakMap<Model, UserScales | undefined>();

/** Undefined where the model gives no factor. As in IPOPT, one that is not above 0 counts as 1. */
export function userScalesOf(model: Model): UserScales | undefined {
  if (!known.has(model)) known.set(model, prepare(scaledParts(model)));
  return known.get(model);
}

/** Undefined unless the options ask for them too. */
export function userScalesUnder(model: Model, options: Options): UserScales | undefined {
  return options.nlp_scaling_method === "user-scaling" ? userScalesOf(model) : undefined;
}

function prepare(parts: readonly Scaled[]): UserScales | undefined {
  if (parts.every(({ scale }) => scale === undefined)) return undefined;
  const graph = new Graph();
  const scales = parts.map(({ scale = 1 }) => (typeof scale === "number" ? graph.constant(scale) : scale));
  const evaluate = createEvaluator(scales);
  return memoize(parametersIn(scales), (parameters) =>
    evaluate(NO_VARIABLES, parameters).map((scale) => (scale > 0 && scale < Infinity ? scale : 1)),
  );
}
