import { createSubject, violation } from "../diagnosis/subject.ts";
import type { Problem, Result } from "./types.ts";

/** An entry for each of the model's constraints. An absent bound is infinite. */
export interface ConstraintValues {
  readonly values: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** How far each value is outside its bounds; 0 inside. */
  readonly violations: Float64Array;
}

/** The constraints at a result's point, evaluated in f64. */
export function constraintValues(
  problem: Problem,
  { instance, variables, posed }: Pick<Result, "instance" | "variables" | "posed">,
): ConstraintValues {
  const { parameters } = posed && !posed.reshaped ? posed.instance : problem.instances.at(instance);
  const subject = createSubject(problem.model, problem.options, parameters);
  const values = subject.tape.evaluate(variables, subject.parameters).slice(0, -1);
  return {
    values,
    lower: subject.rowLower.slice(),
    upper: subject.rowUpper.slice(),
    violations: values.map((value, i) => violation(subject, i, value)),
  };
}
