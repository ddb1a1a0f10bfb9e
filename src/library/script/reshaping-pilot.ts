/** Runs a script that changes the model's shape, and compiles the model anew for each solve. */
import { compileModel } from "../../compiler/compile.ts";
import type { Expansion, Session } from "../../language/ampl/script/session.ts";
import type { Model, Named } from "../../model/model.ts";
import { cellsOf } from "../../model/script.ts";
import type { Instance } from "../../runtime/backend.ts";
import type { Problem, Result } from "../types.ts";
import type { Pilot, Posed } from "./types.ts";

export class ReshapingPilot implements Pilot {
  private readonly solves: Iterator<Expansion, void>;
  private readonly parameters: Float64Array;
  private latest?: { expansion: Expansion; instance: Instance };

  constructor(
    private readonly problem: Problem,
    private readonly instance: Instance,
    private readonly session: Session,
  ) {
    this.parameters = instance.parameters.slice();
    session.begin();
    this.solves = session.solves();
  }

  next(changes?: ReadonlyMap<number, number>): Posed | undefined {
    const { problem, session } = this;
    for (const [index, value] of changes ?? []) this.parameters[index] = value;
    if (changes) session.setParameters(problem.model, this.parameters);
    const { value: expansion } = this.solves.next();
    if (!expansion) return void session.end();
    const model = { ...expansion.model, script: problem.model.script };
    const instance = {
      number: this.instance.number,
      parameters: Float64Array.from(model.parameters, ({ value }) => value),
    };
    const text = Object.entries(model.options).map(([name, value]) => `${name}="${value}"`);
    const options = problem.commands!.optionsFor(text.join(" "));
    const batch = { ...problem.batch, columns: new Map() };
    const own = {
      ...problem,
      model,
      compiled: compileModel(model),
      batch,
      options,
      instances: { count: 1, at: () => instance },
    };
    this.latest = { expansion, instance };
    return { instance, options, reshaped: { problem: own } };
  }

  accept(result: Result): void {
    const { expansion, instance } = this.latest!;
    this.session.load(expansion, {
      cells: cellsOf(expansion.model, result),
      parameters: instance.parameters,
    });
  }
}

function namesOf(list: readonly Named[]): string[] {
  return list.map(({ name }) => name);
}

export function keptNames({ kept = [] }: Model): string[] {
  return kept.flatMap(({ entries }) => namesOf(entries));
}

/** The values of the names `from`, in the order of the names `to`. What only `to` has is NaN. */
export function reordered(
  to: readonly string[],
  from: readonly string[],
  values: Float64Array,
): Float64Array {
  const places = new Map(from.map((name, i) => [name, i]));
  return Float64Array.from(to, (name) => values[places.get(name)!] ?? NaN);
}

export function inOrderOf(to: Model, from: Model, result: Result): Result {
  const mapped = (list: "variables" | "constraints", values: Float64Array): Float64Array =>
    reordered(namesOf(to[list]), namesOf(from[list]), values);
  return {
    ...result,
    variables: mapped("variables", result.variables),
    lowerMultipliers: mapped("variables", result.lowerMultipliers),
    upperMultipliers: mapped("variables", result.upperMultipliers),
    duals: mapped("constraints", result.duals),
    constraintScales: mapped("constraints", result.constraintScales),
    values: result.values && reordered(keptNames(to), keptNames(from), result.values),
  };
}
