import { CODES } from "../../generated/layout.ts";
import { createEvaluator, NO_VARIABLES, type Evaluator } from "../../model/evaluate.ts";
import { Graph, type Expr } from "../../model/expression.ts";
import { memoize, parametersIn } from "../../model/memo.ts";
import { firstMultipliers, type Model } from "../../model/model.ts";
import type { Instance } from "../backend.ts";
import { firstTimeLimit, optionValue, type Options } from "../../model/options.ts";
import { BRANCHES, STATUSES, type Branch, type Solution } from "../../model/solution.ts";
import { decodeBackSolves, encodeDemands, heldBounds, type BackSolveInstance } from "./back-solves.ts";
import { userScalesUnder } from "../../model/user-scaling.ts";
import { inputRecord, outputRecord, type Form, type RecordLayout } from "./records.ts";

export function inputCells(compiled: Form): number {
  return inputRecord(compiled).cells;
}

export function outputCells(compiled: Form): number {
  return outputRecord(compiled).cells;
}

/** An instance with its variables' bounds, which instances with the same ones share. It is enough to read an output record. */
export interface Bounded {
  readonly instance: Instance;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** An instance with its numbers. */
export interface Prepared extends Bounded {
  readonly start: Float64Array;
  readonly coefficients: Float64Array;
  /** The bounds of the variables, then of the device's rows. */
  readonly allBounds: Sides;
  /** All of an input record that the bounds decide, unless no instance can be started within them. */
  readonly blank: Float64Array | undefined;
}

type Sides = Pick<Bounded, "lower" | "upper">;

/** Where a solution's arrays go. */
export type SolutionArrays = Pick<
  Solution,
  "variables" | "duals" | "lowerMultipliers" | "upperMultipliers" | "constraintScales"
>;

export function solutionArrays({ variables, constraints }: Model): SolutionArrays {
  const forEach = ({ length }: readonly unknown[]): Float64Array => new Float64Array(length);
  return {
    variables: forEach(variables),
    duals: forEach(constraints),
    lowerMultipliers: forEach(variables),
    upperMultipliers: forEach(variables),
    constraintScales: forEach(constraints),
  };
}

/** The lower bounds of some variables or rows, then their upper ones. */
interface BoundsEvaluator {
  readonly evaluate: Evaluator;
  readonly parameters: readonly number[];
}

function boundsEvaluator(bounded: readonly { lower: Expr; upper: Expr }[]): BoundsEvaluator {
  const sides = [bounded.map(({ lower }) => lower), bounded.map(({ upper }) => upper)].flat();
  return { evaluate: createEvaluator(sides), parameters: parametersIn(sides) };
}

interface Evaluators {
  /** The start, then the coefficients. */
  readonly data: Evaluator;
  readonly variableBounds: BoundsEvaluator;
  /** Of the variables, then the device's rows. */
  readonly allBounds: BoundsEvaluator;
  readonly objective: Evaluator;
  /** Made for the first warm start. */
  multipliers?: Evaluator;
}

const evaluators = new WeakMap<Form["functions"], Evaluators>();

function evaluatorsOf(compiled: Form): Evaluators {
  if (!evaluators.has(compiled.functions)) {
    const { variables, constraints, objective } = compiled.model;
    evaluators.set(compiled.functions, {
      data: createEvaluator(variables.map(({ start }) => start).concat(compiled.functions.coefficients)),
      variableBounds: boundsEvaluator(variables),
      allBounds: boundsEvaluator([
        ...variables,
        ...compiled.rowConstraints.map((index) => constraints[index]),
      ]),
      objective: createEvaluator(objective ? [objective.body] : []),
    });
  }
  return evaluators.get(compiled.functions)!;
}

function multiplierEvaluator(model: Model): Evaluator {
  const graph = new Graph();
  return createEvaluator(
    firstMultipliers(model).map((value) => (typeof value === "number" ? graph.constant(value) : value)),
  );
}

/** Turns instances into input records, and output records into solutions. */
export class QueueCodec {
  private readonly variables: number;
  private readonly rows: number;
  private readonly sense: number;
  private readonly variableBoundsAt: (parameters: Float64Array) => Sides;
  private readonly allBoundsAt: (parameters: Float64Array) => Sides & Pick<Prepared, "blank">;
  private multipliers?: Float64Array;
  private readonly data: Float64Array;
  private readonly blank: Float64Array;
  private readonly input: RecordLayout<"in">;
  private readonly output: RecordLayout<"out">;

  constructor(
    private readonly compiled: Form,
    private readonly options: Options,
  ) {
    this.variables = compiled.model.variables.length;
    this.rows = compiled.model.constraints.length;
    this.sense = compiled.model.objective?.sense === "maximize" ? -1 : 1;
    this.data = new Float64Array(this.variables + compiled.functions.coefficients.length);
    this.input = inputRecord(compiled);
    this.output = outputRecord(compiled);
    this.blank = new Float64Array(this.input.cells);
    const { variableBounds, allBounds } = evaluatorsOf(compiled);
    this.variableBoundsAt = memoize(variableBounds.parameters, (parameters) =>
      this.sidesOf(variableBounds.evaluate(NO_VARIABLES, parameters)),
    );
    const all = new Float64Array(2 * (this.variables + this.rows));
    this.allBoundsAt = memoize(allBounds.parameters, (parameters) => {
      const { lower, upper } = this.sidesOf(allBounds.evaluate(NO_VARIABLES, parameters, all));
      return { lower, upper, blank: this.encodeBounds(lower, upper) };
    });
  }

