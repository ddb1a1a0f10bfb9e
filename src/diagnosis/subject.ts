import { createEvaluator, NO_VARIABLES, type Evaluator } from "../model/evaluate.ts";
import { Graph, postOrder, type Expr } from "../model/expression.ts";
import { memoize, parametersIn } from "../model/memo.ts";
import type { Model } from "../model/model.ts";
import { optionValue, type Options } from "../model/options.ts";
import { userScalesUnder } from "../model/user-scaling.ts";
import { Tape } from "./tape.ts";

const MOST_SENTINELS = 8;

/** What the host prepares once for each model. */
interface Shared {
  /** The constraints' bodies, then the objective, which is 0 where the model has none. */
  readonly functions: readonly Expr[];
  readonly tape: Tape;
  /** The variables that no function holds, fixed ones aside. */
  readonly unused: readonly number[];
  /** A few equalities from all over the model. They show cheaply that a step has left the feasible set. */
  readonly sentinels: { readonly rows: readonly number[]; readonly evaluate: Evaluator };
  readonly scratch: Scratch;
}

interface Prepared extends Shared {
  readonly evaluateStart: Evaluator;
  /** The lower bounds of the variables and the constraints, then the upper ones. */
  readonly evaluateLimits: Evaluator;
  readonly limitParameters: readonly number[];
  readonly boundsUnder: WeakMap<Options, (parameters: Float64Array) => Bounds>;
}

/** Room for the checks that every instance goes through. What it holds lasts only until the next check. */
interface Scratch {
  /** By variable. */
  readonly x: Float64Array;
  readonly gradient: Float64Array;
  readonly gradientSpread: Float64Array;
  /** By function. */
  readonly values: Float64Array;
  readonly valueSpread: Float64Array;
  readonly weights: Float64Array;
}

/** An absent bound is infinite. Instances with the same bounds share them. */
interface Bounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  /** How many constraints are equalities, and how many variables are not fixed. */
  readonly equalities: number;
  readonly free: number;
}

/** One instance of a model, in numbers. */
export interface Subject extends Shared, Bounds {
  readonly model: Model;
  readonly parameters: Float64Array;
  /** 1 to minimise and −1 to maximise. */
  readonly sign: number;
  readonly start: Float64Array;
  /** Under the user's scaling: the factors, those of the variables first. */
  readonly scales: Float64Array | undefined;
  option(name: string): number;
}

/** By the model's variables, which outlive a change of its parameters' values. */
const preparations = new WeakMap<Model["variables"], Prepared>();

function prepare({ variables, constraints, objective }: Model): Prepared {
  let prepared = preparations.get(variables);
  if (prepared) return prepared;
  const functions = [...constraints.map(({ body }) => body), objective?.body ?? new Graph().constant(0)];
  const used = new Set(postOrder(functions).flatMap(({ op, value }) => (op === "variable" ? [value] : [])));
  const limits = [
    variables.map(({ lower }) => lower),
    constraints.map(({ lower }) => lower),
    variables.map(({ upper }) => upper),
    constraints.map(({ upper }) => upper),
  ].flat();
  const equalities = [...constraints.keys()].filter((i) => constraints[i].lower === constraints[i].upper);
  const rows = equalities.filter((_, k) => k % Math.ceil(equalities.length / MOST_SENTINELS) === 0);
  prepared = {
    functions,
    tape: new Tape(functions, variables.length),
    unused: [...variables.keys()].filter((j) => !used.has(j) && variables[j].lower !== variables[j].upper),
    sentinels: { rows, evaluate: createEvaluator(rows.map((i) => functions[i])) },
    scratch: {
      x: new Float64Array(variables.length),
      gradient: new Float64Array(variables.length),
      gradientSpread: new Float64Array(variables.length),
      values: new Float64Array(functions.length),
      valueSpread: new Float64Array(functions.length),
      weights: new Float64Array(functions.length),
    },
    evaluateStart: createEvaluator(variables.map(({ start }) => start)),
    evaluateLimits: createEvaluator(limits),
    limitParameters: parametersIn(limits),
    boundsUnder: new WeakMap(),
  };
  preparations.set(variables, prepared);
  return prepared;
}

/** `start` is an array to use for the starting point. */
export function createSubject(
  model: Model,
  options: Options,
  parameters: Float64Array,
  start?: Float64Array,
): Subject {
  const prepared = prepare(model);
  const { functions, tape, unused, sentinels, scratch, boundsUnder } = prepared;
  if (!boundsUnder.has(options)) {
    const compute = (given: Float64Array): Bounds => evaluateBounds(model, options, given);
    boundsUnder.set(options, memoize(prepared.limitParameters, compute));
  }
  const { lower, upper, rowLower, rowUpper, equalities, free } = boundsUnder.get(options)!(parameters);
  const option = (name: string): number => optionValue(options, name) as number;
  return {
    functions,
    tape,
    unused,
    sentinels,
    scratch,
    model,
    parameters,
    sign: (model.objective?.sense === "maximize") === option("obj_scaling_factor") < 0 ? 1 : -1,
    lower,
    upper,
    rowLower,
    rowUpper,
    equalities,
    free,
    start: prepared.evaluateStart(NO_VARIABLES, parameters, start),
    scales: userScalesUnder(model, options)?.(parameters),
    option,
  };
}

function evaluateBounds(model: Model, options: Options, parameters: Float64Array): Bounds {
  const n = model.variables.length;
  const size = n + model.constraints.length;
  const limits = prepare(model).evaluateLimits(NO_VARIABLES, parameters);
  const noLower = optionValue(options, "nlp_lower_bound_inf") as number;
  const noUpper = optionValue(options, "nlp_upper_bound_inf") as number;
  let equalities = 0;
  let free = n;
  for (let i = 0; i < size; i++) {
    if (limits[i] === limits[size + i]) {
      if (i < n) free--;
      else equalities++;
      continue;
    }
    if (limits[i] <= noLower) limits[i] = -Infinity;
    if (limits[size + i] >= noUpper) limits[size + i] = Infinity;
  }
  return {
    lower: limits.subarray(0, n),
    rowLower: limits.subarray(n, size),
    upper: limits.subarray(size, size + n),
    rowUpper: limits.subarray(size + n),
    equalities,
    free,
  };
}

/** How far constraint `i` is outside its bounds when its body has this value. */
export function violation({ rowLower, rowUpper }: Subject, i: number, value: number): number {
  return Math.max(0, rowLower[i] - value, value - rowUpper[i]);
}

/** The nearest value of variable `j` within its bounds. */
export function clip({ lower, upper }: Subject, j: number, value: number): number {
  return Math.min(Math.max(value, lower[j]), upper[j]);
}
