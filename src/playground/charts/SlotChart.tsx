import { ArrowRightToLine, Maximize2, ZoomIn, ZoomOut } from "lucide-react";
import { useMemo, useState, type ReactNode } from "react";
import { ACTIVITIES, counted } from "../../tooling/index.ts";
import { onGpu, processorsOf, type Processor } from "../solver/processors.ts";
import type { Run } from "../solver/run.ts";
import { BranchChip } from "../ui/BranchChip.tsx";
import { useSize, type Size } from "../ui/use-size.ts";
import { formatShare } from "./format.ts";
import { SlotCanvas } from "./SlotCanvas.tsx";
import { countActivities, rangeOfTicks, slotUse, type ActivityCounts, type TickRange } from "./ticks.ts";
import { moveViewport, zoomAboutMiddle, type Move, type Viewport } from "./viewport.ts";

/** The pixels that a cell has, with its share of the chart's margins, before any zoom. */
const CELL: Size = { width: 3, height: 9 };

/** What each slot did, tick by tick. It follows the newest ticks until it is moved. */
export function SlotChart({ run: batch }: { run: Run }): ReactNode {
  const processors = processorsOf(batch);
  const [picked, setPicked] = useState<Processor["kind"]>();
  const shown =
    processors.length > 0 ? (picked ?? (batch.gpu!.state === "working" ? "gpu" : "cpu")) : undefined;
  const run = useMemo(() => (shown === "gpu" ? onGpu(batch) : batch), [batch, shown]);
  const [ref, size] = useSize();
  const [chosen, setChosen] = useState<{ id: number; viewport: Viewport }>();
  const counts = useMemo(() => countActivities(run.ticks), [run.ticks]);
  const range = useMemo(() => rangeOfTicks(run.ticks), [run.ticks]);
  const newest = useMemo(
    () => followTicks(run.slots, run.phase, range, size),
    [run.slots, run.phase, range, size],
  );

  const isFollowing = chosen?.id !== run.id;
  const whole: Viewport = {
    ticks: [range.first, Math.max(range.end, newest.ticks[1])],
    slots: [0, Math.max(1, run.slots)],
  };
  const onMove = (move: Move): void =>
    setChosen((last) => {
      const from = last?.id === run.id ? last.viewport : newest;
      return { id: run.id, viewport: moveViewport(from, move, whole) };
    });
  const tools = [
    { label: "Zoom in", Icon: ZoomIn, act: () => onMove(zoomAboutMiddle(2)) },
    { label: "Zoom out", Icon: ZoomOut, act: () => onMove(zoomAboutMiddle(0.5)) },
    {
      label: "Show all slots and ticks",
      Icon: Maximize2,
      act: () => setChosen({ id: run.id, viewport: whole }),
    },
    { label: "Follow the newest ticks", Icon: ArrowRightToLine, act: () => setChosen(undefined) },
  ];

  return (
    <section className="chart chart-slots" aria-label="Slot chart" ref={ref}>
      <header>
        <h3 className="caption">Slots by tick</h3>
        {range.end > 0 && (
          <span className="hint">
            {counted(run.slots, "slot")}, {formatShare(slotUse(counts))} busy
          </span>
        )}
        <span className="chart-tools">
          {tools.map(({ label, Icon, act }) => (
            <button key={label} className="button quiet icon" aria-label={label} title={label} onClick={act}>
              <Icon />
            </button>
          ))}
        </span>
      </header>
      {shown && (
        <div className="chart-processors" role="group" aria-label="Whose slots">
          {processors.map(({ kind, facts }) => (
            <button
              key={kind}
              aria-pressed={kind === shown}
              title={facts}
              onClick={() => (setPicked(kind), setChosen(undefined))}
            >
              <b>{kind.toUpperCase()}</b> {facts}
            </button>
          ))}
        </div>
      )}
      <SlotCanvas
        label="What each slot did at each tick"
        run={run}
        viewport={isFollowing ? newest : chosen.viewport}
        onMove={onMove}
      />
      <ActivityLegend counts={[counts]} />
    </section>
  );
}

/** The activities that occur in any of `counts`. */
export function ActivityLegend({ counts }: { counts: readonly ActivityCounts[] }): ReactNode {
  const present = ACTIVITIES.filter((activity) => counts.some((count) => count[activity] > 0));
  return (
    <div className="chart-legend">
      {present.map((activity) => (
        <BranchChip key={activity} activity={activity} />
      ))}
    </div>
  );
}

/** A finished batch is shown where its queue ran dry, as its very end is a few stragglers among idle slots. */
function followTicks(slots: number, phase: Run["phase"], range: TickRange, size: Size): Viewport {
  const room = Math.max(20, Math.round(size.width / CELL.width));
  const length = phase === "done" ? Math.min(room, Math.max(1, range.end - range.first)) : room;
  const end =
    phase === "done" ? Math.min(range.end, range.lastRefill + Math.round(0.4 * room)) : range.common;
  const from = Math.max(range.first, end - length);
  return {
    ticks: [from, from + length],
    slots: [0, Math.max(1, Math.min(slots, Math.floor(size.height / CELL.height)))],
  };
}
