// The records of the device's queue, as shaders/phases/queue.wgsl reads and writes them. All cells are reals.
//   input:  4 counts, x and isFixed for each primal, limit and z for each bound,
//           rightSide and y for each row, the coefficients
//   output: ticket, status, iterations, objectiveScale, δx, the branch counts,
//           the variables, y and rowScale for each row, z for each bound
import type { CompiledModel } from "../../compiler/compile.ts";
import { CODES } from "../../generated/layout.ts";
import { createEvaluator, NO_VARIABLES, type Evaluator } from "../../model/evaluate.ts";
import { memoize, parametersIn } from "../../model/memo.ts";
import type { Instance } from "../backend.ts";
import { optionValue, type Options } from "../../model/options.ts";
import { BRANCHES, STATUSES, type Branch, type Solution } from "../../model/solution.ts";

const COUNT_CELLS = 4;
const SUMMARY_CELLS = 5 + BRANCHES.length;

/** Where the parts of an input record start. */
type InputParts = Readonly<Record<"fixedAt" | "boundsAt" | "rowsAt" | "coefficientsAt", number>>;

function inputParts({ model, slacks, bounds }: CompiledModel): InputParts {
  const primals = model.variables.length + slacks;
  const boundsAt = COUNT_CELLS + 2 * primals;
  const rowsAt = boundsAt + 2 * bounds;
  return {
    fixedAt: COUNT_CELLS + primals,
    boundsAt,
    rowsAt,
    coefficientsAt: rowsAt + 2 * model.constraints.length,
  };
}

export function inputCells(compiled: CompiledModel): number {
  return inputParts(compiled).coefficientsAt + compiled.functions.coefficients.length;
}

export function outputCells({ model, bounds }: CompiledModel): number {
  return SUMMARY_CELLS + model.variables.length + 2 * model.constraints.length + bounds;
}

/**
 * An instance with its numbers. `lower` and `upper` hold the variables, then the device's rows;
 * instances with the same bounds share them.
 */
export interface Prepared {
  readonly instance: Instance;
  readonly start: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly coefficients: Float64Array;
  /** All of an input record that the bounds decide, unless no instance can be started within them. */
  readonly blank: Float64Array | undefined;
}

type Bounds = Pick<Prepared, "lower" | "upper" | "blank">;

interface Evaluators {
  /** The start, then the coefficients. */
  readonly data: Evaluator;
  readonly bounds: Evaluator;
  readonly boundParameters: readonly number[];
  readonly objective: Evaluator;
}

const evaluators = new WeakMap<CompiledModel, Evaluators>();

function evaluatorsOf(compiled: CompiledModel): Evaluators {
  if (!evaluators.has(compiled)) {
    const { variables, constraints, objective } = compiled.model;
    const bounded = [...variables, ...compiled.rowConstraints.map((index) => constraints[index])];
    const sides = [bounded.map(({ lower }) => lower), bounded.map(({ upper }) => upper)].flat();
    evaluators.set(compiled, {
      data: createEvaluator(variables.map(({ start }) => start).concat(compiled.functions.coefficients)),
      bounds: createEvaluator(sides),
      boundParameters: parametersIn(sides),
      objective: createEvaluator(objective ? [objective.body] : []),
    });
  }
  return evaluators.get(compiled)!;
}

/** Turns instances into input records, and output records into solutions. */
export class QueueCodec {
  private readonly variables: number;
  private readonly rows: number;
  private readonly sense: number;
  private readonly boundsAt: (parameters: Float64Array) => Bounds;
  private readonly data: Float64Array;
  private readonly blank: Float64Array;
  private readonly parts: InputParts;

  constructor(
    private readonly compiled: CompiledModel,
    private readonly options: Options,
  ) {
    this.variables = compiled.model.variables.length;
    this.rows = compiled.model.constraints.length;
    this.sense = compiled.model.objective?.sense === "maximize" ? -1 : 1;
    this.data = new Float64Array(this.variables + compiled.functions.coefficients.length);
    this.blank = new Float64Array(inputCells(compiled));
    this.parts = inputParts(compiled);
    this.boundsAt = memoize(evaluatorsOf(compiled).boundParameters, (parameters) =>
      this.evaluateBounds(parameters),
    );
  }

  private option(name: string): number {
    return Number(optionValue(this.options, name));
  }

  /** The start, the coefficients and the blank record last until the next call. */
  prepare(instance: Instance): Prepared {
    const data = evaluatorsOf(this.compiled).data(NO_VARIABLES, instance.parameters, this.data);
    const { lower, upper, blank } = this.boundsAt(instance.parameters);
    const start = instance.start?.variables ?? data.subarray(0, this.variables);
    return { instance, start, lower, upper, coefficients: data.subarray(this.variables), blank };
  }

  private evaluateBounds(parameters: Float64Array): Bounds {
    const sides = evaluatorsOf(this.compiled).bounds(NO_VARIABLES, parameters);
    const lower = sides.subarray(0, sides.length / 2);
    const upper = sides.subarray(sides.length / 2);
    const least = Math.max(this.option("nlp_lower_bound_inf"), -CODES.HUGE / 2);
    const most = Math.min(this.option("nlp_upper_bound_inf"), CODES.HUGE / 2);
    for (let i = 0; i < lower.length; i++) {
      if (lower[i] === upper[i]) continue;
      if (lower[i] <= least) lower[i] = -Infinity;
      if (upper[i] >= most) upper[i] = Infinity;
    }
    return { lower, upper, blank: this.encodeBounds(lower, upper) };
  }

