import { createForeignTest } from "../library/origin.ts";
import type { Problem } from "../library/types.ts";
import { InputError } from "../model/source.ts";
import { counted } from "../model/words.ts";
import type { Row } from "./sheet.ts";

/** A file takes its names and parameters from the problem, so another's results would be labelled wrongly. */
export function checkResults(problem: Problem, results: readonly Row[], hasValues: boolean): void {
  const { model, instances } = problem;
  const isForeign = createForeignTest(problem);
  const shape = (variables: number, duals: number): string =>
    `${counted(variables, "variable")} and ${counted(duals, "constraint")}`;
  for (const result of results) {
    if (!Number.isInteger(result?.instance))
      throw new InputError("the results must be those of solveAll, or of the events of solve");
    const { instance, variables, duals } = result;
    const refuse = (reason: string): never => {
      throw new InputError(`the result of instance ${instance} is from another problem: ${reason}`);
    };
    if (instance < 0 || instance >= instances.count)
      refuse(`this one has ${counted(instances.count, "instance")}`);
    const fits = variables?.length === model.variables.length && duals?.length === model.constraints.length;
    if (!fits && (hasValues || variables?.length > 0)) {
      const ours = shape(model.variables.length, model.constraints.length);
      refuse(`it has ${shape(variables?.length ?? 0, duals?.length ?? 0)}, and this one ${ours}`);
    }
    if (isForeign(result)) refuse("its model or its parameters were not these");
  }
}
