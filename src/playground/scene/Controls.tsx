import { range } from "d3-array";
import { Pause, Play, Scan, X } from "lucide-react";
import type { ReactNode } from "react";
import { isSolved } from "../../index.ts";
import { counted, formatCount } from "../../tooling/index.ts";
import type { Run } from "../solver/run.ts";
import { inspect, select } from "../state/actions.ts";
import { usePlayground } from "../state/store.ts";
import { COLOUR_MODES, type ColourBy } from "../storage/work.ts";
import { STATUS_COLOURS } from "../theme/colours.ts";
import { useTheme } from "../theme/use-theme.ts";
import { BranchChip } from "../ui/BranchChip.tsx";
import { formatNumber } from "../ui/format.ts";
import { objectiveTitle } from "../solver/objective.ts";
import type { Angle } from "./camera.ts";
import { FAILED_COLOUR, type Legend } from "./colouring.ts";
import { ramp } from "./palette.ts";
import type { Clock } from "./use-clock.ts";

const MODE_LABELS: Readonly<Record<Exclude<ColourBy, "cost">, string>> = {
  iterations: "Iterations",
  status: "Status",
  branch: "Rarest branch",
};

const ANGLE_LABELS: Readonly<Record<Angle, string>> = { orbit: "Orbit", top: "Top" };

/** Chooses what colour means, and says what each colour stands for. */
export function ColourControl({ legend, run }: { legend: Legend; run: Run }): ReactNode {
  const colourBy = usePlayground((state) => state.colourBy);
  const failed = run.results.length - run.solved;
  return (
    <div className="scene-colour">
      <select
        className="field"
        aria-label="Colour by"
        title="Colour by"
        value={colourBy}
        onChange={({ target }) => usePlayground.setState({ colourBy: target.value as ColourBy })}
      >
        {COLOUR_MODES.map((mode) => (
          <option key={mode} value={mode}>
            {mode === "cost" ? objectiveTitle(run.problem) : MODE_LABELS[mode]}
          </option>
        ))}
      </select>
      {run.results.length > 0 && (
        <div className="scene-legend" role="group" aria-label="Legend">
          {(run.solved > 0 || colourBy === "status") && <LegendEntries legend={legend} />}
          {failed > 0 && colourBy !== "status" && (
            <span className="chip">
              <X color={FAILED_COLOUR} strokeWidth={3.5} /> {formatCount(failed)} failed
            </span>
          )}
        </div>
      )}
    </div>
  );
}

function LegendEntries({ legend }: { legend: Legend }): ReactNode {
  const theme = useTheme();
  if (legend.kind === "branch")
    return legend.activities.map((name) => <BranchChip key={name} activity={name} />);
  if (legend.kind === "status") {
    return legend.statuses.map((status) => (
      <span className="chip" key={status}>
        <span className="swatch" style={{ background: STATUS_COLOURS[status] }} />
        {status}
      </span>
    ));
  }
  const [low, high] = [legend.low, legend.high].map((value) => formatNumber(value, 4));
  const stops = range(9).map((stop) => ramp(theme, low === high ? 0.5 : stop / 8));
  return (
    <span className="chip">
      {low}
      <span className="scene-ramp" style={{ background: `linear-gradient(90deg, ${stops.join()})` }} />
      {low !== high && high}
    </span>
  );
}

export function AngleControl({
  angle,
  onReframe,
}: {
  angle: Angle;
  onReframe: (angle: Angle) => void;
}): ReactNode {
  return (
    <div className="scene-angles">
      <div className="segmented" role="group" aria-label="Camera">
        {(["orbit", "top"] as const).map((choice) => (
          <button key={choice} aria-pressed={choice === angle} onClick={() => onReframe(choice)}>
            {ANGLE_LABELS[choice]}
          </button>
        ))}
      </div>
      <button
        className="button icon"
        aria-label="Fit the view"
        title="Fit the view"
        onClick={() => onReframe(angle)}
      >
        <Scan />
      </button>
    </div>
  );
}

export function Scrubber({ clock }: { clock: Clock }): ReactNode {
  const { span, time, isPlaying, parts = 100 } = clock;
  const digits = Math.min(8, Math.max(0, 2 - Math.floor(Math.log10(span[1] - span[0]))));
  return (
    <div className="scene-scrubber">
      <button
        className="button quiet icon"
        aria-label={isPlaying ? "Hold the motion" : "Play the motion"}
        onClick={() => (isPlaying ? clock.seek(time) : clock.play())}
      >
        {isPlaying ? <Pause /> : <Play />}
      </button>
      <input
        type="range"
        aria-label="Time"
        aria-valuetext={time.toFixed(digits)}
        min={0}
        max={parts}
        value={(parts * (time - span[0])) / (span[1] - span[0])}
        onChange={({ target }) => clock.seek(span[0] + (target.valueAsNumber / parts) * (span[1] - span[0]))}
      />
      <span className="hint">t = {time.toFixed(digits)}</span>
    </div>
  );
}

export function describeOutcome({ resultOf, problem, loop }: Run, instance: number): string {
  const result = resultOf[instance];
  const steps = loop?.steps[instance];
  if (steps) {
    const failed = steps.filter(({ status }) => !isSolved(status)).length;
    return `${counted(steps.length, "step")}, ${failed > 0 ? formatCount(failed) : "none"} failed`;
  }
  if (!result) return "not solved yet";
  const outcome = `${result.status}, ${counted(result.iterations, "iteration")}`;
  if (!isSolved(result.status)) return outcome;
  return `${outcome}, ${objectiveTitle(problem).toLowerCase()} ${formatNumber(result.objective)}`;
}

/** Names the selected instance, and leads to the inspector. */
export function SelectionCard({ run, outcome }: { run: Run; outcome?: string }): ReactNode {
  const selection = usePlayground((state) => state.selection);
  const iteration = usePlayground((state) => state.inspected?.iteration);
  if (selection === undefined) return null;
  return (
    <div className="scene-selection" role="group" aria-label="Selected instance">
      <span aria-live="polite">
        <b>Instance {selection}</b>{" "}
        <span className="hint">
          {iteration === undefined
            ? (outcome ?? describeOutcome(run, selection))
            : `at iteration ${iteration}`}
        </span>
      </span>
      <button className="button quiet" onClick={() => inspect(selection)}>
        Inspect
      </button>
      <button
        className="button quiet icon"
        aria-label="Clear the selection"
        onClick={() => select(undefined)}
      >
        <X />
      </button>
    </div>
  );
}
