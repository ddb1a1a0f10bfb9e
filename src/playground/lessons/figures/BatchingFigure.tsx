import { useMemo, useState, type ReactNode } from "react";
import "../../charts/charts.css";
import { counted } from "../../../tooling/index.ts";
import { formatShare } from "../../charts/format.ts";
import { SlotCanvas } from "../../charts/SlotCanvas.tsx";
import { ActivityLegend } from "../../charts/SlotChart.tsx";
import { countActivities, rangeOfTicks, slotUse } from "../../charts/ticks.ts";
import type { Run } from "../../solver/run.ts";
import { formatNumber } from "../../ui/format.ts";
import { FigureBar } from "../FigureBar.tsx";
import { Slider } from "../Slider.tsx";
import { BATCH_CAPTION, keepFromSelecting, useBatch, useBatchModel } from "./batch.ts";

const FIRST_SLOTS = 12;

/** The same instances in the same slots under both kinds of batching, on one scale of ticks. */
export function BatchingFigure(): ReactNode {
  const { value: source, error } = useBatchModel();
  const [slots, setSlots] = useState(FIRST_SLOTS);
  const states = [useBatch(source, slots, "solve"), useBatch(source, slots, "iteration")];
  const [bySolve, byIteration] = states.map(({ run }) => run);
  // The last pair stays while the slider moves.
  const [pair, setPair] = useState<readonly [Run, Run]>();
  if (bySolve?.phase === "done" && byIteration?.phase === "done" && pair?.[0] !== bySolve) {
    setPair([bySolve, byIteration]);
  }
  const fault = error ?? states.find(({ failure }) => failure)?.failure?.message;
  const bar = <FigureBar caption={BATCH_CAPTION} work={source && { source, slots, lowerView: "race" }} />;
  if (!pair || fault) {
    return (
      <>
        {bar}
        <p className="empty">{fault ?? "Solving…"}</p>
      </>
    );
  }

  const [longer, shorter] = pair.map(({ ticks }) => rangeOfTicks(ticks).end);
  return (
    <>
      {bar}
      <div className="lesson-controls">
        <Slider label="Slots" min={1} max={pair[0].total} value={slots} onChange={setSlots} />
      </div>
      <Lane title="Solve-level: wait for the slowest" run={pair[0]} ticks={longer} />
      <Lane title="Iteration-level: refill at once" run={pair[1]} ticks={longer} />
      <ActivityLegend counts={pair.map(({ ticks }) => countActivities(ticks))} />
      <p className="lab-sentence" role="status" aria-label="Outcome">
        For {counted(pair[0].total, "instance")} in {counted(pair[0].slots, "slot")}, solve-level batching
        takes <b>{formatNumber(longer / shorter, 2)}×</b> the ticks. On a GPU a slot that idles costs time all
        the same.
      </p>
    </>
  );
}

function Lane({ title, run, ticks }: { title: string; run: Run; ticks: number }): ReactNode {
  const viewport = useMemo(() => ({ ticks: [0, ticks], slots: [0, run.slots] }) as const, [ticks, run.slots]);
  return (
    <section className="chart lesson-slots" aria-label={title} onClickCapture={keepFromSelecting}>
      <header>
        <h2 className="caption">{title}</h2>
        <span className="hint">
          {counted(rangeOfTicks(run.ticks).end, "tick")}, slot use{" "}
          {formatShare(slotUse(countActivities(run.ticks)))}
        </span>
      </header>
      <SlotCanvas label={`Slots by tick. ${title}`} run={run} viewport={viewport} />
    </section>
  );
}
