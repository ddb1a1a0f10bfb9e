import { create } from "zustand";
import type { Result } from "../../index.ts";
import type { Failure } from "../solver/protocol.ts";
import type { Run } from "../solver/run.ts";
import { EMPTY_WORK, type Brush, type Work } from "../storage/work.ts";

export interface PlaygroundState extends Work {
  /** The last batch that compiled. It stays while the next one is being compiled. */
  readonly run?: Run;
  readonly isCompiling: boolean;
  readonly failure?: Failure;
  /** The selected instance's iterate at which the inspector stands, with its row of the scene. */
  readonly inspected?: { readonly instance: number; readonly iteration: number; readonly row: Float32Array };
  /** Changes when other work is opened, which is when views forget their zoom and framing. */
  readonly opening: number;
}

/** Views set `brush`, `colourBy`, `camera` and `time` with `usePlayground.setState`. */
export const usePlayground = create<PlaygroundState>(() => ({
  ...EMPTY_WORK,
  isCompiling: false,
  opening: 0,
}));

/** With no brush, every result is in. */
export function isBrushed(brush: Brush | undefined, result: Result): boolean {
  if (!brush) return true;
  if (brush.field === "status") return result.status === brush.status;
  return brush.range[0] <= result[brush.field] && result[brush.field] <= brush.range[1];
}
