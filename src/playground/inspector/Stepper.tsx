import { ChevronLeft, ChevronRight, Pause, Play } from "lucide-react";
import { useEffect, useState, type ReactNode } from "react";
import type { TableRow } from "../../index.ts";
import type { Steps } from "./IterationTable.tsx";
import "./inspector.css";

/** Back, play, forward and a slider. Play waits `interval` milliseconds at each iterate. */
export function Stepper({
  records,
  current,
  onSelect,
  interval = 250,
}: Steps<TableRow> & { readonly interval?: number }): ReactNode {
  const [wantsPlay, setWantsPlay] = useState(false);
  const last = records.length - 1;
  const isPlaying = wantsPlay && current < last;
  useEffect(() => {
    if (!isPlaying) return;
    const timer = setTimeout(() => {
      onSelect(current + 1);
      if (current + 1 === last) setWantsPlay(false);
    }, interval);
    return () => clearTimeout(timer);
  }, [isPlaying, current, last, interval, onSelect]);

  function goTo(position: number): void {
    setWantsPlay(false);
    onSelect(Math.max(0, Math.min(last, position)));
  }

  function togglePlay(): void {
    if (current === last) onSelect(0);
    setWantsPlay(!isPlaying);
  }

  return (
    <div className="stepper">
      <button className="button quiet icon" aria-label="Previous iterate" onClick={() => goTo(current - 1)}>
        <ChevronLeft />
      </button>
      <button
        className="button quiet icon"
        aria-label={isPlaying ? "Hold the iterates" : "Play the iterates"}
        onClick={togglePlay}
      >
        {isPlaying ? <Pause /> : <Play />}
      </button>
      <button className="button quiet icon" aria-label="Next iterate" onClick={() => goTo(current + 1)}>
        <ChevronRight />
      </button>
      <input
        type="range"
        aria-label="Iterate"
        min={0}
        max={last}
        value={current}
        onChange={({ target }) => goTo(target.valueAsNumber)}
      />
      <span className="hint">
        {records[current].iteration} of {records[last].iteration}
      </span>
    </div>
  );
}
