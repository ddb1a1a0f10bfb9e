import { max, median, sum } from "d3-array";
import { useMemo, useState, type ReactNode } from "react";
import "../../charts/charts.css";
import { counted, formatCount } from "../../../tooling/index.ts";
import { columnsOf, stepRange } from "../../flight/by-step.ts";
import { IterationsByStep } from "../../flight/IterationsByStep.tsx";
import { NOW, positionOf, trackedThings } from "../../flight/trails.ts";
import { ramp } from "../../scene/palette.ts";
import { Pose, type Triple } from "../../scene/pose.ts";
import type { FlownStep } from "../../solver/loop/types.ts";
import type { ProblemSource } from "../../solver/protocol.ts";
import type { Run } from "../../solver/run.ts";
import { useRun, type RunState } from "../../solver/use-run.ts";
import { usePlayground } from "../../state/store.ts";
import { useTheme } from "../../theme/use-theme.ts";
import { formatNumber } from "../../ui/format.ts";
import { Plot } from "../../ui/Plot.tsx";
import { FigureBar } from "../FigureBar.tsx";
import { Slider } from "../Slider.tsx";
import { useModel } from "../use-model.ts";
import "./warm-start.css";

const CAPTION = "A car plans anew at every step. Each dot is a solve, in the colour of its iterations.";
/** By the model's parameter `memory`. */
const TITLES = ["Cold", "From the last plan", "Warm"];
/** SVG's y points down. */
const ROAD = "-0.3 -1.45 7.6 2.7";

/** The same drive in the same gusts, with three kinds of start, on one scale of iterations. */
export function WarmStartFigure(): ReactNode {
  const { value: source, error } = useModel("lessons/warm.mod");
  const [gusts, setGusts] = useState(0);
  const states = [useDrive(source, 0, gusts), useDrive(source, 1, gusts), useDrive(source, 2, gusts)];
  const ended = states.flatMap(({ run }) => (run?.phase === "done" ? run : []));
  // The last ones stay, faded, while the slider moves.
  const [runs, setRuns] = useState<readonly Run[]>();
  if (ended.length === TITLES.length && runs?.[0] !== ended[0]) setRuns(ended);
  const fault = error ?? states.find(({ failure }) => failure)?.failure?.message;
  const bar = <FigureBar caption={CAPTION} work={source && { source: { ...source, set: { gusts } } }} />;
  if (!runs || fault) {
    return (
      <>
        {bar}
        <p className="empty">{fault ?? "Solving…"}</p>
      </>
    );
  }

  const most = max(runs.flatMap(stepsOf), ({ iterations }) => iterations)!;
  const [cold, plan, warm] = runs.map((run) => sum(stepsOf(run), ({ iterations }) => iterations));
  const [first, last] = [placesOf(runs[0]), placesOf(runs[2])];
  const apart = max(first, ([x, y], step) => Math.hypot(x - last[step][0], y - last[step][1]))!;
  return (
    <>
      {bar}
      <div className="lesson-controls">
        <Slider label="Gusts" min={0} max={10} value={gusts} onChange={setGusts} />
      </div>
      <div className="warm-drives" aria-busy={runs[0] !== ended[0]}>
        {runs.map((run, memory) => (
          <Drive key={memory} title={TITLES[memory]} run={run} most={most} />
        ))}
      </div>
      <p className="lab-sentence" role="status" aria-label="Outcome">
        In gusts of {runs[0].request.source.set.gusts} cm, {counted(first.length, "step")} take{" "}
        {formatCount(cold)} iterations cold, {formatCount(plan)} from the last plan and {formatCount(warm)}{" "}
        warm: <b>{formatNumber(cold / warm, 2)}×</b> fewer. The cold and the warm car are{" "}
        {apart < 1e-3 ? "never a millimetre" : `up to ${formatNumber(apart, 2)} m`} apart.
      </p>
    </>
  );
}

function useDrive(source: ProblemSource | undefined, memory: number, gusts: number): RunState {
  const backend = usePlayground((state) => state.backend);
  return useRun(
    useMemo(
      () => source && { source: { ...source, set: { memory, gusts } }, backend, watch: false },
      [source, backend, memory, gusts],
    ),
  );
}

function stepsOf({ loop }: Run): readonly FlownStep[] {
  return loop!.steps[0]!;
}

function placesOf(run: Run): Triple[] {
  const { layout } = run.problem;
  const [car] = trackedThings(layout);
  return stepsOf(run).map(({ row }) => positionOf(layout, row, car));
}

function Drive({ title, run, most }: { title: string; run: Run; most: number }): ReactNode {
  const theme = useTheme();
  const { layout } = run.problem;
  const steps = stepsOf(run);
  const range = stepRange([steps]);
  const posts = layout.layers[0].things.map((thing) => new Pose(layout, steps[0].row, thing, NOW));
  return (
    <section className="chart" aria-label={title}>
      <h2 className="caption">{title}</h2>
      <span className="hint">
        median{" "}
        {counted(
          median(steps, ({ iterations }) => iterations)!,
          "iteration",
        )}
      </span>
      <svg className="warm-road" viewBox={ROAD} role="img" aria-label="The road that was driven">
        {posts.map((post, place) => (
          <circle key={place} cx={post.point()[0]} cy={-post.point()[1]} r={post.get("radius")} />
        ))}
        {placesOf(run).map(([x, y], step) => (
          <circle key={step} cx={x} cy={-y} r={0.1} fill={ramp(theme, steps[step].iterations / most)} />
        ))}
      </svg>
      <div className="chart-body">
        <Plot
          label={`Iterations by step. ${title}`}
          x={{ domain: range, integer: true, label: "step" }}
          y={{ domain: [0, most], integer: true }}
        >
          {(area) => <IterationsByStep {...area} columns={columnsOf([steps], range)} />}
        </Plot>
      </div>
    </section>
  );
}
