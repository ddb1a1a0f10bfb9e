import { pause } from "../state/actions.ts";
import { usePlayground } from "../state/store.ts";

/** Shows a flight as it was at `time`. The fleet waits meanwhile. */
export function holdAt(time: number): void {
  const { run } = usePlayground.getState();
  if (run?.phase === "running" && run.loop?.isLive) pause();
  usePlayground.setState({ time });
}

export function holdAtStep(instance: number, step: number): void {
  const steps = usePlayground.getState().run?.loop?.steps[instance];
  const found = steps?.[step - steps[0].step];
  if (found) holdAt(found.time);
}
