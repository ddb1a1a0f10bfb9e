import type { Solution } from "../../model/solution.ts";
import type { Reviewed } from "../backend.ts";

/** What a review adds to a solution. */
export type Remarks = Omit<Reviewed, keyof Solution>;

export function withRemarks(solution: Solution, remarks: Remarks): Reviewed {
  // Spelled out, since a spread would give each result a shape of its own and slow down all code that reads it.
  return {
    instance: solution.instance,
    status: solution.status,
    timeLimit: solution.timeLimit,
    objective: solution.objective,
    iterations: solution.iterations,
    branches: solution.branches,
    variables: solution.variables,
    duals: solution.duals,
    lowerMultipliers: solution.lowerMultipliers,
    upperMultipliers: solution.upperMultipliers,
    regularization: solution.regularization,
    objectiveScale: solution.objectiveScale,
    constraintScales: solution.constraintScales,
    message: remarks.message,
    span: remarks.span,
    warnings: remarks.warnings.slice(),
    backend: remarks.backend,
    rechecked: remarks.rechecked,
  };
}

export function overruledNote(reason: string): string {
  return `Solved again on the CPU, as ${reason}.`;
}

/** The CPU's plain result for an instance that a GPU had got wrong. */
export function overruled(result: Reviewed, reason: string): Reviewed {
  return { ...result, message: `${result.message} ${overruledNote(reason)}`, rechecked: true };
}
