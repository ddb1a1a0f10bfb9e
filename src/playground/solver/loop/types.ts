import type { Step } from "../../../index.ts";

/** Parameters that were moved in mid-flight. They hold for every step whose time is later than `after`. */
export interface Change {
  readonly after: number;
  readonly values: Readonly<Record<string, number>>;
  /** The layout's shared numbers from then on. */
  readonly shared: Float32Array;
}

/** What the page keeps of one solve of a script. */
export interface FlownStep extends Pick<Step, "step" | "time" | "duration" | "status" | "iterations"> {
  readonly row: Float32Array;
}

/** The solves that fell due at one time, with the seconds that they had and that they took. */
export interface Beat {
  readonly time: number;
  readonly allowed: number;
  readonly taken: number;
}

export interface LoopStatus {
  /** The steps are paced by the clock, and parameters can be moved between them. */
  readonly isLive: boolean;
  /** How many of each instance's latest steps the page is to keep; 0 in a very large batch. */
  readonly kept: number;
  /** Every instance has been solved up to this time. */
  readonly time: number;
  /** Of all instances' steps. */
  readonly count: number;
  readonly solved: number;
  /** How many of the page's changes some step has been solved with. */
  readonly applied: number;
}

export interface LoopUpdate extends LoopStatus {
  /** The new ones, by instance. */
  readonly steps: ReadonlyMap<number, readonly FlownStep[]>;
  readonly beats: readonly Beat[];
  /** All of them, where there is a new one. */
  readonly changes?: readonly Change[];
  /** The next piece of what a lone instance prints. */
  readonly printed: string;
}

/** A script's run as it stands. */
export interface Loop extends LoopStatus {
  /** By instance, in order. */
  readonly steps: readonly (readonly FlownStep[] | undefined)[];
  readonly beats: readonly Beat[];
  readonly changes: readonly Change[];
  readonly printed: string;
}
