import { bisectRight } from "d3-array";
import { create } from "zustand";
import { isSolved, type Result } from "../../index.ts";
import type { Failure, RunRequest } from "../solver/protocol.ts";
import type { Run } from "../solver/run.ts";
import { isSameSource } from "../solver/same-source.ts";
import { EMPTY_WORK, type Brush, type Work } from "../storage/work.ts";

export interface PlaygroundState extends Work {
  /** The last batch that compiled. It stays while the next one is being compiled. */
  readonly run?: Run;
  readonly isCompiling: boolean;
  /** With the request that it ended. */
  readonly failure?: Failure & { readonly request: RunRequest };
  /** The selected instance's iterate at which the inspector stands, with its row of the scene. */
  readonly inspected?: { readonly instance: number; readonly iteration: number; readonly row: Float32Array };
  /** Changes when other work is opened. */
  readonly opening: number;
  /** Changes when the run is of another model, opened or typed. Views then forget their framing and order. */
  readonly subject: number;
}

/** Views set `brush`, `colourBy`, `camera` and `time` with `usePlayground.setState`. */
export const usePlayground = create<PlaygroundState>(() => ({
  ...EMPTY_WORK,
  isCompiling: false,
  opening: 0,
  subject: 0,
}));

/** Whether Run would ask for just this again. */
export function isCurrent(request: RunRequest, { source, backend, slots, batching }: Work): boolean {
  const isSameSolver =
    request.backend === backend && request.slots === slots && request.batching === batching;
  return isSameSolver && isSameSource(request.source, source);
}

/** The results that are shown are not those of the work as it stands. */
export function isOutOfDate(state: PlaygroundState): boolean {
  return state.run !== undefined && !isCurrent(state.run.request, state);
}

/** With no brush, every result is in. A failed instance has no objective to speak of. */
export function isBrushed(brush: Brush | undefined, result: Result): boolean {
  if (!brush) return true;
  if (brush.field === "status") return result.status === brush.status;
  if (brush.field === "instance") return bisectRight(brush.edges, result.instance) % 2 === 1;
  if (brush.field === "objective" && !isSolved(result.status)) return false;
  return brush.range[0] <= result[brush.field] && result[brush.field] <= brush.range[1];
}
