import type { Reading } from "../../language/ampl/script/index.ts";
import type { Options } from "../../model/options.ts";
import type { Diagnostic, Span } from "../../model/source.ts";
import type { Instance } from "../../runtime/backend.ts";
import type { Problem, Result } from "../types.ts";

/** What a problem needs to run its commands. */
export interface Commands {
  readonly reading: Reading;
  /** What a value of `ipopt_options` comes to, under the caller's own options. Equal texts give the same object. */
  optionsFor(text: string, span?: Span): Options;
}

/** The problem of one solve, as far as it differs from the batch's. */
export interface Posed {
  /** The parameters as the script had set them, and the start. */
  readonly instance: Instance;
  readonly options: Options;
  /** Where a script changes the model's shape: this solve's own problem, and its result in that problem's order. */
  readonly reshaped?: { readonly problem: Problem; readonly result?: Result };
}

/** One solve of a script. */
export interface Step extends Result {
  /** Counts from 0. */
  readonly step: number;
  /** When it is solved in the model's own time, and how long it is until the next. */
  readonly time: number;
  readonly duration: number;
  readonly posed: Posed;
}

/** What a result remembers of each of its solves. */
export type SolveSummary = Pick<Result, "status" | "objective" | "iterations" | "values">;

export interface Printout {
  readonly text: string;
  /** About what could not be run or printed. */
  readonly warnings: readonly Diagnostic[];
}

/** Takes one instance through its script. An `InputError` from it ends the instance. */
export interface Pilot {
  /** Runs up to the next solve, or to the end. `changes` are new values by their parameters' indices. */
  next(changes?: ReadonlyMap<number, number>): Posed | undefined;
  accept(result: Result): void;
}
