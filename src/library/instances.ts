import type { Model } from "../model/model.ts";
import { InputError } from "../model/source.ts";
import { nearestName } from "../model/suggest.ts";
import type { Instance, Instances } from "../runtime/backend.ts";
import {
  columnsOf,
  hasMultipliers,
  lengthOf,
  MOST_INSTANCES,
  pointsOf,
  startsOf,
  WARM_OPTIONS,
} from "./arrays.ts";
import { normal, uniform } from "./random.ts";
import type { Batch, Problem, ProblemInput, Result } from "./types.ts";

export { MOST_INSTANCES };
export const MOST_STARTS = 10_000;

export function createBatch(count: number, seed: number, columns: Batch["columns"]): Batch {
  if (!Number.isInteger(count) || count < 1) {
    throw new InputError(`the number of instances must be a whole number of at least 1, not ${count}`);
  }
  if (count > MOST_INSTANCES) {
    throw new InputError(`${count} instances are more than the limit of ${MOST_INSTANCES}`);
  }
  if (!Number.isSafeInteger(seed)) throw new InputError(`the seed must be a whole number, not ${seed}`);
  return { count, seed, columns };
}

export function createInstances(model: Model, { count, seed, columns, startOf, sweep }: Batch): Instances {
  const reshapes = model.script?.reshapes;
  if (reshapes && count > 1)
    throw new InputError(
      `${reshapes.message}; such a script runs for a lone instance, not for a batch of ${count}`,
      reshapes.span,
    );
  // Every point of a sweep has the same instances, so that nothing else changes along it.
  const samples = sweep ? count / pointsOf(sweep) : count;
  const shared = Float64Array.from(model.parameters, ({ source, value }) =>
    source === "instances" ? samples : value,
  );
  // Asking for sensitivities adds parameters, which must not change the draws.
  const added = new Set(model.shifts?.map(({ index }) => index));
  const own = [...model.parameters.keys()]
    .filter((index) => !added.has(index))
    .map((index, stream) => ({ index, stream, source: model.parameters[index].source }))
    .filter(({ source }) => source !== "value");
  const at = (number: number): Instance => {
    const parameters = shared.slice();
    const sample = sweep ? number % samples : number;
    for (const { index, stream, source } of own) {
      if (source === "instance") parameters[index] = sample;
      else if (source === "uniform") parameters[index] = uniform(seed, sample, stream);
      else if (source === "normal") parameters[index] = normal(seed, sample, stream);
    }
    for (const [index, column] of columns) parameters[index] = column[number];
    return startOf ? { number, parameters, start: startOf(number) } : { number, parameters };
  };
  return { count, at };
}

/** Where a parameter is among the model's. Refuses one that cannot take `value` without a new compile. */
export function changeableIndex(
  { model, batch }: Problem,
  name: string,
  value: number,
  isRunning: boolean = false,
): number {
  const index = model.parameters.findIndex(
    (parameter) =>
      parameter.name === name &&
      (parameter.source === "value" || (isRunning && parameter.source === "state")),
  );
  if (index < 0) {
    const nearest = nearestName(
      name,
      model.parameters.map((parameter) => parameter.name),
    );
    const hint = nearest && nearest !== name ? `; did you mean ${nearest}?` : "";
    throw new InputError(`${name} is no parameter that can change without compiling${hint}`);
  }
  const { span, shapesModel, value: present } = model.parameters[index];
  if (typeof value !== "number" || Number.isNaN(value))
    throw new InputError(`${name} must be a number`, span);
  if (value === present) return index;
  if (shapesModel) throw new InputError(`${name} shapes the model, so a new value needs a new compile`, span);
  if (batch.columns.has(index)) throw new InputError(`${name} is set by the table`, span);
  return index;
}

/** The problem of one step of a script, for all that takes a problem and one of its results. */
export function problemAt(problem: Problem, { posed }: Pick<Result, "posed">): Problem {
  if (!posed) return problem;
  const { model, instances } = posed.reshaped?.problem ?? problem;
  return {
    ...(posed.reshaped?.problem ?? problem),
    model: { ...model, script: undefined },
    commands: undefined,
    options: posed.options,
    instances: { count: instances.count, at: () => posed.instance },
  };
}

/**
 * The same problem with other values of some of `model.parameters`. Nothing is compiled. A parameter that
 * shapes the model is refused: give that to `compile`, in `set`.
 */
export function withParameters(problem: Problem, values: Readonly<Record<string, number>>): Problem {
  const parameters = [...problem.model.parameters];
  for (const [name, value] of Object.entries(values)) {
    const index = changeableIndex(problem, name, value);
    parameters[index] = { ...parameters[index], value };
  }
  const model = { ...problem.model, parameters };
  return { ...problem, model, instances: createInstances(model, problem.batch) };
}

/**
 * The same problem with another batch. Nothing is compiled. A table or arrays keep their number of rows, unless all
 * the arrays are given anew.
 */
export function withBatch(
  problem: Problem,
  change: Pick<ProblemInput, "instances" | "seed" | "parameters" | "start" | "starts">,
): Problem {
  const { model, batch: before, carried } = problem;
  const { parameters = {}, start, starts = before.starts } = change;
  const columns = new Map([...before.columns, ...columnsOf(model, parameters)]);
  const rows = lengthOf(
    Object.fromEntries([...columns].map(([index, values]) => [model.parameters[index].name, values])),
  );
  if (carried.names.length > 0 && (rows ?? before.count) !== before.count)
    throw new InputError(`the arrays must have a value for each of the table's ${before.count} rows`);
  const count = rows ?? (carried.names.length > 0 ? before.count : (change.instances ?? before.count));
  if (starts !== undefined && !(Number.isInteger(starts) && starts >= 1 && starts <= MOST_STARTS))
    throw new InputError(`starts must be a whole number from 1 to ${MOST_STARTS}, not ${starts}`);
  if (starts && count * starts > MOST_INSTANCES)
    throw new InputError(
      `${count} instances with ${starts} starts each are more solves than the limit of ${MOST_INSTANCES}`,
    );
  if (starts && model.script)
    throw new InputError("several starts are for one solve, and this model has a script of several");

  const batch: Batch = {
    ...createBatch(count, change.seed ?? before.seed, columns),
    sweep: change.parameters ? undefined : before.sweep,
    starts,
    startOf: start ? startsOf(model, start, count) : count === before.count ? before.startOf : undefined,
  };
  const options = start && hasMultipliers(start) ? { ...WARM_OPTIONS, ...problem.options } : problem.options;
  return { ...problem, batch, options, instances: createInstances(model, batch) };
}
