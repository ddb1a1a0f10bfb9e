import type { Problem, Result } from "../library/types.ts";
import { createEvaluator } from "../model/evaluate.ts";
import type { Kept } from "../model/script.ts";
import { describeDiagnostic } from "../model/source.ts";
import { multipliersOf, studiesOf, type Extra } from "./extras.ts";

/** Of the exported files. It rises when a reader of the old form would misread the new. */
export const FORMAT_VERSION = 1;

/** What is exported of a result. */
export type Row = Pick<
  Result,
  | "instance"
  | "status"
  | "objective"
  | "iterations"
  | "branches"
  | "message"
  | "warnings"
  | "variables"
  | "duals"
  | "values"
  | "solves"
  | "starts"
  | "sensitivities"
  | "sensitivityFlag"
> &
  Partial<Pick<Result, "lowerMultipliers" | "upperMultipliers">>;

/** What all formats need to know of a problem to write its rows. */
export interface Sheet {
  /** Whether variables and duals are written. */
  readonly hasValues: boolean;
  readonly variableNames: readonly string[];
  readonly constraintNames: readonly string[];
  readonly kept: readonly Kept[];
  /** Of the entries of `kept`. */
  readonly valueNames: readonly string[];
  readonly extras: readonly Extra[];
  readonly hasSensitivities: boolean;
  /** Whether the model has a script, so that each instance lists its solves. */
  readonly hasSolves: boolean;
  /** The parameters that tell instances apart: those set by the table, then those drawn at random. */
  readonly parameterNames: readonly string[];
  parametersAt(instance: number): Float64Array;
  readonly columnNames: readonly string[];
  columnsAt(instance: number): readonly string[];
  /** Those that hold for every instance. */
  readonly warnings: readonly string[];
}

/** A dataset that was begun without bound multipliers goes on without them. */
export function createSheet(problem: Problem, hasValues: boolean, hasMultipliers: boolean = true): Sheet {
  const { model, batch, instances, carried } = problem;
  const columns = [...batch.columns];
  const { drawn = [], kept = [] } = model;
  const evaluate = createEvaluator(drawn.map(({ value }) => value));
  const variableNames = distinct(model.variables.map(({ name }) => name));
  return {
    hasValues,
    variableNames,
    extras: [
      ...studiesOf(problem),
      ...(hasValues && hasMultipliers ? multipliersOf(problem, variableNames) : []),
    ],
    hasSensitivities: problem.sensitivity !== undefined,
    constraintNames: distinct(model.constraints.map(({ name }) => name)),
    kept,
    valueNames: kept.flatMap(({ entries }) => entries.map(({ name }) => name)),
    hasSolves: model.script !== undefined,
    parameterNames: [...columns.map(([index]) => model.parameters[index]), ...drawn].map(({ name }) => name),
    parametersAt(instance) {
      const values = new Float64Array(columns.length + drawn.length);
      columns.forEach(([, column], i) => (values[i] = column[instance]));
      if (drawn.length > 0) values.set(evaluate([], instances.at(instance).parameters), columns.length);
      return values;
    },
    columnNames: distinct(carried.names),
    columnsAt: (instance) => carried.at(instance),
    warnings: problem.warnings.map(describeDiagnostic),
  };
}

/** A name that comes a second time becomes `name.1`, as pandas and R would make it. */
export function distinct(names: readonly string[]): string[] {
  const repeats = new Map<string, number>();
  return names.map((name) => {
    let free = name;
    while (repeats.has(free)) {
      repeats.set(name, repeats.get(name)! + 1);
      free = `${name}.${repeats.get(name)}`;
    }
    repeats.set(free, 0);
    return free;
  });
}
