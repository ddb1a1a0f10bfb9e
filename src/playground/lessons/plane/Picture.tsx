import { ScanSearch } from "lucide-react";
import { useMemo, useState, type ReactNode } from "react";
import type { IterationRecord } from "../../../index.ts";
import { closeUp, type Point } from "../../drawing/frame.ts";
import type { Landscape, Relief } from "../../drawing/landscape.ts";
import { useAnswer } from "../../solver/use-answer.ts";
import { Constraints, Contours, CORRECTION, CROSS, Key, NewtonStep, StepMarks, Trail } from "./marks.tsx";
import { Plane, type Start } from "./Plane.tsx";
import { useSolve, type Setting } from "./setting.ts";
import { CENTRAL_PATH_OPTIONS, centralPath, shapeOfStep, type StepShape } from "./steps.ts";

interface PictureProps {
  readonly setting: Setting;
  readonly start: Start;
  /** The solve that is stepped through, and the position in it. */
  readonly records: readonly IterationRecord[];
  readonly current: number;
  /** Whether `records` are those of the solve with a branch off. */
  readonly isWithout: boolean;
  /** The solve that it is compared with. */
  readonly other?: readonly IterationRecord[];
}

/** Contours, constraints and iterates, with the trials of the current step. */
export function Picture({ setting, start, records, current, isWithout, other }: PictureProps): ReactNode {
  const { source, instance, outline, subject, showsBarrier } = setting;
  const [isClose, setClose] = useState(false);
  const shape = useMemo(
    () => (records.length > 0 ? shapeOfStep(records, current) : undefined),
    [records, current],
  );
  const frame = useMemo(
    () => (isClose && shape && current > 0 ? closeUp(setting.frame, pointsOf(shape)) : setting.frame),
    [isClose, shape, current, setting.frame],
  );
  const record = records.at(current);
  const relief: Relief | undefined = record?.restoration
    ? "violation"
    : showsBarrier
      ? record?.mu
      : undefined;
  const wanted = useMemo(() => ({ source, instance, frame, relief }), [source, instance, frame, relief]);
  const { answer } = useAnswer("landscape", wanted);
  const landscape = answer && `${answer.frame}` === `${frame}` ? answer : undefined;
  const central = useSolve(setting, outline.start, showsBarrier ? CENTRAL_PATH_OPTIONS : undefined).solve;

  return (
    <figure className="plane-figure">
      <header>
        <h2 className="caption">One solve</h2>
        <span className="hint">{isClose ? "This step, close up" : "Drag the start"}</span>
        <button className="button quiet" aria-pressed={isClose} onClick={() => setClose(!isClose)}>
          <ScanSearch /> Close-up
        </button>
      </header>
      <Plane
        label="The iterates over the objective's contours"
        names={outline.names}
        frame={frame}
        start={isClose ? undefined : start}
      >
        {(pen) => (
          <>
            {landscape && <Contours landscape={landscape} />}
            {landscape && <Constraints landscape={landscape} />}
            {central && (
              <path
                className="central"
                d={pen.through(centralPath(central.records).map(({ point }) => point))}
              />
            )}
            {other?.[0] && <Trail {...{ pen, subject }} records={other} isWithout={!isWithout} />}
            {shape && <NewtonStep pen={pen} shape={shape} />}
            {shape && <Trail {...{ pen, subject, records, isWithout }} until={current} />}
            {shape && <StepMarks pen={pen} shape={shape} />}
          </>
        )}
      </Plane>
      <Legend landscape={answer} shape={shape} showsBarrier={showsBarrier} />
    </figure>
  );
}

function pointsOf({ origin, iterate, target, rejected }: StepShape): Point[] {
  return [origin, iterate, target ?? iterate, ...rejected];
}

interface LegendProps {
  readonly landscape?: Landscape;
  readonly shape?: StepShape;
  readonly showsBarrier?: boolean;
}

function Legend({ landscape, shape, showsBarrier }: LegendProps): ReactNode {
  const line = "M0 6h20";
  const box = "M1 1h18v10h-18z";
  return (
    <figcaption>
      {landscape?.levels[0] && (
        <Key label={landscape.isOfViolation ? "low violation" : showsBarrier ? "low φ" : "better"}>
          {" "}
          <path className={landscape.isOfViolation ? "best violation" : "best"} d={box} />
        </Key>
      )}
      {landscape?.equalities && (
        <Key label="constraint">
          <path className="equality" d={line} />
        </Key>
      )}
      {landscape?.infeasible && (
        <Key label="infeasible">
          <path className="boundary" fill="none" d={`${box}M4 11l6 -10M10 11l6 -10`} />
        </Key>
      )}
      {landscape?.notEvaluable && (
        <Key label="no value">
          <path className="not-evaluable" d={box} />
        </Key>
      )}
      {showsBarrier && (
        <Key label="central path">
          <path className="central" d={line} />
        </Key>
      )}
      <Key label="iterate">
        <circle className="current" cx={10} cy={6} r={5} />
      </Key>
      <Key label="Newton step">
        <path className="arrow newton" d={line} />
      </Key>
      {shape?.rejected[0] && (
        <Key label="rejected">
          <path className="rejected" d={`M10 6${CROSS}`} />
        </Key>
      )}
      {shape?.corrections[0] && (
        <Key label="correction">
          <path className="arrow" style={CORRECTION} d={line} />
        </Key>
      )}
    </figcaption>
  );
}
