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
    const { model } = expansion;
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

/** A result of the model `from`, in the order of the model `to`. What only `to` has is NaN. */
export function inOrderOf(to: Model, from: Model, result: Result): Result {
  const mapper = (listOf: (model: Model) => readonly Named[]): ((values: Float64Array) => Float64Array) => {
    const places = new Map(listOf(from).map(({ name }, i) => [name, i]));
    return (values) => Float64Array.from(listOf(to), ({ name }) => values[places.get(name)!] ?? NaN);
  };
  const [byVariable, byRow] = [
    mapper(({ variables }) => variables),
    mapper(({ constraints }) => constraints),
  ];
  return {
    ...result,
    variables: byVariable(result.variables),
    lowerMultipliers: byVariable(result.lowerMultipliers),
    upperMultipliers: byVariable(result.upperMultipliers),
    duals: byRow(result.duals),
    constraintScales: byRow(result.constraintScales),
    values: result.values && mapper(({ kept = [] }) => kept.flatMap(({ entries }) => entries))(result.values),
  };
}
