import type { Options } from "../../model/options.ts";
import { isSolved } from "../../model/solution.ts";
import type { Backend, Job } from "../../runtime/backend.ts";
import {
  CHECKING_SOLVES,
  type TripInstance,
  type TripSolution,
  type Verdict,
} from "../../runtime/sensitivity/trip.ts";
import type { Problem, Result, SensitivityFlag } from "../types.ts";

/** The user's options that say what the problem is. The others are of an iteration that does not run. */
const CARRIED_OPTIONS = ["obj_scaling_factor", "nlp_lower_bound_inf", "nlp_upper_bound_inf"];

/** Each takes one step towards the exact solution. Most need just one. */
const MOST_TRIPS = 5;
const TRIP = { ms: 500, cells: 2 ** 21 };

const WARNINGS: Readonly<Record<SensitivityFlag, string>> = {
  "weakly-active": "is weakly active, so they hold in one direction at most",
  singular: "the KKT matrix is singular, as the solution or its duals are not unique",
  rough: "no exact solution was found near this one; a lower tol may help",
  "not-finite": "some derivative by a parameter does not exist here",
};

interface Case {
  readonly place: number;
  readonly resumed?: Float64Array;
}

/** A problem with other values or another batch keeps these. */
const made = new WeakMap<object, Job["compiled"]>();

/** Adds the problem's sensitivities to results. Their solutions go back to the device, to be factored once more. */
export class Differentiator {
  private readonly compiled: Job["compiled"];
  private readonly options: Options;
  private readonly unknowns: number;
  private lastTrip = -Infinity;

  constructor(private readonly problem: Problem) {
    const { model, options, sensitivity } = problem;
    if (!made.has(sensitivity!)) {
      const moved = sensitivity!.parameters.map(({ index }) => index);
      const outputs = sensitivity!.outputs.map(({ value }) => value);
      const backSolves = CHECKING_SOLVES + Math.min(moved.length, outputs.length);
      made.set(sensitivity!, { ...problem.compiled, backSolves, derivatives: { moved, outputs } });
    }
    this.compiled = made.get(sensitivity!)!;
    const carried = Object.entries(options).filter(([name]) => CARRIED_OPTIONS.includes(name));
    this.options = {
      ...Object.fromEntries(carried),
      warm_start_init_point: "yes",
      warm_start_mult_init_max: 0,
    };
    this.unknowns = model.variables.length + model.constraints.length;
  }

  /** Results wait for others, as each trip to the device has a cost of its own, but not for long nor in great numbers. */
  wantsMore(waiting: number): boolean {
    return waiting * this.unknowns < TRIP.cells && performance.now() < this.lastTrip + TRIP.ms;
  }

  /** The same results in the same order, added to. Gives nothing if the signal comes first. */
  async differentiate(results: readonly Result[], backend: Backend, signal?: AbortSignal): Promise<Result[]> {
    const { compiled, options, problem } = this;
    const finished = [...results];
    const open = results.flatMap(({ status }, place): Case[] => (isSolved(status) ? [{ place }] : []));
    for (let trip = 1; open.length > 0 && !signal?.aborted; trip++) {
      const sent = open.splice(0);
      const at = (number: number): TripInstance =>
        this.instanceOf(number, results[sent[number].place], sent[number].resumed);
      const instances = { count: sent.length, at };
      for await (const event of backend.solve({
        compiled,
        options,
        solvedUnder: problem.options,
        instances,
        signal,
      })) {
        if (event.kind !== "solutions") continue;
        for (const { instance, verdict } of event.solutions as readonly TripSolution[]) {
          const { place } = sent[instance];
          if (verdict.next && trip < MOST_TRIPS) open.push({ place, resumed: verdict.next });
          else finished[place] = this.conclude(results[place], verdict);
        }
      }
    }
    this.lastTrip = performance.now();
    return signal?.aborted ? [] : finished;
  }

  private instanceOf(number: number, result: Result, resumed?: Float64Array): TripInstance {
    const { parameters } = this.problem.instances.at(result.instance);
    const scales = new Float64Array(1 + result.constraintScales.length);
    scales[0] = result.objectiveScale;
    scales.set(result.constraintScales, 1);
    return { number, parameters, start: result, scales, resumed };
  }

  private conclude(result: Result, { sensitivities, weak, isSingular, next }: Verdict): Result {
    let flag: SensitivityFlag | undefined;
    if (weak !== undefined) flag = "weakly-active";
    else if (next) flag = "rough";
    else if (isSingular) flag = "singular";
    else if (!sensitivities.every(Number.isFinite)) flag = "not-finite";
    if (!flag) return Object.assign(result, { sensitivities });
    const warning = `The sensitivities are in doubt: ${weak === undefined ? "" : `${this.boundName(weak)} `}${WARNINGS[flag]}.`;
    return { ...result, sensitivities, sensitivityFlag: flag, warnings: [...result.warnings, warning] };
  }

  private boundName(k: number): string {
    const { variables, constraints } = this.problem.model;
    return k < variables.length ? `a bound of ${variables[k].name}` : constraints[k - variables.length].name;
  }
}
