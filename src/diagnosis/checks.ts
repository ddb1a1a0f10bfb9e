import { createEvaluator, NO_VARIABLES, type Evaluator } from "../model/evaluate.ts";
import type { Check, Model } from "../model/model.ts";

const testers = new WeakMap<Model["checks"], { evaluate: Evaluator; holds: Float64Array }>();

export function failedCheck({ checks }: Model, parameters: Float64Array): Check | undefined {
  if (checks.length === 0) return undefined;
  if (!testers.has(checks)) {
    const evaluate = createEvaluator(checks.map(({ condition }) => condition));
    testers.set(checks, { evaluate, holds: new Float64Array(checks.length) });
  }
  const { evaluate, holds } = testers.get(checks)!;
  return checks[evaluate(NO_VARIABLES, parameters, holds).findIndex((one) => !one)];
}
