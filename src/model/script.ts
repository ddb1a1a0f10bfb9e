/** What a model does between its solves, as plain data. */
import type { Expr } from "./expression.ts";
import type { Model } from "./model.ts";
import type { Solution, Status } from "./solution.ts";
import type { Diagnostic, Span } from "./source.ts";

/**
 * An instance's state is its parameters and its cells. A `variable` node of a script or of a kept value reads a
 * cell. The model's variables are the first cells, and these are where the others begin.
 */
export interface CellLayout {
  readonly duals: number;
  /** The bound multipliers of the next start, and those of the last answer. */
  readonly lowerIn: number;
  readonly upperIn: number;
  readonly lowerOut: number;
  readonly upperOut: number;
  /** `solve_result_num` */
  readonly outcome: number;
  readonly count: number;
}

export function cellLayout({ variables, constraints }: Pick<Model, "variables" | "constraints">): CellLayout {
  const n = variables.length;
  const at = (arrays: number): number => n + constraints.length + arrays * n;
  const multipliers = { lowerIn: at(0), upperIn: at(1), lowerOut: at(2), upperOut: at(3) };
  return { duals: n, ...multipliers, outcome: at(4), count: at(4) + 1 };
}

/** AMPL's `solve_result_num`, as IPOPT sets it. */
export const RESULT_NUMBERS: Readonly<Record<Status, number>> = {
  optimal: 0,
  acceptable: 1,
  infeasible: 200,
  diverging: 300,
  "iteration-limit": 400,
  "tiny-step": 500,
  "restoration-failed": 501,
  "step-failed": 502,
  "evaluation-error": 550,
  "invalid-model": 551,
};

/** The cells after a solve. The next one starts where this one ended. */
export function cellsOf(
  model: Model,
  solution: Pick<Solution, "status" | "variables" | "duals" | "lowerMultipliers" | "upperMultipliers">,
  into?: Float64Array,
): Float64Array {
  const at = cellLayout(model);
  const cells = into ?? new Float64Array(at.count);
  cells.set(solution.variables);
  cells.set(solution.duals, at.duals);
  for (const place of [at.lowerIn, at.lowerOut]) cells.set(solution.lowerMultipliers, place);
  for (const place of [at.upperIn, at.upperOut]) cells.set(solution.upperMultipliers, place);
  cells[at.outcome] = RESULT_NUMBERS[solution.status];
  return cells;
}

export type Instruction = { readonly span: Span } & (
  | {
      /** Draws those parameters anew, works out all the values, and then assigns them. */
      readonly kind: "assign";
      readonly draws: readonly number[];
      readonly values: readonly Expr[];
      /** A cell, or `~index` for a parameter. */
      readonly targets: readonly number[];
      /** Which of the values must be numbers. */
      readonly checked: readonly number[];
    }
  | { readonly kind: "jump"; readonly to: number; readonly unless?: Expr; readonly draws?: readonly number[] }
  | { readonly kind: "solve" | "quit" }
  | {
      readonly kind: "option";
      readonly name: string;
      readonly parts: readonly (string | { option: string })[];
    }
  | {
      /** The text's statement of that number, with the values of the loops' indices around it. */
      readonly kind: "print";
      readonly statement: number;
      readonly indices: readonly (number | string | { parameter: number })[];
    }
  | { readonly kind: "fail"; readonly reason: string }
);

/** The commands from the first that holds a `solve` to the last, unless that is one `solve` alone. */
export interface Script {
  readonly instructions: readonly Instruction[];
  /** AMPL's options as they stand at its start. */
  readonly options: Readonly<Record<string, string>>;
  /** The first `repeat` that holds a solve. */
  readonly repeat?: Span;
  /** Why it has no instructions, but is read again for each solve. */
  readonly reshapes?: Diagnostic;
}

/** What was asked to be kept under one name: an array, whose entries are listed by rows. */
export interface Kept {
  readonly name: string;
  readonly shape: readonly number[];
  /** Only the entries that exist, each with its place in the array. */
  readonly entries: readonly { readonly name: string; readonly place: number; readonly value: Expr }[];
}
