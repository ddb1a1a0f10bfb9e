import { createEvaluator, NO_VARIABLES, type Evaluator } from "../model/evaluate.ts";
import { Graph, postOrder, type Expr } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { optionValue, type Options } from "../model/options.ts";
import { userScalesUnder } from "../model/user-scaling.ts";
import { sidesOf, type SidesAt } from "./sides.ts";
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
  readonly variableSides: SidesAt;
  readonly rowSides: SidesAt;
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

export function prepareSubjects({ variables, constraints, objective }: Model): Prepared {
  let prepared = preparations.get(variables);
  if (prepared) return prepared;
  const functions = [...constraints.map(({ body }) => body), objective?.body ?? new Graph().constant(0)];
  const used = new Set(postOrder(functions).flatMap(({ op, value }) => (op === "variable" ? [value] : [])));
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
    variableSides: sidesOf(variables),
    rowSides: sidesOf(constraints),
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
  const prepared = prepareSubjects(model);
  const { functions, tape, unused, sentinels, scratch } = prepared;
  const { lower, upper, fixed } = prepared.variableSides(options, parameters);
  const rows = prepared.rowSides(options, parameters);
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
    rowLower: rows.lower,
    rowUpper: rows.upper,
    equalities: rows.fixed,
    free: lower.length - fixed,
    start: prepared.evaluateStart(NO_VARIABLES, parameters, start),
    scales: userScalesUnder(model, options)?.(parameters),
    option,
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
