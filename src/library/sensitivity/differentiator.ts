import type { CompiledModel } from "../../compiler/compile.ts";
import { createNoise } from "../../diagnosis/point.ts";
import { createSubject } from "../../diagnosis/subject.ts";
import type { Options } from "../../model/options.ts";
import { isSolved, type Solution } from "../../model/solution.ts";
import type { Backend } from "../../runtime/backend.ts";
import type { BackSolveInstance } from "../../runtime/memory/back-solves.ts";
import type { Problem, Result, SensitivityFlag } from "../types.ts";
import { ActiveSet } from "./active-set.ts";
import { Formulas } from "./formulas.ts";

/** Before the formulas' own: Newton's step, and a random right-hand side, which a singular matrix cannot meet. */
const CHECKING_SOLVES = 2;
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
  readonly result: Result;
  readonly set: ActiveSet;
  isSpoiled?: boolean;
}

/** A problem with other values or another batch keeps these. */
const made = new WeakMap<object, { formulas: Formulas; compiled: CompiledModel }>();

/** Adds the problem's sensitivities to results. Their solutions go back to the device, to be factored once more. */
export class Differentiator {
  private readonly formulas: Formulas;
  private readonly compiled: CompiledModel;
  private readonly options: Options;
  private readonly unknowns: number;
  private readonly probe: Float64Array;
  private lastTrip = -Infinity;

  constructor(private readonly problem: Problem) {
    const { model, options, sensitivity } = problem;
    if (!made.has(sensitivity!)) {
      const outputs = sensitivity!.outputs.map(({ value }) => value);
      const formulas = new Formulas(
        model,
        sensitivity!.parameters.map(({ index }) => index),
        outputs,
      );
      made.set(sensitivity!, {
        formulas,
        compiled: { ...problem.compiled, backSolves: CHECKING_SOLVES + formulas.solves },
      });
    }
    ({ formulas: this.formulas, compiled: this.compiled } = made.get(sensitivity!)!);
    const carried = Object.entries(options).filter(([name]) => CARRIED_OPTIONS.includes(name));
    this.options = {
      ...Object.fromEntries(carried),
      warm_start_init_point: "yes",
      warm_start_mult_init_max: 0,
    };
    this.unknowns = model.variables.length + model.constraints.length;
    this.probe = Float64Array.from({ length: this.unknowns }, createNoise());
  }

  /** Results wait for others, as each trip to the device has a cost of its own, but not for long nor in great numbers. */
  wantsMore(waiting: number): boolean {
    return waiting * this.unknowns < TRIP.cells && performance.now() < this.lastTrip + TRIP.ms;
  }

  /** The same results in the same order. Gives nothing if the signal comes first. */
  async differentiate(results: readonly Result[], backend: Backend, signal?: AbortSignal): Promise<Result[]> {
    const { compiled, options, problem } = this;
    const finished = [...results];
    const open = results.flatMap((result, place): Case[] => {
      if (!isSolved(result.status)) return [];
      const { parameters } = problem.instances.at(result.instance);
      return [
        {
          place,
          result,
          set: new ActiveSet(createSubject(problem.model, problem.options, parameters), result),
        },
      ];
    });
    for (let trip = 1; open.length > 0 && !signal?.aborted; trip++) {
      const sent = open.filter(({ set }) => !set.isOverdetermined);
      const hear = (one: Case, answer?: Solution): void => {
        const result = this.conclude(one, answer, trip === MOST_TRIPS);
        if (result) finished[one.place] = result;
        else open.push(one);
      };
      for (const one of open.splice(0)) if (one.set.isOverdetermined) hear(one);
      const instances = { count: sent.length, at: (number: number) => this.instanceOf(number, sent[number]) };
      for await (const event of sent.length > 0
        ? backend.solve({ compiled, options, instances, signal })
        : []) {
        if (event.kind === "solutions")
          for (const answer of event.solutions) hear(sent[answer.instance], answer);
      }
    }
    this.lastTrip = performance.now();
    return signal?.aborted ? [] : finished;
  }

  private instanceOf(number: number, one: Case): BackSolveInstance {
    const { set } = one;
    const demands = new Float64Array(this.compiled.backSolves! * this.unknowns);
    demands.set(this.probe, this.unknowns);
    this.formulas.standAt(set, set.sides, set.subject.parameters);
    this.formulas.writeDemands(demands.subarray(CHECKING_SOLVES * this.unknowns));
    // A derivative that does not exist must not pass for a singular matrix.
    one.isSpoiled = !demands.every(Number.isFinite);
    if (one.isSpoiled) demands.fill(0);
    // An inactive row's dual stays zero. Asked of the device, it would be a quotient beyond a GPU's range.
    for (let k = set.variables.length; k < this.unknowns; k++)
      for (let cell = k; set.sides[k] === 0 && cell < demands.length; cell += this.unknowns)
        demands[cell] = 0;
    return { number, parameters: set.subject.parameters, start: set, sides: set.sides, demands };
  }

  /** Gives nothing if the case needs another trip, from a better point. */
  private conclude(
    { result, set, isSpoiled }: Case,
    answer: Solution | undefined,
    isLast: boolean,
  ): Result | undefined {
    const solved = answer?.status === "optimal" && !isSpoiled ? answer.backSolves : undefined;
    this.formulas.standAt(set, set.sides, set.subject.parameters);
    const { isExact = true, weak } = solved ? set.correct(solved) : {};
    if (!isExact && !isLast) return undefined;
    const sensitivities = this.formulas.derivatives(solved?.subarray(CHECKING_SOLVES * this.unknowns));

    let flag: SensitivityFlag | undefined;
    if (weak !== undefined) flag = "weakly-active";
    else if (!isExact) flag = "rough";
    else if (!solved && !isSpoiled) flag = "singular";
    else if (!sensitivities.every(Number.isFinite)) flag = "not-finite";
    if (!flag) return { ...result, sensitivities };
    const warning = `The sensitivities are in doubt: ${weak === undefined ? "" : `${this.boundName(weak)} `}${WARNINGS[flag]}.`;
    return { ...result, sensitivities, sensitivityFlag: flag, warnings: [...result.warnings, warning] };
  }

  private boundName(k: number): string {
    const { variables, constraints } = this.problem.model;
    return k < variables.length ? `a bound of ${variables[k].name}` : constraints[k - variables.length].name;
  }
}
