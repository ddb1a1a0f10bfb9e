import { max, median } from "d3-array";
import { X } from "lucide-react";
import type { MouseEvent, ReactNode } from "react";
import { counted } from "../../tooling/index.ts";
import { formatShare } from "../charts/format.ts";
import { Histogram } from "../charts/Histogram.tsx";
import { FAILED_COLOUR } from "../scene/colouring.ts";
import type { Loop } from "../solver/loop/types.ts";
import type { Run } from "../solver/run.ts";
import { usePlayground } from "../state/store.ts";
import { Plot, type PlotArea } from "../ui/Plot.tsx";
import { columnsOf, pathThrough, stepRange } from "./by-step.ts";
import "./flight.css";
import { placeAt } from "./history.ts";
import { holdAt, holdAtStep } from "./hold.ts";
import { IterationsByStep } from "./IterationsByStep.tsx";

/** The charts show so many steps: the latest, or those round the one at which the scene is held. */
const WINDOW = 200;
const FEWEST = 20;

/** Beside the slot chart, for a model that has a script. */
export function StepCharts({ run, loop }: { run: Run; loop: Loop }): ReactNode {
  const selection = usePlayground((state) => state.selection);
  const time = usePlayground((state) => state.time);
  const own = loop.steps[selection ?? 0] ?? [];
  const held = time === undefined ? undefined : own[placeAt(own, time)]?.step;
  const [oldest, newest] = stepRange(loop.steps);
  const last = Math.min(newest, Math.max(oldest + WINDOW, (held ?? Infinity) + WINDOW / 2));
  const first = Math.max(oldest, last - WINDOW);
  const columns = columnsOf(loop.steps, [first, last]);
  const shown = own.filter(({ step }) => first <= step && step <= last);
  const changed = new Set(loop.changes.map(({ after }) => own[placeAt(own, after) + 1]?.step));
  const end = Math.max(last, first + (run.phase === "done" ? 1 : FEWEST));
  const failed = loop.count - loop.solved;

  return (
    <>
      <section className="chart" aria-label="Iterations by step">
        <header>
          <h3 className="caption">Iterations by step</h3>
        </header>
        <div className="chart-body">
          <Plot
            label="The iterations of each step"
            x={{ domain: [first, end], integer: true, label: "step" }}
            y={{ domain: [0, max(columns, ({ most }) => most) || 1], integer: true, sqrt: true }}
          >
            {(area) => (
              <>
                <IterationsByStep {...area} columns={columns} />
                {selection !== undefined && (
                  <path
                    className="step-line selected"
                    d={pathThrough(shown.map(({ step, iterations }) => [area.x(step), area.y(iterations)]))}
                  />
                )}
                <path
                  className="step-change"
                  d={shown
                    .map(({ step }) =>
                      changed.has(step) ? `M${area.x(step)} ${area.height - 6}l3 6h-6z` : "",
                    )
                    .join("")}
                />
                <Cursor {...area} at={held} onPick={(step) => holdAtStep(selection ?? 0, Math.round(step))} />
              </>
            )}
          </Plot>
        </div>
      </section>
      {loop.isLive ? (
        <KeepingUp loop={loop} span={[shown.at(0)?.time ?? 0, shown.at(-1)?.time ?? 0]} held={time} />
      ) : (
        <Histogram run={run} field="objective" />
      )}
      <div className="chart-legend step-key">
        <span className="chip">
          <span className="swatch" style={{ background: "var(--data)" }} /> median{" "}
          {median(columns, (column) => column.median)}
        </span>
        <span className="chip">
          <span className="swatch band" /> range
        </span>
        {loop.isLive && (
          <span className="chip">
            <span className="step-limit" /> real time
          </span>
        )}
        {loop.changes.length > 0 && <span className="chip">▴ your changes</span>}
        {failed > 0 && (
          <span className="chip">
            <X color={FAILED_COLOUR} strokeWidth={3.5} /> {counted(failed, "step")} failed
          </span>
        )}
      </div>
    </>
  );
}

/** How long the fleet's solves took at each time, beside how long they had. */
function KeepingUp({ loop, span, held }: { loop: Loop; span: [number, number]; held?: number }): ReactNode {
  const beats = loop.beats.filter(({ time }) => span[0] <= time && time <= span[1]);
  const inTime = beats.filter(({ taken, allowed }) => taken <= allowed).length;
  const top = max(beats, ({ taken, allowed }) => 1000 * Math.max(taken, 1.25 * allowed)) ?? 1;
  return (
    <section className="chart" aria-label="Keeping up">
      <header>
        <h3 className="caption">Keeping up</h3>
        {beats.length > 0 && <span className="hint">{formatShare(inTime / beats.length)} in time</span>}
      </header>
      <div className="chart-body">
        <Plot
          label="The milliseconds that the fleet's solves took at each time, and those that they had"
          x={{ domain: [span[0], span[1] > span[0] ? span[1] : span[0] + 1], label: "time" }}
          y={{ domain: [0, top], sqrt: true, label: "ms" }}
        >
          {(area) => {
            const along = (field: "taken" | "allowed"): string =>
              pathThrough(beats.map((beat) => [area.x(beat.time), area.y(1000 * beat[field])]));
            return (
              <>
                <path className="step-line" d={along("taken")} />
                <path className="step-rule limit" fill="none" d={along("allowed")} />

                <Cursor {...area} at={held} onPick={holdAt} />
              </>
            );
          }}
        </Plot>
      </div>
    </section>
  );
}

/** Marks where the scene is held. A click holds it elsewhere, as the scrubber does. */
function Cursor(props: PlotArea & { at?: number; onPick: (value: number) => void }): ReactNode {
  const { x, width, height, at, onPick } = props;
  const onClick = ({ clientX, currentTarget }: MouseEvent): void =>
    onPick(x.invert(clientX - currentTarget.getBoundingClientRect().left));
  return (
    <>
      {at !== undefined && <path className="step-rule" d={`M${x(at)} 0v${height}`} />}
      <rect className="chart-surface" width={width} height={height} onClick={onClick} />
    </>
  );
}