  /** Fills `record`. Returns false for an instance that cannot be started. */
  encode({ instance, start, coefficients, blank }: Prepared, record: Float64Array): boolean {
    const { variables, rows } = this;
    const { fixedAt, boundsAt, rowsAt, coefficientsAt } = this.parts;
    if (!blank) return false;
    record.set(blank);
    for (let i = 0; i < variables; i++) {
      if (!Number.isFinite(start[i])) return false;
      if (record[fixedAt + i] === 0) record[COUNT_CELLS + i] = start[i];
    }
    record.set(coefficients, coefficientsAt);
    if (this.options.warm_start_init_point === "yes")
      this.encodeMultipliers(
        instance,
        record.subarray(boundsAt + this.compiled.bounds),
        record.subarray(rowsAt + rows),
      );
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
    const { fixedAt, boundsAt, rowsAt } = this.parts;
    let [freePrimals, presentBounds] = [0, 0];
    const [relaxation, widest] = [this.option("bound_relax_factor"), this.option("constr_viol_tol")];
    for (let i = 0; i < primals; i++) {
      const isFixed = lower[i] === upper[i] && !(relaxesFixed && i < variables);
      record[COUNT_CELLS + i] = isFixed ? lower[i] : 0;
      record[fixedAt + i] = isFixed ? 1 : 0;
      if (!isFixed) freePrimals++;
      for (let bound = boundTables.boundStart[i]; bound < boundTables.boundStart[i + 1]; bound++) {
        const isUpper = (boundTables.boundOwner[bound] & 1) === 1;
        const limit = isUpper ? upper[i] : lower[i];
        const isPresent = !isFixed && Number.isFinite(limit);
        const margin = Math.min(widest, relaxation * Math.max(1, Math.abs(limit)));
        record[boundsAt + bound] = isPresent ? limit + (isUpper ? margin : -margin) : CODES.HUGE;
        if (isPresent) presentBounds++;
      }
    }
    record.set([relaxesFixed ? variables : variables - fixed, equalities, freePrimals, presentBounds]);
    record.set(lower.subarray(primals), rowsAt + slacks);
    return record;
  }

  private encodeMultipliers({ start }: Instance, z: Float64Array, y: Float64Array): void {
    const { model, rowConstraints, boundTables } = this.compiled;
    rowConstraints.forEach((index, row) => {
      y[row] = -this.sense * (start?.duals?.[index] ?? model.constraints[index].dual ?? 0);
    });
    for (let bound = 0; bound < boundTables.boundStart[this.variables]; bound++) {
      const i = boundTables.boundOwner[bound] >> 1;
      const { lowerMultiplier = 0, upperMultiplier = 0 } = model.variables[i];
      const isUpper = (boundTables.boundOwner[bound] & 1) === 1;
      const given = isUpper
        ? -(start?.upperMultipliers?.[i] ?? upperMultiplier)
        : (start?.lowerMultipliers?.[i] ?? lowerMultiplier);
      z[bound] = this.sense * given;
    }
  }

  decode(prepared: Prepared, record: Float64Array): Solution {
    const { variables: count, rows } = this;
    const { rowConstraints, boundTables } = this.compiled;
    const { instance, lower, upper } = prepared;
    const status = STATUSES[record[1]];
    const [iterations, objectiveScale, regularization] = [record[2], record[3], record[4]];
    const variables = record.slice(SUMMARY_CELLS, SUMMARY_CELLS + count);
    if (status !== "evaluation-error") {
      for (let i = 0; i < count; i++) variables[i] = Math.max(lower[i], Math.min(variables[i], upper[i]));
    }

    const unscale = this.sense / objectiveScale;
    const rowsAt = SUMMARY_CELLS + count;
    const duals = new Float64Array(rows);
    const constraintScales = new Float64Array(rows);
    for (let row = 0; row < rows; row++) {
      constraintScales[rowConstraints[row]] = record[rowsAt + rows + row];
      duals[rowConstraints[row]] = 0 - record[rowsAt + row] * record[rowsAt + rows + row] * unscale;
    }
    const lowerMultipliers = new Float64Array(count);
    const upperMultipliers = new Float64Array(count);
    for (let bound = 0; bound < boundTables.boundStart[count]; bound++) {
      const owner = boundTables.boundOwner[bound];
      const value = record[rowsAt + 2 * rows + bound] * unscale;
      if (owner & 1) upperMultipliers[owner >> 1] = 0 - value;
      else lowerMultipliers[owner >> 1] = value;
    }
    const objective = this.objectiveAt(variables, instance);
    const branches = {} as Record<Branch, number>;
    for (let i = 0; i < BRANCHES.length; i++) branches[BRANCHES[i]] = record[5 + i];
    return {
      instance: instance.number,
      status,
      objective,
      iterations,
      branches,
      variables,
      duals,
      lowerMultipliers,
      upperMultipliers,
      regularization,
      objectiveScale,
      constraintScales,
    };
  }

  /** The solution of an instance that `encode` turned down. */
  refuse(prepared: Prepared): Solution {
    const record = new Float64Array(outputCells(this.compiled));
    record.set([0, STATUSES.indexOf("invalid-model"), 0, 1]);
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
