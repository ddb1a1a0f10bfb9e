import { useEffect, useState } from "react";
import { usePlayground } from "../state/store.ts";

/** A motion plays in real time if that takes between these many seconds, and then rests before it repeats. */
const [SHORTEST, LONGEST, REST] = [2, 10, 0.6];

export interface Clock {
  readonly span: readonly [number, number];
  readonly time: number;
  readonly isPlaying: boolean;
  /** Into how many parts a scrubber divides the span, if not a hundred. */
  readonly parts?: number;
  play(): void;
  /** Stops there. */
  seek(time: number): void;
}

/** The scene's time. It plays by itself, where `mayPlay` allows, until the user has left it somewhere. */
export function useClock(
  span: readonly [number, number] = [0, 0],
  first: number | undefined,
  mayPlay: boolean,
): Clock {
  const [start, end] = span;
  const saved = usePlayground((state) => state.time);
  const [wasAsked, setAsked] = useState(false);
  const [running, setRunning] = useState<number>();
  const isPlaying = end > start && saved === undefined && (wasAsked || mayPlay);
  const resting = Math.min(end, Math.max(start, saved ?? (Number.isFinite(first) ? first! : start)));

  useEffect(() => {
    if (!isPlaying) return;
    const pace = (end - start) / Math.min(LONGEST, Math.max(SHORTEST, end - start));
    let last = performance.now();
    let frame = requestAnimationFrame(function advance(): void {
      const elapsed = (performance.now() - last) / 1000;
      last += 1000 * elapsed;
      setRunning((time = resting) => (time > end + pace * REST ? start : time + pace * elapsed));
      frame = requestAnimationFrame(advance);
    });
    return () => cancelAnimationFrame(frame);
  }, [isPlaying, start, end, resting]);

  const time = isPlaying ? Math.min(end, running ?? resting) : resting;
  return {
    span,
    time,
    isPlaying,
    play: () => {
      setAsked(true);
      setRunning(time < end ? time : start);
      usePlayground.setState({ time: undefined });
    },
    seek: (value) => usePlayground.setState({ time: value }),
  };
}
