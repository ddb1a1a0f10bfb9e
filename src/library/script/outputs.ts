/** What a result holds beyond the solver's answer: kept values, and what the commands print. */
import { Session, type Listener } from "../../language/ampl/script/session.ts";
import { createEvaluator, type Evaluator } from "../../model/evaluate.ts";
import type { Model } from "../../model/model.ts";
import { cellLayout, cellsOf } from "../../model/script.ts";
import { describeDiagnostic, type Diagnostic } from "../../model/source.ts";
import type { Problem, Result, SolveSettings } from "../types.ts";
import type { Printout } from "./types.ts";

const MOST_WARNINGS = 20;

const keepers = new WeakMap<object, { evaluate: Evaluator; cells: Float64Array }>();

/** One for each entry of the model's `kept`, in order. */
export function keptValues(model: Model, result: Result, parameters: Float64Array): Float64Array | undefined {
  const { kept } = model;
  if (!kept) return undefined;
  if (!keepers.has(kept)) {
    const evaluate = createEvaluator(kept.flatMap(({ entries }) => entries.map(({ value }) => value)));
    keepers.set(kept, { evaluate, cells: new Float64Array(cellLayout(model).count) });
  }
  const { evaluate, cells } = keepers.get(kept)!;
  return evaluate(cellsOf(model, result, cells), parameters);
}

export class Transcript implements Listener {
  private text = "";
  private readonly warnings = new Map<string, Diagnostic>();

  constructor(private readonly onText?: (text: string) => void) {}

  get printout(): Printout {
    return { text: this.text, warnings: [...this.warnings.values()] };
  }

  write(text: string): void {
    this.text += text;
    this.onText?.(text);
  }

  warn(warning: Diagnostic): void {
    if (this.warnings.size < MOST_WARNINGS) this.warnings.set(describeDiagnostic(warning), warning);
  }
}

export function printsFor(
  { commands, instances }: Problem,
  { print }: SolveSettings,
  instance: number,
): boolean {
  return commands?.reading.prints === true && (print?.(instance) ?? instances.count === 1);
}

/** What the commands print for a result of a model that has no script. */
export function printoutOf({ commands, instances, model }: Problem, result: Result): Printout {
  const transcript = new Transcript();
  if (!commands?.reading.prints || result.status === "invalid-model") return transcript.printout;
  const instance = instances.at(result.instance);
  const session = new Session(commands.reading, instance, instances.count, transcript);
  session.attempt(() => {
    session.begin();
    session.loadCompiled({ cells: cellsOf(model, result), parameters: instance.parameters });
    session.end();
  });
  return transcript.printout;
}

/** Adds them to `result` itself. */
export function withOutputs(problem: Problem, settings: SolveSettings, result: Result): Result {
  const { model, instances } = problem;
  const values = model.kept && keptValues(model, result, instances.at(result.instance).parameters);
  const printed = printsFor(problem, settings, result.instance) ? printoutOf(problem, result) : undefined;
  return values || printed ? Object.assign(result, { values, printed }) : result;
}
