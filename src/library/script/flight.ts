import { Session } from "../../language/ampl/script/session.ts";
import { createEvaluator, type Evaluator } from "../../model/evaluate.ts";
import type { Model } from "../../model/model.ts";
import { BRANCHES, type Branch } from "../../model/solution.ts";
import { InputError } from "../../model/source.ts";
import { problemAt } from "../instances.ts";
import type { Problem, Result } from "../types.ts";
import { CompiledPilot } from "./compiled-pilot.ts";
import { keptValues, type Transcript } from "./outputs.ts";
import { inOrderOf, keptNames, reordered, ReshapingPilot } from "./reshaping-pilot.ts";
import type { Pilot, Posed, SolveSummary, Step } from "./types.ts";

export const MOST_SOLVES = 100_000;
/** A `repeat` that never ends is found out sooner. */
export const MOST_REPEATED_SOLVES = 10_000;
/** Where the drawing's `view` has no `step`. */
const USUAL_DURATION = 0.1;

const clocks = new WeakMap<Model["drawings"], Evaluator>();

function durationOf({ drawings }: Model, variables: Float64Array, parameters: Float64Array): number {
  if (!clocks.has(drawings)) {
    const view = drawings.find(({ kind }) => kind === "view");
    clocks.set(drawings, createEvaluator(view?.items[0]?.attributes.step ?? []));
  }
  const [duration] = clocks.get(drawings)!(variables, parameters);
  return duration > 0 && duration < Infinity ? duration : USUAL_DURATION;
}

/** One instance on its way through its script. */
export class Flight {
  /** The solve that it waits for. */
  posed?: Posed;
  readonly solves: SolveSummary[] = [];
  /** Where the shape changes, each solve's kept values under their own names. */
  private readonly kept: { names: string[]; values: Float64Array }[] = [];
  private pilot?: Pilot;
  private last?: Step;
  private fault?: InputError;
  private isRechecked = false;

  constructor(
    private readonly problem: Problem,
    readonly number: number,
    private readonly transcript?: Transcript,
  ) {}

  /** Runs the script up to its next solve. It has ended if there is none. */
  advance(changes?: ReadonlyMap<number, number>): Posed | undefined {
    // AMPL too gives up a script at a problem that cannot be started.
    if (this.last?.status === "invalid-model") return undefined;
    try {
      const posed = (this.pilot ??= this.createPilot()).next(changes);
      const { repeat } = this.problem.model.script!;
      const most = repeat ? MOST_REPEATED_SOLVES : MOST_SOLVES;
      if (posed && this.solves.length === most)
        throw new InputError(`the script goes past the limit of ${most.toLocaleString("en")} solves`, repeat);
      return (this.posed = posed);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.fault = error;
      return undefined;
    }
  }

  /** `answer` itself becomes the step: V8 would give each spread copy a shape of its own, at many times the cost. */
  accept(answer: Result): Step {
    const { instance, options, reshaped } = this.posed!;
    const { model } = reshaped?.problem ?? this.problem;
    const values = keptValues(model, answer, instance.parameters);
    const own = reshaped && { ...answer, values };
    const result = own ? inOrderOf(this.problem.model, model, own) : Object.assign(answer, { values });
    const { status, objective, iterations } = result;
    if (own && values) this.kept.push({ names: keptNames(model), values });
    this.pilot!.accept(answer);
    this.posed = undefined;
    this.isRechecked ||= answer.rechecked;
    return (this.last = Object.assign(result, {
      step: this.solves.push({ status, objective, iterations, values: result.values }) - 1,
      time: this.last ? this.last.time + this.last.duration : 0,
      duration: durationOf(model, answer.variables, instance.parameters),
      posed: { instance, options, reshaped: reshaped && { ...reshaped, result: own } },
    }));
  }

  /** That of the last solve, unless the script has failed. */
  result(): Result {
    const { fault, solves, last } = this;
    const when = solves.length > 0 ? `after solve ${solves.length}` : "before any solve";
    const ending = {
      rechecked: this.isRechecked,
      printed: this.transcript?.printout,
      ...(fault && { status: "invalid-model" as const, objective: NaN, span: fault.span }),
      ...(fault && { message: `The script stopped ${when}: ${fault.message}.` }),
    };
    const result = { ...(last ?? this.blank()), ...ending, solves };
    if (!last?.posed.reshaped) return result;
    const { problem, result: own } = last.posed.reshaped;
    const names = keptNames(problem.model);
    const all = solves.map((solve, i) => ({
      ...solve,
      values: this.kept[i] && reordered(names, this.kept[i].names, this.kept[i].values),
    }));
    return {
      ...result,
      posed: { ...last.posed, reshaped: { problem, result: { ...own!, ...ending, solves: all } } },
    };
  }

  private createPilot(): Pilot {
    const { problem, transcript } = this;
    const { model, batch, options, instances } = problem;
    const { reading, optionsFor } = problem.commands!;
    const instance = instances.at(this.number);
    if (model.script!.reshapes)
      return new ReshapingPilot(
        problem,
        instance,
        new Session(reading, instance, instances.count, transcript),
      );
    const session = transcript && new Session(reading, instance, instances.count, transcript);
    return new CompiledPilot({ model, seed: batch.seed, options, optionsFor }, instance, session);
  }

  private blank(): Result {
    const { variables, constraints, kept } = this.problem.model;
    const none = ({ length }: readonly unknown[]): Float64Array => new Float64Array(length).fill(NaN);
    return {
      ...{ instance: this.number, status: "invalid-model", objective: NaN, iterations: 0 },
      branches: Object.fromEntries(BRANCHES.map((branch) => [branch, 0])) as Record<Branch, number>,
      ...{ variables: none(variables), lowerMultipliers: none(variables), upperMultipliers: none(variables) },
      ...{
        duals: none(constraints),
        constraintScales: none(constraints),
        regularization: 0,
        objectiveScale: 1,
      },
      ...{ message: "", warnings: [], backend: "cpu", rechecked: false },
      values: kept && none(kept.flatMap(({ entries }) => entries)),
    };
  }
}

/** The plain problem that stands at an instance's first solve. */
export function firstSolve(problem: Problem, instance: number): Problem {
  return problem.model.script
    ? problemAt(problem, { posed: new Flight(problem, instance).advance() })
    : problem;
}
