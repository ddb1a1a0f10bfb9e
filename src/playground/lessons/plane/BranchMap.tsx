import { useMemo, useState, type ReactNode } from "react";
import { BRANCHES } from "../../../index.ts";
import { counted, type Options, type Solution } from "../../../tooling/index.ts";
import { cellAt, centreOfCell, startsOf, type Grid, type Point } from "../../drawing/frame.ts";
import { useAnswer } from "../../solver/use-answer.ts";
import { useRun } from "../../solver/use-run.ts";
import { usePlayground } from "../../state/store.ts";
import { ACTIVITY_LABELS } from "../../theme/colours.ts";
import { useTheme } from "../../theme/use-theme.ts";
import { BranchChip } from "../../ui/BranchChip.tsx";
import { classify, MAP_MODES, pathOfCells, type MapClass, type MapMode } from "./map-colours.ts";
import { Dot } from "./marks.tsx";
import { describeEnding } from "./narrate.ts";
import { Plane, Sheet, type Start } from "./Plane.tsx";
import { withOptions, type Setting } from "./setting.ts";

const GRID: Grid = { columns: 64, rows: 48 };
/** A branch beside the point that colours fewer cells stays out of the legend. */
const FEW_CELLS = 45;
const MODE_LABELS: Readonly<Record<MapMode, string>> = {
  branches: "Branches",
  iterations: "Iterations",
  outcome: "Outcome",
};

interface BranchMapProps {
  readonly setting: Setting;
  readonly options: Options;
  readonly start: Start;
  readonly mode: MapMode;
  readonly onMode: (mode: MapMode) => void;
}

/** Solves the instance from every cell of a grid, as one batch, and colours each cell by what happened. */
export function BranchMap({ setting, options, start, mode, onMode }: BranchMapProps): ReactNode {
  const { source, instance, frame, outline, subject } = setting;
  const backend = usePlayground((state) => state.backend);
  const theme = useTheme();
  const [onlyIfLight, setOnlyIfLight] = useState(true);
  const request = useMemo(() => {
    const starts = { instance, variables: startsOf(frame, GRID) };
    return { source: withOptions(source, options), backend, starts, watch: false, onlyIfLight };
  }, [source, options, backend, instance, frame, onlyIfLight]);
  const { run, failure } = useRun(request);
  const results = run?.results;
  const classes = useMemo(
    () => classify(results ?? [], { mode, frame, theme, subject }),
    [results, mode, frame, theme, subject],
  );
  const cells = useMemo(
    () =>
      classes.map(({ colour, cells, isFaint }, i) => (
        <path key={i} fill={colour} className={isFaint ? "faint" : undefined} d={pathOfCells(cells, GRID)} />
      )),
    [classes],
  );
  const wanted = useMemo(() => ({ source, instance, frame }), [source, instance, frame]);
  const landscape = useAnswer("landscape", wanted).answer;
  const [pointer, setPointer] = useState<Point>();
  const hovered = pointer && run?.resultOf[cellAt(frame, GRID, pointer)];
  // The very start that coloured the cell, as its neighbours may fare differently.
  const onMove = (point: Point): void => start.onMove(centreOfCell(frame, GRID, cellAt(frame, GRID, point)));

  return (
    <figure className="plane-figure branch-map" aria-busy={run?.phase !== "done" && !failure}>
      <header>
        <h2 className="caption">{counted(run?.results.length ?? 0, "start")}</h2>
        <span className="hint">{run?.pipelines ? "Compiling shaders" : "Click one"}</span>
        <div className="segmented" role="group" aria-label="Colour the map by">
          {MAP_MODES.map((name) => (
            <button key={name} aria-pressed={name === mode} onClick={() => onMode(name)}>
              {MODE_LABELS[name]}
            </button>
          ))}
        </div>
      </header>
      <Plane
        label="The map of all starts. A click starts there."
        names={outline.names}
        frame={frame}
        start={{ ...start, onPick: onMove }}
        onHover={setPointer}
      >
        {(pen) => (
          <>
            <Sheet grid={GRID}>
              <g shapeRendering="crispEdges">{cells}</g>
            </Sheet>
            {landscape && (
              <Sheet grid={landscape.grid}>
                <path className="over-map" d={landscape.equalities + landscape.infeasible} />
              </Sheet>
            )}
            {classes.map(
              ({ point, colour }, i) =>
                point && <Dot key={i} {...{ pen, point }} radius={5} className="optimum" fill={colour} />,
            )}
          </>
        )}
      </Plane>
      {hovered && <CellTip result={hovered} />}
      <figcaption>
        {failure ? (
          <span role="alert">
            {failure.message}{" "}
            {failure.cause === "heavy" && (
              <button className="button" onClick={() => setOnlyIfLight(false)}>
                Solve the map
              </button>
            )}
          </span>
        ) : mode === "iterations" ? (
          <Ramp classes={classes} />
        ) : (
          classes.map(legendEntry)
        )}
      </figcaption>
    </figure>
  );
}

function Ramp({ classes }: { readonly classes: readonly MapClass[] }): ReactNode {
  return (
    classes.length > 0 && (
      <span className="chip">
        {classes.length > 1 && classes[0].label}
        <span className="map-ramp">
          {classes.map(({ label, colour }) => (
            <span key={label} title={label} style={{ background: colour }} />
          ))}
        </span>
        {classes.at(-1)!.label} iterations
      </span>
    )
  );
}

function legendEntry({ activity, label, colour, cells, isFaint }: MapClass, index: number): ReactNode {
  if (isFaint && cells.length < FEW_CELLS) return null;
  return activity ? (
    <span key={index} className={isFaint ? "faint" : undefined}>
      <BranchChip activity={activity} />
    </span>
  ) : (
    <span key={index} className="chip">
      <span className="swatch" style={{ background: colour }} />
      {label}
    </span>
  );
}

function CellTip({ result }: { readonly result: Solution }): ReactNode {
  const taken = BRANCHES.filter((branch) => result.branches[branch] > 0);
  return (
    <p className="map-tip" role="tooltip">
      <b>From here: {describeEnding(result)}.</b>{" "}
      {taken.map((branch) => `${ACTIVITY_LABELS[branch]} ${result.branches[branch]}×`).join(", ")}
    </p>
  );
}
