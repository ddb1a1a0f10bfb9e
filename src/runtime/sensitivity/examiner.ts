import { createNoise } from "../../diagnosis/point.ts";
import { createSubject } from "../../diagnosis/subject.ts";
import type { Model } from "../../model/model.ts";
import type { Options } from "../../model/options.ts";
import type { Solution } from "../../model/solution.ts";
import { voided } from "../backend.ts";
import type { BackSolveInstance } from "../memory/back-solves.ts";
import { ActiveSet } from "./active-set.ts";
import { Formulas } from "./formulas.ts";
import { CHECKING_SOLVES, type Derivatives, type TripInstance, type Verdict } from "./trip.ts";

/** A result on its trip. */
export interface Case {
  /** What the device is given. */
  readonly instance: BackSolveInstance;
  readonly set: ActiveSet;
  readonly isSpoiled: boolean;
}

/** A problem with other values or another batch keeps these. */
const made = new WeakMap<Derivatives, Formulas>();

/** A worker's part of sensitivities: the right-hand sides before the back-solves, and the derivatives after them. */
export class Examiner {
  private readonly formulas: Formulas;
  private readonly unknowns: number;
  private readonly probe: Float64Array;
  private readonly demands: Float64Array;

  /** `options` are those under which the results were found. */
  constructor(
    private readonly model: Model,
    private readonly options: Options,
    derivatives: Derivatives,
  ) {
    if (!made.has(derivatives))
      made.set(derivatives, new Formulas(model, derivatives.moved, derivatives.outputs));
    this.formulas = made.get(derivatives)!;
    this.unknowns = model.variables.length + model.constraints.length;
    this.probe = Float64Array.from({ length: this.unknowns }, createNoise());
    this.demands = new Float64Array((CHECKING_SOLVES + this.formulas.solves) * this.unknowns);
  }

  /** The instance's demands last until the next call. One that has nothing to solve is void. */
  pose({ number, parameters, start, scales, resumed }: TripInstance): Case {
    const result = { ...start, objectiveScale: scales[0], constraintScales: scales.subarray(1) } as Solution;
    const set = new ActiveSet(createSubject(this.model, this.options, parameters), result);
    if (resumed) set.resume(resumed);
    const demands = this.demands.fill(0);
    const instance = { number, parameters, start: set, sides: set.sides, demands };
    if (set.isOverdetermined)
      return { instance: { ...instance, ...voided(instance, set.variables.length) }, set, isSpoiled: false };

    demands.set(this.probe, this.unknowns);
    this.formulas.standAt(set, set.sides, parameters);
    this.formulas.writeDemands(demands.subarray(CHECKING_SOLVES * this.unknowns));
    // A derivative that does not exist must not pass for a singular matrix.
    const isSpoiled = !demands.every(Number.isFinite);
    if (isSpoiled) demands.fill(0);
    // An inactive row's dual stays zero. Asked of the device, it would be a quotient beyond a GPU's range.
    for (let k = set.variables.length; k < this.unknowns; k++)
      for (let cell = k; set.sides[k] === 0 && cell < demands.length; cell += this.unknowns)
        demands[cell] = 0;
    return { instance, set, isSpoiled };
  }

  conclude({ set, isSpoiled }: Case, answer: Solution): Verdict {
    const solved = answer.status === "optimal" && !isSpoiled ? answer.backSolves : undefined;
    this.formulas.standAt(set, set.sides, set.subject.parameters);
    const { isExact = true, weak } = solved ? set.correct(solved) : {};
    const sensitivities = this.formulas.derivatives(solved?.subarray(CHECKING_SOLVES * this.unknowns));
    return { sensitivities, weak, isSingular: !solved && !isSpoiled, next: isExact ? undefined : set.state };
  }
}
