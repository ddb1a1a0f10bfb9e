import { useEffect, useEffectEvent, useState } from "react";
import type { Clock } from "../scene/use-clock.ts";
import type { Loop } from "../solver/loop/types.ts";
import type { Run } from "../solver/run.ts";
import { pause, resume } from "../state/actions.ts";
import { usePlayground } from "../state/store.ts";
import { placeAt, spanOf, timeOfStep } from "./history.ts";
import { holdAt } from "./hold.ts";
import { realSpeed, shownRate } from "./speed.ts";

/** The picture makes up for lying this many seconds behind the solver by going twice as fast. */
const CATCH_UP = 0.5;

export interface FlightClock extends Clock {
  /** It shows the fleet as it is now, not as it was. */
  readonly isPresent: boolean;
}

/** Follows a fleet in flight, and plays back one that has landed. Without `glides`, it goes from step to step. */
export function useFlightClock(run: Run, loop: Loop, glides: boolean): FlightClock {
  const saved = usePlayground((state) => state.time);
  const selection = usePlayground((state) => state.selection);
  const isOver = run.phase === "done" || run.phase === "stopped";
  const span = spanOf(loop, isOver);
  const [start, end] = span;
  const [running, setRunning] = useState<{ id: number; time: number; isReplay: boolean }>();
  const own = running?.id === run.id && saved === undefined ? running : undefined;
  const isReplay = Boolean(own?.isReplay && own.time < end);
  const isFlying = run.phase === "running" && saved === undefined;
  const isMoving = isReplay || (isFlying && glides && loop.isLive);
  const time = Math.min(end, Math.max(start, isMoving ? (own?.time ?? end) : (saved ?? end)));

  const advance = useEffectEvent((seconds: number) => {
    const rate = shownRate(loop);
    // From the last frame's time, which a busy page may not have shown yet.
    setRunning((last) => {
      const from = last?.id === run.id ? last.time : time;
      const hurry = isReplay ? 1 : realSpeed(loop) * (0.75 + (end - from) / (rate * CATCH_UP));
      return { id: run.id, time: Math.min(end, from + seconds * rate * hurry), isReplay };
    });
  });
  useEffect(() => {
    if (!isMoving) return;
    let last = performance.now();
    let frame = requestAnimationFrame(function tick(): void {
      advance((performance.now() - last) / 1000);
      last = performance.now();
      frame = requestAnimationFrame(tick);
    });
    return () => {
      cancelAnimationFrame(frame);
      setRunning(undefined);
    };
  }, [isMoving]);

  // A scrubber goes from step to step, whatever their durations.
  const steps = loop.steps[selection ?? 0] ?? [];
  function seek(to: number): void {
    if (to === time && isFlying) pause();
    else holdAt(to >= end ? end : timeOfStep(steps, time, to));
  }

  function play(): void {
    if (isOver) setRunning({ id: run.id, time: time < end ? time : start, isReplay: true });
    usePlayground.setState({ time: undefined });
    resume();
  }

  const isPresent = !isOver && saved === undefined;
  const parts = Math.max(1, placeAt(steps, end) - placeAt(steps, start));
  return { span, time, parts, isPlaying: isFlying || isReplay, isPresent, play, seek };
}
