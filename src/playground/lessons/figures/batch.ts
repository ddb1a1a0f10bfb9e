// The batch that the lessons on fusion and batching show.
import { useMemo, type MouseEvent } from "react";
import type { Batching } from "../../../tooling/index.ts";
import type { ProblemSource } from "../../solver/protocol.ts";
import { useRun, type RunState } from "../../solver/use-run.ts";
import { usePlayground } from "../../state/store.ts";
import { useModel, type Loaded } from "../use-model.ts";

export const BATCH_CAPTION =
  "The model of the [lesson on soft restoration](#lesson=soft-restoration), from random starts.";

export function useBatchModel(): Loaded<ProblemSource> {
  return useModel("lessons/batch.mod");
}

export function useBatch(source: ProblemSource | undefined, slots: number, batching: Batching): RunState {
  const backend = usePlayground((state) => state.backend);
  return useRun(
    useMemo(
      () => source && { source, backend, slots, batching, inLockstep: true },
      [source, backend, slots, batching],
    ),
  );
}

/** A click on a slot chart selects an instance of the playground's batch, which this is not. */
export function keepFromSelecting(event: MouseEvent): void {
  if (event.target instanceof HTMLCanvasElement) event.stopPropagation();
}
