import type { CompiledModel } from "../compiler/compile.ts";
import type { Pool } from "./cpu/pool.ts";
import type { Probe } from "./machine.ts";
import type { Derivatives } from "./sensitivity/trip.ts";
import type { Options } from "../model/options.ts";
import { BRANCHES, type Solution } from "../model/solution.ts";
import type { Span } from "../model/source.ts";
import type { Trace } from "../model/trace.ts";

/** What tells one instance from the others. */
export interface Instance {
  readonly number: number;
  /** A value for each of the model's `parameters`. */
  readonly parameters: Float64Array;
  /** Replaces the model's start. Multipliers count under `warm_start_init_point`. */
  readonly start?: Pick<Solution, "variables"> &
    Partial<Pick<Solution, "duals" | "lowerMultipliers" | "upperMultipliers">>;
}

/** An instance that must not be solved. It starts at NaN, so that any back end ends it as invalid. */
export interface VoidInstance extends Instance {
  /** Its own, of which a review speaks. */
  readonly ownStart: Instance["start"];
}

export function voided(instance: Instance, variables: number): VoidInstance {
  return {
    ...instance,
    start: { variables: new Float64Array(variables).fill(NaN) },
    ownStart: instance.start,
  };
}

/** A solution that has been checked in f64, and explained in the model's own names. */
export interface Reviewed extends Solution {
  readonly message: string;
  /** Why this result may not deserve its status. */
  readonly warnings: readonly string[];
  /** The place in the model that the message blames. */
  readonly span?: Span;
  /** The kind of back end that gave these numbers. */
  readonly backend: BackendInfo["kind"];
  /** The first answer failed the check in f64, and this one is the CPU's. */
  readonly rechecked: boolean;
}

/** Instances are made as the queue needs them, so a long batch takes no more memory than a short one. */
export interface Instances {
  readonly count: number;
  at(position: number): Instance;
}

/** Instances that come while a job runs, as the next solves of scripts do. */
export interface Arrivals {
  /** They are taken from the front. */
  readonly waiting: Instance[];
  /** Set by the job, and called after instances have been added. */
  onArrival?: () => void;
}

export type Batching = "iteration" | "solve";

export interface Job {
  /** With `derivatives`, it is given `TripInstance`s, which were `solvedUnder` other options, and gives `TripSolution`s. */
  readonly compiled: CompiledModel & { readonly derivatives?: Derivatives };
  readonly solvedUnder?: Options;
  readonly instances: Instances;
  /** Takes the place of `instances.at`, and `count` is the most that are out at once. The job then ends only by its signal. */
  readonly arrivals?: Arrivals;
  readonly options: Options;
  /** At most this many on each back end, which by default chooses. */
  readonly slots?: number;
  readonly batching?: Batching;
  /** Asks for `ticks` and `iterates` events. */
  readonly watch?: boolean;
  /** Ends the stream of events at once, without an error. */
  readonly signal?: AbortSignal;
  /** Asks for `Reviewed` solutions. The workers check them, and give the doubtful ones a second solve. */
  readonly review?: boolean;
  /** Set by a back end: its workers. Without them, the calling thread does their part. */
  readonly pool?: Pool;
}

/** What a slot did in a tick. `newton` is a plain step; `refill` is a new instance's first tick. */
export const ACTIVITIES = ["idle", "refill", "newton", ...BRANCHES] as const;
export type Activity = (typeof ACTIVITIES)[number];

/** Consecutive ticks of a range of slots. Entry `tick * slots + slot` counts from the block's corner. */
export interface TickBlock {
  /** Each back end counts its own slots and ticks. */
  readonly backend?: BackendInfo["kind"];
  readonly firstTick: number;
  readonly ticks: number;
  readonly firstSlot: number;
  readonly slots: number;
  /** Indices into `ACTIVITIES`. */
  readonly activity: Uint8Array;
  /** The instance's number, or −1 in an idle slot. */
  readonly instance: Int32Array;
}

/** How things stand with a GPU that is to work beside the CPU. */
export interface GpuStanding {
  /** `unfit` holds for one batch, `dropped` for as long as the back end is open. */
  readonly state: "absent" | "preparing" | "ready" | "working" | "unfit" | "dropped";
  /** The adapter's, once it is known. */
  readonly name?: string;
  readonly pipelines?: { readonly done: number; readonly total: number };
  /** Why it does not work, as a sentence. */
  readonly message?: string;
}

export type BatchEvent =
  /** Pipelines are being compiled. */
  | { readonly kind: "compiling"; readonly done: number; readonly total: number }
  | ({ readonly kind: "gpu" } & GpuStanding)
  /** A back end has set up its slots, and counts ticks from 0. A GPU does so again when it changes their number. */
  | {
      readonly kind: "started";
      readonly backend?: BackendInfo;
      readonly slots: number;
      readonly lanes: number;
      readonly slotBytes: number;
    }
  | {
      readonly kind: "solutions";
      readonly solutions: readonly Solution[];
      /** Where they were solved, if that is not what the back end's `info` says. */
      readonly backend?: BackendInfo["kind"];
      /** Those that are `Reviewed`, and as whose answers. A copy that some wrapper has changed is not among them. */
      readonly reviewed?: {
        readonly solutions: ReadonlySet<Solution>;
        readonly backend: BackendInfo["kind"];
      };
    }
  | ({ readonly kind: "ticks" } & TickBlock)
  /** Unfinished instances, a few times a second: one row of the model's variables for each. */
  | { readonly kind: "iterates"; readonly instances: Int32Array; readonly variables: Float32Array };

export interface BackendInfo {
  readonly kind: "cpu" | "gpu";
  /** The adapter's name, or the number of workers. */
  readonly name: string;
  /** A GPU that is imitated on the CPU. */
  readonly software: boolean;
  /** Why a GPU that is there is not used. */
  readonly notice?: string;
}

/** The device was lost, memory ran out or a worker died. Solutions already reported stand. */
export class BackendError extends Error {
  override readonly name = "BackendError";
}

/** The device is sound, but has no room or no time for this model. */
export class UnfitError extends BackendError {}

/** A worker failed, which is no fault of the GPU that it worked for. */
export class WorkerError extends BackendError {}

/** Runs the solver. It keeps its pipelines or workers between jobs, and several jobs may overlap. */
export interface Backend {
  readonly info: BackendInfo;
  /** Work goes on only while events are being taken, so a reader that waits pauses the batch. */
  solve(job: Job): AsyncGenerator<BatchEvent, void>;
  /**
   * Solves one instance again, to the same bits, recording every iteration. On a GPU the bits depend on `lanes`,
   * which by default are those of the back end's batches.
   */
  trace(
    compiled: CompiledModel,
    instance: Instance,
    options: Options,
    signal?: AbortSignal,
    lanes?: number,
  ): Promise<Trace>;
  close(): void;
}

/** Our own back ends also run one slot step by step, which tracing and the parity test build on. */
export interface ProbingBackend extends Backend {
  probe(compiled: CompiledModel, options: Options): Promise<Probe>;
}
