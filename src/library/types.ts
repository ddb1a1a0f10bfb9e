import type { CompiledModel } from "../compiler/compile.ts";
import type { Expr } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import type { Diagnostic } from "../model/source.ts";
import type {
  Backend,
  BackendInfo,
  BatchEvent,
  Batching,
  Instance,
  Instances,
  Reviewed,
} from "../runtime/backend.ts";
import type { Options } from "../model/options.ts";
import type { Commands, Posed, Printout, SolveSummary, Step } from "./script/types.ts";

export type { Posed, Printout, SolveSummary, Step };

/** A file's text, or its bytes in any common encoding. */
export type Content = string | Uint8Array;

export interface NamedFile {
  readonly name: string;
  readonly content: Content;
}

/** A value for each instance, by the parameter's name. */
export type Arrays = Readonly<Record<string, ArrayLike<number>>>;

/** `count` evenly spaced values of a parameter, ends included. */
export interface Axis {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

/** In the model's order, and signed as in a result. */
export interface Start {
  readonly variables: ArrayLike<number>;
  readonly duals?: ArrayLike<number>;
  readonly lowerMultipliers?: ArrayLike<number>;
  readonly upperMultipliers?: ArrayLike<number>;
}

/** Arrays with a row for each instance; or a list, such as earlier results, by `instance` or else by position. */
export type Starts = Start | readonly (Start & { readonly instance?: number })[];

export interface ProblemInput {
  /** AMPL text, or a .nl file in text or binary form. */
  readonly model: Content;
  /** The model's file name, for messages. */
  readonly name?: string;
  /** AMPL .dat files, read after the model. */
  readonly data?: readonly { readonly name?: string; readonly content: Content }[];
  /** What `model`, `data`, `include` and `read` may name. A function is asked for each by its path from the model's folder. */
  readonly files?: readonly NamedFile[] | ((path: string) => NamedFile | undefined);
  /** Variables, defined variables, parameters and constraints, whole or as slices, for the results' `values`. */
  readonly keep?: readonly string[];
  /** Parameters, whole or single entries, by which results are to be differentiated. */
  readonly sensitivity?: readonly string[];
  /** The .row and .col files that name a .nl file's constraints and variables. */
  readonly row?: Content;
  readonly col?: Content;
  /** A CSV table with a row for each instance. */
  readonly table?: Content;
  readonly tableName?: string;
  /** These two give the instances in place of a table. Several axes give their grid, the last changing fastest. */
  readonly parameters?: Arrays;
  readonly sweep?: readonly Axis[];
  /** With multipliers, this sets those of IPOPT's warm-start options that nothing else does. */
  readonly start?: Starts;
  /** Each instance is solved from this many starts, and the best is reported. */
  readonly starts?: number;
  /** The size of the batch where there is no table; by default `option instances`, or 1. */
  readonly instances?: number;
  /** Values of parameters, by name. */
  readonly set?: Readonly<Record<string, number | string>>;
  /** IPOPT's options. They override the model's `ipopt_options`. */
  readonly options?: Readonly<Record<string, number | string>>;
  /** Of the random draws; 0 by default. */
  readonly seed?: number;
}

/** The columns of the table that set no parameter, to be copied to the output. */
export interface CarriedColumns {
  readonly names: readonly string[];
  /** The cells of one instance, as text. */
  at(instance: number): readonly string[];
}

/** What decides each instance's parameters, besides the model. */
export interface Batch {
  readonly count: number;
  readonly seed: number;
  /** The table's values, by index into the model's `parameters`. */
  readonly columns: ReadonlyMap<number, Float64Array>;
  readonly sweep?: readonly Axis[];
  readonly starts?: number;
  readonly startOf?: (instance: number) => Instance["start"];
}

/** A compiled model with its batch. An instance's position in `instances` is its number. */
export interface Problem {
  readonly model: Model;
  readonly compiled: CompiledModel;
  readonly batch: Batch;
  readonly instances: Instances;
  readonly options: Options;
  /** About the model and the table. They hold for every instance, and results do not repeat them. */
  readonly warnings: readonly Diagnostic[];
  readonly carried: CarriedColumns;
  /** Those of the input's `files` that were read, by their paths. */
  readonly files?: readonly NamedFile[];
  readonly commands?: Commands;
  readonly sensitivity?: Sensitivity;
}

/** What is differentiated, besides the objective, and by what. */
export interface Sensitivity {
  readonly parameters: NonNullable<Model["shifts"]>;
  readonly outputs: readonly { readonly name: string; readonly value: Expr }[];
}

export type SensitivityFlag = "weakly-active" | "singular" | "rough" | "not-finite";

/** How one instance ended, checked in f64 and explained in the model's own names. */
export interface Result extends Reviewed {
  /** One for each entry of the model's `kept`, in order. */
  readonly values?: Float64Array;
  /** Of a solved instance: for each parameter of the problem's `sensitivity`, the objective's and then each output's. */
  readonly sensitivities?: Float64Array;
  /** Why they are in doubt. A warning says more. */
  readonly sensitivityFlag?: SensitivityFlag;
  /** Of the best of several starts: how many distinct `optima` were found, and which start, from 0, was `best`. */
  readonly starts?: Readonly<Record<"tried" | "solved" | "optima" | "best", number>>;
  /** What `display`, `print` and `printf` gave, if the instance was to print. */
  readonly printed?: Printout;
  /** Of a script, whose last solve the other fields describe: all its solves, and the last one's problem. */
  readonly solves?: readonly SolveSummary[];
  readonly posed?: Posed;
}

/** `solve` closes no back end, not even those that it asks for: they stay the caller's. */
export interface SolveSettings {
  readonly backend: Backend;
  /** Gives a back end in place of one that failed. Without it, the one retry runs on `backend` itself. */
  readonly reopen?: () => Promise<Backend>;
  /** Takes over when the retry fails too. Without it, the `BackendError` is thrown. Called at most once. */
  readonly fallback?: () => Promise<Backend>;
  readonly slots?: number;
  readonly batching?: Batching;
  /** Asks for `ticks` and `iterates` events. */
  readonly watch?: boolean;
  /** Ends the stream at once, without an error. */
  readonly signal?: AbortSignal;
  /** Which instances to solve, by number; all by default. Each keeps its number and its draws. */
  readonly select?: (instance: number) => boolean;
  /** Which instances print; by default, a lone one. */
  readonly print?: (instance: number) => boolean;
  /** The instance's script goes on after this step once the promise, if any, is kept. */
  readonly pace?: (step: Step) => Promise<unknown> | void;
  /** Asked whenever a script goes on towards that step. The values hold for the instance from then on. */
  readonly parameters?: (instance: number, step: number) => Readonly<Record<string, number>> | undefined;
}

export interface Progress {
  readonly done: number;
  /** The number of selected instances. */
  readonly total: number;
  /** How many answers so far failed the check in f64 and were solved again. */
  readonly rechecked: number;
}

/** A back end failed. The unfinished instances go on, on `backend`, from a new `started` event and tick 0. */
export interface Recovered {
  readonly kind: "recovered";
  readonly message: string;
  readonly backend: BackendInfo;
}

export type SolveEvent =
  /** A script has a queue for each set of options, with slots and ticks of its own. They count from 0. */
  | (Exclude<BatchEvent, { kind: "solutions" }> & { readonly queue?: number })
  | { readonly kind: "steps"; readonly steps: readonly Step[] }
  /** The next piece of what a script prints. */
  | { readonly kind: "printed"; readonly instance: number; readonly text: string }
  | ({ readonly kind: "results"; readonly results: readonly Result[] } & Progress)
  | Recovered;
