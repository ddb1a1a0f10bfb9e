import { useEffect, useRef, useState } from "react";
import type { Run } from "./run.ts";

/** Views go over all results at each update, so a very large batch is shown less often. */
const MS_A_RESULT = 0.01;

/** The run as it stood about `interval` ms ago. A new run, and one that has ended or paused, come at once. */
export function useThrottled(run: Run, interval: number): Run {
  const [shown, setShown] = useState(run);
  const lastChange = useRef(-Infinity);
  const isUrgent = run.id !== shown.id || run.phase !== "running" || shown.results.length === 0;
  useEffect(() => {
    const pause = Math.max(interval, MS_A_RESULT * run.results.length);
    const wait = isUrgent ? 0 : lastChange.current + pause - performance.now();
    const timer = setTimeout(() => {
      lastChange.current = performance.now();
      setShown(run);
    }, wait);
    return () => clearTimeout(timer);
  }, [run, interval, isUrgent]);
  return isUrgent ? run : shown;
}
