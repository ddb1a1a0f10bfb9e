import type { Axis, BackendInfo, Diagnostic, Result } from "../../index.ts";
import type { Batching, GpuStanding, Named, Parameter, TickBlock } from "../../tooling/index.ts";
import type { SceneLayout } from "../drawing/evaluate.ts";
import type { LoopUpdate } from "./loop/types.ts";

export interface TextFile {
  readonly name: string;
  readonly text: string;
  /** Just as it was opened, so that the user has it elsewhere too. */
  readonly isCopy?: boolean;
}

/** Everything that decides a batch's results. */
export interface ProblemSource {
  /** AMPL or .nl text. A binary .nl file has `bytes`, and no text. */
  readonly model: TextFile & { readonly bytes?: Uint8Array };
  /** Those that the text names; then by their extensions: .dat, .row, .col, and anything else for the table of instances. */
  readonly files: readonly TextFile[];
  /** Parameters by name, as in `a[1]`. */
  readonly set: Readonly<Record<string, number>>;
  readonly options: Readonly<Record<string, string | number>>;
  readonly instances?: number;
  readonly seed?: number;
  /** Replaces `instances`, and the values that are set of the same names. */
  readonly sweep?: readonly Axis[];
  /** The instances at each point of the sweep. */
  readonly samples?: number;
  readonly starts?: number;
  /** A parameter to differentiate by. Only the inspector asks for one. */
  readonly sensitivity?: string;
}

export const BACKEND_CHOICES = ["auto", "cpu", "gpu", "software"] as const;
export type BackendChoice = (typeof BACKEND_CHOICES)[number];

/** A request holds all that it needs, so a new worker can take it over. The worker remembers what it compiled. */
export interface RunRequest {
  readonly source: ProblemSource;
  readonly backend: BackendChoice;
  readonly slots?: number;
  readonly batching?: Batching;
  /** Solves only this many of the instances, spread over the batch. */
  readonly limit?: number;
  /** Replaces the batch: one of its instances, solved once from each row of variables. */
  readonly starts?: { readonly instance: number; readonly variables: Float64Array };
  /** All slots share each tick, as on a GPU. The CPU then solves in one thread. */
  readonly inLockstep?: boolean;
  /** Goes on while the solver is reserved for the benchmark. */
  readonly isMeasured?: boolean;
  /** False leaves out ticks, live iterates and drawings. */
  readonly watch?: boolean;
  /** Fails with the cause `heavy` rather than solve a batch that would load the machine for long. */
  readonly onlyIfLight?: boolean;
  /** A script that has a drawing is paced by the clock. */
  readonly inRealTime?: boolean;
}

/** What the page needs to know of a compiled problem. */
export interface ProblemSummary {
  /** The instances are numbered from 0 to below this. */
  readonly count: number;
  readonly variables: readonly Named[];
  readonly constraints: readonly Named[];
  readonly objective?: Named & { readonly sense: "minimize" | "maximize" };
  /** With the values of this run. */
  readonly parameters: readonly Parameter[];
  /** The options that the model's text sets. */
  readonly modelOptions: Readonly<Record<string, string>>;
  readonly warnings: readonly Diagnostic[];
  readonly layout: SceneLayout;
  /** The text solves more than once. */
  readonly hasScript: boolean;
  /** The text has a `display`, `print` or `printf`. */
  readonly prints: boolean;
  /** False where an earlier compilation was used again. */
  readonly compiledAnew: boolean;
}

/** The fields of a run that an update replaces. */
export interface RunStatus {
  /** What the `slots`, `lanes` and ticks are of: the CPU, unless a GPU works alone. */
  readonly backend?: BackendInfo;
  /** Present while the GPU's pipelines are being compiled. */
  readonly pipelines?: { readonly done: number; readonly total: number };
  /** 0 until solving has begun. */
  readonly slots: number;
  /** Of each slot, once solving has begun. */
  readonly lanes?: number;
  /** Absent where no GPU was wanted. Beside the CPU it has slots of its own, between two of the run's `seconds`. */
  readonly gpu?: GpuStanding & Partial<Readonly<Record<"slots" | "lanes" | "since" | "until", number>>>;
  /** Spent solving: compilation and pauses do not count. */
  readonly seconds: number;
}

/** What happened since the last update. The first one of a run has `problem`. */
export interface RunUpdate {
  readonly problem?: ProblemSummary;
  readonly status: RunStatus;
  /** The slots were set up, at first, after a fault or in another number: these ticks count from 0 again. */
  readonly started?: { ticks?: boolean; gpuTicks?: boolean };
  readonly results?: readonly Result[];
  readonly ticks?: readonly TickBlock[];
  readonly rows?: ReadonlyMap<number, Float32Array>;
  readonly loop?: LoopUpdate;
  /** Faults that the run has recovered from. */
  readonly notices?: readonly string[];
  /** The rest of this update follows at once. */
  readonly hasMore?: boolean;
  readonly done?: boolean;
}

export interface Failure extends Diagnostic {
  readonly cause: "input" | "heavy" | "fault";
  /** A file that the text names, and that has not been opened. */
  readonly missing?: string;
}

export type Order =
  | {
      readonly kind: "solve";
      readonly id: number;
      readonly request: RunRequest;
      /** Instances that an earlier worker has solved. */
      readonly finished: readonly number[];
      /** Why an earlier worker dropped a GPU. */
      readonly faults: Partial<Record<BackendChoice, string>>;
    }
  | { readonly kind: "ask"; readonly id: number; readonly question: string; readonly input: unknown };

export type ToWorker =
  | Order
  | { readonly kind: "pause" | "resume" | "stop"; readonly id: number }
  | { readonly kind: "steer"; readonly id: number; readonly values: ProblemSource["set"] };

export type FromWorker =
  /** The worker holds this lock for as long as it lives. */
  | { readonly kind: "ready"; readonly lock?: string }
  | { readonly kind: "update"; readonly id: number; readonly update: RunUpdate }
  | { readonly kind: "answer"; readonly id: number; readonly answer: unknown }
  | { readonly kind: "failure"; readonly id: number; readonly failure: Failure }
  | { readonly kind: "stopped"; readonly id: number };