  private option(name: string): number {
    return Number(optionValue(this.options, name));
  }

  /** All but the variables' own bounds lasts until the next call. */
  prepare(instance: Instance): Prepared {
    const data = evaluatorsOf(this.compiled).data(NO_VARIABLES, instance.parameters, this.data);
    const bounds = this.allBoundsAt(instance.parameters);
    const { lower, upper } = this.variableBoundsAt(instance.parameters);
    const blank = this.compiled.backSolves
      ? this.encodeBounds(...heldBounds(this.compiled, instance as BackSolveInstance, bounds))
      : bounds.blank;
    const start = instance.start?.variables ?? data.subarray(0, this.variables);
    return {
      instance,
      start,
      lower,
      upper,
      coefficients: data.subarray(this.variables),
      allBounds: bounds,
      blank,
    };
  }

  /** For an instance that was prepared elsewhere. */
  recall(instance: Instance): Bounded {
    const { lower, upper } = this.variableBoundsAt(instance.parameters);
    return { instance, lower, upper };
  }

  private sidesOf(sides: Float64Array): Sides {
    const lower = sides.subarray(0, sides.length / 2);
    const upper = sides.subarray(sides.length / 2);
    const least = Math.max(this.option("nlp_lower_bound_inf"), -CODES.HUGE / 2);
    const most = Math.min(this.option("nlp_upper_bound_inf"), CODES.HUGE / 2);
    for (let i = 0; i < lower.length; i++) {
      if (lower[i] === upper[i]) continue;
      if (lower[i] <= least) lower[i] = -Infinity;
      if (upper[i] >= most) upper[i] = Infinity;
    }
    return { lower, upper };
  }

  /** Fills `record`. Returns false for an instance that cannot be started. */
  encode({ instance, start, coefficients, blank }: Prepared, record: Float64Array): boolean {
    const { inX, inIsFixed, inZ, inY, inCoefficients, inDemands } = this.input.at;
    if (!blank) return false;
    record.set(blank);
    for (let i = 0; i < this.variables; i++) {
      if (!Number.isFinite(start[i])) return false;
      if (record[inIsFixed + i] === 0) record[inX + i] = start[i];
    }
    record.set(coefficients, inCoefficients);
    const scales = userScalesUnder(this.compiled.model, this.options);
    if (scales) this.encodeScales(scales(instance.parameters), record);
    if (this.compiled.backSolves)
      encodeDemands(
        this.compiled,
        this.sense,
        (instance as BackSolveInstance).demands,
        record.subarray(inDemands),
      );
    if (this.options.warm_start_init_point === "yes")
      this.encodeMultipliers(instance, record.subarray(inZ), record.subarray(inY));
    return true;
  }

  private encodeBounds(lower: Float64Array, upper: Float64Array): Prepared["blank"] {
    const { variables, rows } = this;
    const { slacks, boundTables } = this.compiled;
    let [fixed, equalities] = [0, 0];
    for (let i = 0; i < variables + rows; i++) {
      if (!(lower[i] <= upper[i] && lower[i] < Infinity && upper[i] > -Infinity)) return undefined;
      if (lower[i] === upper[i] && i < variables) fixed++;
      else if (lower[i] === upper[i]) equalities++;
    }
    // Like IPOPT, frees fixed variables between relaxed bounds where too few others are left.
    const isShort = fixed < variables && variables - fixed < equalities;
    const relaxesFixed = isShort || this.options.fixed_variable_treatment === "relax_bounds";
    if (isShort && variables < equalities) return undefined;

    const record = this.blank.fill(0);
    const primals = variables + slacks;
    const { at } = this.input;
    let [freePrimals, presentBounds] = [0, 0];
    const [relaxation, widest] = [this.option("bound_relax_factor"), this.option("constr_viol_tol")];
    for (let i = 0; i < primals; i++) {
      const isFixed = lower[i] === upper[i] && !(relaxesFixed && i < variables);
      record[at.inX + i] = isFixed ? lower[i] : 0;
      record[at.inIsFixed + i] = isFixed ? 1 : 0;
      if (!isFixed) freePrimals++;
      for (let bound = boundTables.boundStart[i]; bound < boundTables.boundStart[i + 1]; bound++) {
        const isUpper = (boundTables.boundOwner[bound] & 1) === 1;
        const limit = isUpper ? upper[i] : lower[i];
        const isPresent = !isFixed && Number.isFinite(limit);
        const margin = Math.min(widest, relaxation * Math.max(1, Math.abs(limit)));
        record[at.inLimit + bound] = isPresent ? limit + (isUpper ? margin : -margin) : CODES.HUGE;
        if (isPresent) presentBounds++;
      }
    }
    record[at.inFreeVariables] = relaxesFixed ? variables : variables - fixed;
    record[at.inEqualities] = equalities;
    record[at.inFreePrimals] = freePrimals;
    record[at.inPresentBounds] = presentBounds;
    record.set(lower.subarray(primals), at.inRightSide + slacks);
    return record;
  }

