import { createEvaluator, NO_VARIABLES } from "../model/evaluate.ts";
import type { Expr } from "../model/expression.ts";
import { memoize, parametersIn } from "../model/memo.ts";
import { optionValue, type Options } from "../model/options.ts";

/** The bounds of variables, or of constraints. An absent one is infinite. Instances with the same bounds share them. */
export interface Sides {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** How many have the same on both sides. */
  readonly fixed: number;
}

export type SidesAt = (options: Options, parameters: Float64Array) => Sides;

export function sidesOf(bounded: readonly { lower: Expr; upper: Expr }[]): SidesAt {
  const limits = [bounded.map(({ lower }) => lower), bounded.map(({ upper }) => upper)].flat();
  const [evaluate, reads] = [createEvaluator(limits), parametersIn(limits)];
  const known = new WeakMap<Options, (parameters: Float64Array) => Sides>();
  return (options, parameters) => {
    if (!known.has(options))
      known.set(
        options,
        memoize(reads, (given) => split(evaluate(NO_VARIABLES, given), options)),
      );
    return known.get(options)!(parameters);
  };
}

function split(limits: Float64Array, options: Options): Sides {
  const [lower, upper] = [limits.subarray(0, limits.length / 2), limits.subarray(limits.length / 2)];
  const noLower = optionValue(options, "nlp_lower_bound_inf") as number;
  const noUpper = optionValue(options, "nlp_upper_bound_inf") as number;
  let fixed = 0;
  for (let i = 0; i < lower.length; i++) {
    if (lower[i] === upper[i]) {
      fixed++;
      continue;
    }
    if (lower[i] <= noLower) lower[i] = -Infinity;
    if (upper[i] >= noUpper) upper[i] = Infinity;
  }
  return { lower, upper, fixed };
}
