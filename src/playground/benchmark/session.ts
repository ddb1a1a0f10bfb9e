// The benchmark's choices and results. They outlast its page.
import { create } from "zustand";
import type { Run } from "../solver/run.ts";
import { measure, type Measurement, type Trial } from "./measure.ts";

export interface BenchmarkState {
  /** The scenarios and back ends that are not ticked. */
  readonly skipped: readonly string[];
  readonly share: number;
  /** What the last start asked for, and what has come of it. */
  readonly trials: readonly Trial[];
  readonly measurements: readonly Measurement[];
  readonly failures: readonly { readonly trial: Trial; readonly message: string }[];
  readonly current?: { readonly trial: Trial; readonly run?: Run };
  readonly wasStopped: boolean;
}

export const useBenchmark = create<BenchmarkState>(() => ({
  skipped: ["software"],
  share: 1,
  trials: [],
  measurements: [],
  failures: [],
  wasStopped: false,
}));

const { getState, setState } = useBenchmark;
let controller: AbortController | undefined;

/** Measures one trial after another. */
export async function startBenchmark(trials: readonly Trial[]): Promise<void> {
  const { signal } = (controller = new AbortController());
  setState({ trials, measurements: [], failures: [], wasStopped: false });
  for (const trial of trials) {
    setState({ current: { trial } });
    try {
      const measurement = await measure(
        trial,
        signal,
        (run) => signal.aborted || setState({ current: { trial, run } }),
      );
      setState({ measurements: [...getState().measurements, measurement] });
    } catch (error) {
      if (signal.aborted) return;
      setState({ failures: [...getState().failures, { trial, message: (error as Error).message }] });
    }
  }
  setState({ current: undefined });
}

export function stopBenchmark(): void {
  controller?.abort();
  if (getState().current) setState({ current: undefined, wasStopped: true });
}
