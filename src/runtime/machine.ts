import type { ModelCode } from "../compiler/code/model-code.ts";
import { CODES, KERNEL_PHASES } from "../generated/layout.ts";
import type { Kernel } from "../lowering/ir.ts";
import type { Options } from "../model/options.ts";
import type { Layout } from "./memory/layout.ts";
import type { Precision } from "./memory/precision.ts";

/** A kernel of the solver, or all the model's kernels for one of its two phases. */
export type Step = Exclude<keyof typeof KERNEL_PHASES, "interpret"> | "values" | "derivatives";

/**
 * The fused iteration. Every tick runs these in this order over all slots, and a slot takes part in those
 * that its state asks for. A plain iteration fits in one tick, with a second trial point to spare.
 */
export const TICK: readonly Step[] = [
  "refill",
  "derivatives",
  "measure",
  "review",
  "factor",
  "solve",
  "oracle",
  "solve",
  "adoptMultipliers",
  "search",
  "recover",
  "values",
  "judge",
  "values",
  "judge",
  "accept",
  "report",
];

export const STEP_PHASES: Readonly<Record<Step, number>> = {
  ...KERNEL_PHASES,
  values: CODES.PHASE_VALUES,
  derivatives: CODES.PHASE_DERIVATIVES,
};

export interface StepKernel extends Kernel {
  readonly owner: "solver" | "model";
}

/** The kernels that each step runs, in order. Plain data, so it can be sent to a worker. */
export type StepKernels = Readonly<Record<Step, readonly StepKernel[]>>;

/** What a tick is made of, on the GPU, on the CPU and in the checker. Only the adaptive barrier has an oracle. */
export function kernelsOfSteps(code: ModelCode, options: Options): StepKernels {
  const ofSolver = (name: keyof typeof KERNEL_PHASES): StepKernel[] => [
    { name, phase: KERNEL_PHASES[name], owner: "solver" },
  ];
  const kernelsOf = (step: Step): StepKernel[] => {
    if (step === "oracle" && options.mu_strategy !== "adaptive") return [];
    if (step !== "values" && step !== "derivatives") return ofSolver(step);
    const own = code.unit.kernels
      .filter(({ phase }) => phase === STEP_PHASES[step])
      .map((kernel): StepKernel => ({ ...kernel, owner: "model" }));
    return code.tape.schedules[step].work > 0 ? [...ofSolver("interpret"), ...own] : own;
  };
  return Object.fromEntries(TICK.map((step) => [step, kernelsOf(step)])) as Record<Step, StepKernel[]>;
}

export interface Offer {
  /** Input records to add to the queue. */
  readonly inputs: Float64Array<ArrayBuffer>;
  readonly wantsPreviews: boolean;
}

export interface Progress {
  /** The output records not yet handed over. They last until the next call of `advance` after this answer. */
  readonly outputs: Float64Array;
  readonly firstTick: number;
  /** If the batch is watched: (ticket, flags) for each tick and slot. */
  readonly history: Uint32Array<ArrayBuffer>;
  /** If asked for: each slot's variables after the last tick. */
  readonly previews?: Float32Array<ArrayBuffer>;
  readonly pulse?: Pulse;
}

/** A GPU's signs of life, counted from its machine's start. */
export interface Pulse {
  readonly ticks: number;
  /** In how many ticks each slot has factored a matrix or tried a point, summed over the slots. */
  readonly work: number;
  /** Whether an instance was unfinished after these ticks. */
  readonly isBusy: boolean;
}

/** Slots with a queue: a GPU, or one CPU thread. Answers come in the order of the calls. */
export interface Machine {
  readonly layout: Layout;
  readonly lanes: number;
  /** How many calls of `advance` may be open, so that the machine never waits for the host. */
  readonly depth: number;
  /** Runs some tens of milliseconds' worth of ticks. */
  advance(offer: Offer): Promise<Progress>;
  /** What opens a machine of a better size for that many instances, to be called once this one is closed. */
  successor?(unfinished: number): (() => Promise<Machine>) | undefined;
  close(): void;
}

/** A machine of one slot, run step by step. */
export interface Probe {
  readonly layout: Layout;
  readonly precision: Precision;
  offer(inputs: Float64Array<ArrayBuffer>): void;
  /** What the time limits are held against. A machine that runs a batch keeps its own time. */
  setClock(seconds: number): void;
  run(step: Step): void;
  readSlot(): Promise<ArrayBuffer>;
  writeSlot(cells: ArrayBuffer): void;
  readOutput(): Promise<Float64Array>;
  close(): void;
}
