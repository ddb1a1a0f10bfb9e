import type { Problem, Result } from "../../../index.ts";

/** The parameters that a result was solved with, in the order of `problem`, whose shape a script may have changed. */
export function parametersOf({ model, instances }: Problem, { instance, posed }: Result): Float64Array {
  if (!posed) return instances.at(instance).parameters;
  if (!posed.reshaped) return posed.instance.parameters;
  const names = posed.reshaped.problem.model.parameters.map(({ name }) => name);
  const values = new Map(names.map((name, index) => [name, posed.instance.parameters[index]]));
  return instances.at(instance).parameters.map((first, i) => values.get(model.parameters[i].name) ?? first);
}

/** The result as plain data, without its start or another compiled problem, so that it can go to the page. */
export function portable<Kind extends Result>(problem: Problem, result: Kind): Kind {
  if (!result.posed) return result;
  const instance = { number: result.instance, parameters: parametersOf(problem, result) };
  return { ...result, posed: { instance, options: result.posed.options } };
}