  private encodeScales(scales: Float64Array, record: Float64Array): void {
    const { inVariableScale, inRowScale, inObjectiveScale } = this.input.at;
    record.set(scales.subarray(0, this.variables), inVariableScale);
    this.compiled.rowConstraints.forEach(
      (index, row) => (record[inRowScale + row] = scales[this.variables + index]),
    );
    record[inObjectiveScale] = scales[this.variables + this.rows];
  }

  private encodeMultipliers({ start, parameters }: Instance, z: Float64Array, y: Float64Array): void {
    const { model, rowConstraints, boundTables } = this.compiled;
    const evaluate = (evaluatorsOf(this.compiled).multipliers ??= multiplierEvaluator(model));
    const own = (this.multipliers = evaluate(NO_VARIABLES, parameters, this.multipliers));
    if (start?.duals) own.set(start.duals);
    if (start?.lowerMultipliers) own.set(start.lowerMultipliers, this.rows);
    if (start?.upperMultipliers) own.set(start.upperMultipliers, this.rows + this.variables);
    for (let row = 0; row < this.rows; row++) y[row] = -this.sense * own[rowConstraints[row]];
    for (let bound = 0; bound < boundTables.boundStart[this.variables]; bound++) {
      const i = boundTables.boundOwner[bound] >> 1;
      const isUpper = (boundTables.boundOwner[bound] & 1) === 1;
      z[bound] = this.sense * (isUpper ? -own[this.rows + this.variables + i] : own[this.rows + i]);
    }
  }

  /** `arrays` may have served for another of this codec's solutions. */
  decode(
    prepared: Bounded,
    record: Float64Array,
    arrays: SolutionArrays = solutionArrays(this.compiled.model),
  ): Solution {
    const { variables, duals, lowerMultipliers, upperMultipliers, constraintScales } = arrays;
    const { variables: count, rows } = this;
    const { rowConstraints, boundTables } = this.compiled;
    const { instance, lower, upper } = prepared;
    const { at } = this.output;
    const status = STATUSES[record[at.outStatus]];
    const objectiveScale = record[at.outObjectiveScale];
    variables.set(record.subarray(at.outX, at.outX + count));
    if (status !== "evaluation-error" && this.options.honor_original_bounds !== "no") {
      for (let i = 0; i < count; i++) variables[i] = Math.max(lower[i], Math.min(variables[i], upper[i]));
    }

    const unscale = this.sense / objectiveScale;
    for (let row = 0; row < rows; row++) {
      constraintScales[rowConstraints[row]] = record[at.outRowScale + row];
      duals[rowConstraints[row]] = 0 - record[at.outY + row] * record[at.outRowScale + row] * unscale;
    }
    for (let bound = 0; bound < boundTables.boundStart[count]; bound++) {
      const owner = boundTables.boundOwner[bound];
      const value = record[at.outZ + bound] * unscale;
      if (owner & 1) upperMultipliers[owner >> 1] = 0 - value;
      else lowerMultipliers[owner >> 1] = value;
    }
    const objective = this.objectiveAt(variables, instance);
    const branches = {} as Record<Branch, number>;
    for (let i = 0; i < BRANCHES.length; i++) branches[BRANCHES[i]] = record[at.outBranchCounts + i];
    const solution = {
      instance: instance.number,
      status,
      objective,
      iterations: record[at.outIterations],
      branches,
      variables,
      duals,
      lowerMultipliers,
      upperMultipliers,
      regularization: record[at.outDeltaX],
      objectiveScale,
      constraintScales,
    };
    if (this.compiled.backSolves)
      return {
        ...solution,
        backSolves: decodeBackSolves(this.compiled, this.sense, record.subarray(at.outBackSolves)),
      };
    const isLate = status === "iteration-limit" && record[at.outIsLate] !== 0;
    return isLate ? { ...solution, timeLimit: firstTimeLimit(this.options) } : solution;
  }

  /** The solution of an instance that `encode` turned down. */
  refuse(prepared: Prepared): Solution {
    const record = new Float64Array(this.output.cells);
    record[this.output.at.outStatus] = CODES.STATUS_INVALID_MODEL;
    record[this.output.at.outObjectiveScale] = 1;
    const solution = this.decode(prepared, record);
    return {
      ...solution,
      objective: NaN,
      variables: prepared.start.slice(),
      constraintScales: solution.constraintScales.fill(1),
    };
  }

  private objectiveAt(variables: Float64Array, instance: Instance): number {
    return evaluatorsOf(this.compiled).objective(variables, instance.parameters).at(0) ?? 0;
  }
}
