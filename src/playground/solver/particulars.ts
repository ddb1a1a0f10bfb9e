// What tells the instances of a batch apart. It is loaded on first use.
import { createEvaluator, createSheet, postOrder, type Expr } from "../../tooling/index.ts";
import { problemOf } from "./problems.ts";
import type { ProblemSource } from "./protocol.ts";

/** The page shows so many of them at most; exports have all. */
export const MOST_PARTICULARS = 30;

/** A parameter that differs between instances, or a column of the table. */
export interface Particular {
  readonly name: string;
  readonly values: Float64Array | readonly string[];
}

/** For one instance, or else for all. `more` counts those that are left out. */
export async function particulars(input: {
  source: ProblemSource;
  instance?: number;
}): Promise<{ columns: Particular[]; more: number }> {
  const { problem } = await problemOf(input.source);
  const { model, instances } = problem;
  const sheet = createSheet(problem, false);
  // What a script assigns has no one value.
  const isState = (node: Expr): boolean =>
    node.op === "parameter" && model.parameters[node.value].source === "state";
  const derived = (model.derived ?? []).filter(
    ({ name, value }) =>
      !sheet.parameterNames.includes(name) && !(model.script && postOrder([value]).some(isState)),
  );
  const evaluate = createEvaluator(derived.map(({ value }) => value));
  const names = [...sheet.parameterNames, ...derived.map(({ name }) => name)];

  const count = input.instance === undefined ? instances.count : 1;
  const texts = sheet.columnNames
    .slice(0, MOST_PARTICULARS / 2)
    .map((name) => ({ name, values: [] as string[] }));
  const numbers = names
    .slice(0, MOST_PARTICULARS - texts.length)
    .map((name) => ({ name, values: new Float64Array(count) }));
  const columns = [...texts, ...numbers];
  for (let row = 0; row < count && columns.length > 0; row++) {
    const instance = input.instance ?? row;
    const cells = sheet.columnsAt(instance);
    const own = [...sheet.parametersAt(instance), ...evaluate([], instances.at(instance).parameters)];
    texts.forEach(({ values }, place) => values.push(cells[place]));
    numbers.forEach(({ values }, place) => (values[row] = own[place]));
  }
  return { columns, more: names.length + sheet.columnNames.length - columns.length };
}
