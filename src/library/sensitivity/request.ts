import { Graph } from "../../model/expression.ts";
import type { Model } from "../../model/model.ts";
import { InputError } from "../../model/source.ts";
import { formatCount } from "../../model/words.ts";
import type { Sensitivity, SensitivityFlag } from "../types.ts";

/** For each instance: the systems that are solved, and the derivatives. */
export const MOST_BACK_SOLVES = 256;
export const MOST_DERIVATIVES = 1_000_000;

export const SENSITIVITY_FLAGS: readonly SensitivityFlag[] = [
  "weakly-active",
  "singular",
  "rough",
  "not-finite",
];

/** The derivatives that results are to hold: of the kept values, or else of all variables. */
export function sensitivityOf(model: Model): Sensitivity | undefined {
  const { shifts: parameters, kept, variables, script } = model;
  if (!parameters) return undefined;
  if (script) throw new InputError("sensitivities are of one solve, and this model has a script of several");
  const graph = new Graph(2 ** 32);
  const outputs =
    kept?.flatMap(({ entries }) => entries) ??
    variables.map(({ name }, j) => ({ name, value: graph.variable(j) }));
  if (
    Math.min(parameters.length, outputs.length) > MOST_BACK_SOLVES ||
    parameters.length * outputs.length > MOST_DERIVATIVES
  ) {
    throw new InputError(
      `the sensitivities of ${formatCount(outputs.length)} values by ${formatCount(parameters.length)} parameters are too many: ` +
        `there may be ${MOST_BACK_SOLVES} of whichever are fewer, and ${formatCount(MOST_DERIVATIVES)} derivatives; keep fewer values`,
    );
  }
  return { parameters, outputs };
}
