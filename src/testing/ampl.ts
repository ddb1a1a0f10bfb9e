/** Shorthands for tests of the reader. */
import { readFileSync } from "node:fs";
import { createEvaluator } from "../model/evaluate.ts";
import type { Expr } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { InputError } from "../model/source.ts";
import { readAmpl, type AmplSettings } from "../language/ampl/index.ts";

/** The whole models that stand in the language's manual. */
export function manualExamples(): string[] {
  return [...readFileSync("docs/language.md", "utf8").matchAll(/```ampl\n(.*?)```/gs)].map(
    ([, text]) => text,
  );
}

export function read(text: string, settings?: AmplSettings): Model {
  return readAmpl([{ text }], settings);
}

/** Values at the model's start, with its parameters' defaults, unless `values` names others. */
export function valuesAt(
  model: Model,
  exprs: readonly Expr[],
  values: Readonly<Record<string, number>> = {},
): number[] {
  const parameters = model.parameters.map(({ name, value }) => values[name] ?? value);
  const starts = createEvaluator(model.variables.map(({ start }) => start))([], parameters);
  const point = model.variables.map(({ name }, j) => values[name] ?? starts[j]);
  return [...createEvaluator(exprs)(point, parameters)];
}

export function objectiveAt(model: Model, values?: Readonly<Record<string, number>>): number {
  return valuesAt(model, [model.objective!.body], values)[0];
}

/** The value of an expression after `declarations`, whose data section it may use. */
export function compute(expression: string, declarations: string = ""): number {
  return objectiveAt(read(`${declarations}\nmodel; var unused; minimize result: ${expression};`));
}

/** By name: lower bound, start and upper bound. */
export function variablesOf(
  model: Model,
  values?: Readonly<Record<string, number>>,
): Record<string, number[]> {
  return Object.fromEntries(
    model.variables.map(({ name, lower, start, upper }) => [
      name,
      valuesAt(model, [lower, start, upper], values),
    ]),
  );
}

/** By name: lower bound, body and upper bound. */
export function constraintsOf(
  model: Model,
  values?: Readonly<Record<string, number>>,
): Record<string, number[]> {
  return Object.fromEntries(
    model.constraints.map(({ name, lower, body, upper }) => [
      name,
      valuesAt(model, [lower, body, upper], values),
    ]),
  );
}

/** The message with which the text is refused. */
export function refusal(text: string, settings?: AmplSettings): string {
  try {
    read(text, settings);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  return "it is accepted";
}
