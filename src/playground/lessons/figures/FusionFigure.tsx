import { Pause, Play } from "lucide-react";
import { useEffect, useMemo, useState, type ReactNode } from "react";
import "../../charts/charts.css";
import { BRANCHES } from "../../../index.ts";
import { counted } from "../../../tooling/index.ts";
import { Phases } from "../../charts/PhaseView.tsx";
import { SlotCanvas } from "../../charts/SlotCanvas.tsx";
import { countNow, rangeOfTicks } from "../../charts/ticks.ts";
import type { Run } from "../../solver/run.ts";
import { FigureBar } from "../FigureBar.tsx";
import { Slider } from "../Slider.tsx";
import { BATCH_CAPTION, keepFromSelecting, useBatch, useBatchModel } from "./batch.ts";
import { ticksUntil } from "./ticks-until.ts";

const SLOTS = 24;
const MOST_TICKS = 80;
const PLAY_INTERVAL_MS = 300;

/** A real batch, replayed tick by tick: its slots, and the phases that they share. */
export function FusionFigure(): ReactNode {
  const { value: source, error } = useBatchModel();
  const { run, failure } = useBatch(source, SLOTS, "iteration");
  return (
    <>
      <FigureBar caption={BATCH_CAPTION} work={source && { source, slots: SLOTS, lowerView: "phases" }} />
      {run?.phase === "done" ? (
        <Replay run={run} />
      ) : (
        <p className="empty">{error ?? failure?.message ?? "Solving…"}</p>
      )}
    </>
  );
}

function branchesAt(run: Run, tick: number): number {
  const counts = countNow(ticksUntil(run.ticks, tick));
  return BRANCHES.filter((branch) => counts[branch] > 0).length;
}

function Replay({ run }: { readonly run: Run }): ReactNode {
  const length = Math.min(MOST_TICKS, rangeOfTicks(run.ticks).end);
  const [tick, setTick] = useState(() => {
    const variety = Array.from({ length }, (_, at) => branchesAt(run, at));
    return variety.lastIndexOf(Math.max(...variety.slice(length / 2)));
  });
  const [isPlaying, setPlaying] = useState(false);
  useEffect(() => {
    if (!isPlaying) return;
    const timer = setInterval(() => setTick((last) => (last + 1) % length), PLAY_INTERVAL_MS);
    return () => clearInterval(timer);
  }, [isPlaying, length]);
  const past = useMemo<Run>(
    () => ({ ...run, phase: "paused", ticks: ticksUntil(run.ticks, tick) }),
    [run, tick],
  );
  const viewport = useMemo(
    () => ({ ticks: [0, length], slots: [0, run.slots] }) as const,
    [length, run.slots],
  );

  return (
    <>
      <section className="chart lesson-slots" onClickCapture={keepFromSelecting}>
        <header>
          <h2 className="caption">Slots by tick</h2>
          <span className="hint">A row for each slot; the last column is the tick below</span>
        </header>
        <SlotCanvas label="What each slot did at each tick" run={past} viewport={viewport} />
      </section>
      <div className="lesson-controls">
        <button
          className="button icon"
          aria-label={isPlaying ? "Hold the ticks" : "Play the ticks"}
          onClick={() => setPlaying(!isPlaying)}
        >
          {isPlaying ? <Pause /> : <Play />}
        </button>
        <Slider label="Tick" min={0} max={length - 1} value={tick} onChange={setTick} />
      </div>
      <p
        className="lab-sentence"
        role="status"
        aria-label="This tick"
        aria-live={isPlaying ? "off" : "polite"}
      >
        <b>Tick {tick}.</b> One pass through the phases serves {counted(run.slots, "slot")}, which show{" "}
        {branchesAt(run, tick)} of the {BRANCHES.length} branches.
      </p>
      <div className="lesson-phases">
        <Phases run={past} />
      </div>
    </>
  );
}
