import type { Expr } from "./expression.ts";
import type { Kept, Script } from "./script.ts";
import type { Branch, Status } from "./solution.ts";
import type { Diagnostic, Span } from "./source.ts";

/**
 * A family of nonlinear programs that share one structure. Bounds and starts, those of multipliers too, hold no variables, but may
 * hold parameters; an absent bound is an infinite constant. All expressions belong to one graph.
 */
export interface Model {
  readonly variables: readonly Variable[];
  readonly constraints: readonly Constraint[];
  readonly objective?: Objective;
  readonly parameters: readonly Parameter[];
  /** The parameters of the text that call a random function, for datasets to record. */
  readonly drawn?: readonly { readonly name: string; readonly value: Expr }[];
  /** The text's parameters without subscripts whose values differ between instances, but for `instance`. */
  readonly derived?: readonly { readonly name: string; readonly value: Expr }[];
  readonly checks: readonly Check[];
  readonly drawings: readonly Drawing[];
  readonly goals?: readonly Goal[];
  /** Present where the text solves more than once, or under a condition. */
  readonly script?: Script;
  /** The names to be differentiated by, each with the parameter whose change is a change of it. */
  readonly shifts?: readonly { readonly name: string; readonly index: number }[];
  readonly kept?: readonly Kept[];
  /** Comparisons at which the pieces of a smooth function meet, as a spline's do. They are no kinks. */
  readonly seams?: ReadonlySet<Expr>;
  /** From `option instances`. */
  readonly instances?: number;
  /** From `option ipopt_options`, by IPOPT's names. */
  readonly options: Readonly<Record<string, string>>;
  readonly warnings: readonly Diagnostic[];
}

export interface Named {
  /** With its subscripts, as in `x[0,1]`. */
  readonly name: string;
  readonly span?: Span;
}

export interface Scaled {
  /** The suffix `scaling_factor`, which counts under `nlp_scaling_method=user-scaling`. It holds no variables. */
  readonly scale?: number | Expr;
}

export interface Variable extends Named, Scaled {
  readonly lower: Expr;
  readonly upper: Expr;
  readonly start: Expr;
  /** The model gives no start, so `start` is a default. */
  readonly hasNoStart?: boolean;
  /** First bound multipliers, signed as in a `Solution`; used under `warm_start_init_point`. */
  readonly lowerMultiplier?: number | Expr;
  readonly upperMultiplier?: number | Expr;
}

/** lower ≤ body ≤ upper. An equality has the same node on both sides. */
export interface Constraint extends Named, Scaled {
  readonly body: Expr;
  readonly lower: Expr;
  readonly upper: Expr;
  /** The first dual, with AMPL's sign; used under `warm_start_init_point`. */
  readonly dual?: number | Expr;
}

export interface Objective extends Named, Scaled {
  readonly sense: "minimize" | "maximize";
  readonly body: Expr;
}

/**
 * A number that can differ between instances or runs while the structure stays: the target of a
 * `parameter` node. All other parameters of the text are folded into constants.
 */
export interface Parameter extends Named {
  /**
   * `value` is given by the text, a setting or a table. `instance` and `instances` are the instance's
   * number and the batch's size. `uniform` on [0, 1) and standard `normal` are drawn from the seed. A
   * script assigns a `state` between its solves; that is NaN until then, unless it begins as a plain number.
   */
  readonly source: "value" | "instance" | "instances" | "uniform" | "normal" | "state";
  readonly value: number;
  /** Present where the text bounds the parameter on both sides: it gets a slider. */
  readonly range?: { readonly min: number; readonly max: number; readonly integer: boolean };
  /** Its value was needed to build the model (a set's end, a subscript), so a change needs a new model. */
  readonly shapesModel?: boolean;
}

/** A condition on parameters that each instance must meet. */
export interface Check extends Diagnostic {
  readonly condition: Expr;
}

/** A `#@ goal` statement: what a teacher asks of the results. */
export interface Goal {
  readonly text: string;
  readonly span: Span;
  /** Of the variables and parameters. Each must hold at the result. */
  readonly conditions: readonly Expr[];
  /** Without it, optimal or acceptable. */
  readonly status?: Status;
  /** At most. */
  readonly iterations: number;
  readonly takes?: Branch;
  readonly avoids?: Branch;
  /** Of the batch's instances, that must meet all of the above. */
  readonly share: number;
  readonly isBroken: boolean;
}

/** A `#@ kind {indexing} (position) attribute (values) attribute "text" …` statement, expanded. */
export interface Drawing {
  readonly kind: string;
  readonly span: Span;
  readonly texts: Readonly<Record<string, string>>;
  /** One for each member of the indexing, in order. */
  readonly items: readonly DrawingItem[];
}

export interface DrawingItem {
  readonly index: readonly (number | string)[];
  readonly position: readonly Expr[];
  readonly attributes: Readonly<Record<string, readonly Expr[]>>;
}

/** The first duals, then the variables' first lower multipliers, then their upper ones. */
export function firstMultipliers({ variables, constraints }: Model): (number | Expr)[] {
  return [
    ...constraints.map(({ dual }) => dual ?? 0),
    ...variables.map(({ lowerMultiplier }) => lowerMultiplier ?? 0),
    ...variables.map(({ upperMultiplier }) => upperMultiplier ?? 0),
  ];
}
