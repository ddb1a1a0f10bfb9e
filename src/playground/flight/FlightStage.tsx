import { X } from "lucide-react";
import { useMemo, useState, type ReactNode } from "react";
import { counted, formatCount } from "../../tooling/index.ts";
import { angleOf, type Angle } from "../scene/camera.ts";
import { FAILED_COLOUR } from "../scene/colouring.ts";
import { AngleControl, Scrubber, SelectionCard } from "../scene/Controls.tsx";
import { Floor, gridStep } from "../scene/Floor.tsx";
import { Handles } from "../scene/Handles.tsx";
import { hasRoomForMany, Layers } from "../scene/Layers.tsx";
import { Picture } from "../scene/Picture.tsx";
import { Rig } from "../scene/Rig.tsx";
import { Rulers } from "../scene/Rulers.tsx";
import { SceneCanvas } from "../scene/SceneCanvas.tsx";
import { useCamera } from "../scene/use-camera.ts";
import type { Loop } from "../solver/loop/types.ts";
import type { Run } from "../solver/run.ts";
import { hasSameTexts } from "../solver/same-source.ts";
import { usePlayground } from "../state/store.ts";
import { formatNumber } from "../ui/format.ts";
import { useSize, type Size } from "../ui/use-size.ts";
import "./flight.css";
import { placeAt } from "./history.ts";
import { KEEPS_UP, realSpeed, shownRate } from "./speed.ts";
import { NOW } from "./trails.ts";
import { Trails } from "./Trails.tsx";
import { MOST_DRAWN, useFleet, useFleetExtent } from "./use-fleet.ts";
import { useFlightClock, type FlightClock } from "./use-flight-clock.ts";

/** So many vehicles get their solids if these are small beside the scene, and so many whatever their size. */
const SOLIDS = { small: 48, any: 6 };
const prefersStillness = matchMedia("(prefers-reduced-motion: reduce)");

/** The scene of a model that has a script: each instance's trail and plan, live or as they were. */
export function FlightStage(): ReactNode {
  const run = usePlayground((state) => state.run);
  const subject = usePlayground((state) => state.subject);
  const [ref, size] = useSize();
  return (
    <div className="scene" ref={ref}>
      {run?.loop && size.width > 0 && size.height > 0 && (
        <Flight key={subject} run={run} loop={run.loop} size={size} />
      )}
    </div>
  );
}

function Flight({ run, loop, size }: { run: Run; loop: Loop; size: Size }): ReactNode {
  // Drawing in software takes processor time from the solver, so there no frames are put between the steps.
  const [isSoftware, setSoftware] = useState(true);
  const clock = useFlightClock(run, loop, !isSoftware && !prefersStillness.matches);
  const fleet = useFleet(run, loop, clock);
  const { layout, palette, shown, selected } = fleet;

  const [isFrozen, setFrozen] = useState(false);
  const extent = useFleetExtent(run.problem.layout, loop, isFrozen);
  const viewpoint = useCamera(extent, layout.view, size);
  const { camera, sight } = viewpoint;
  const reframe = (angle: Angle): void => {
    setFrozen(false);
    viewpoint.reframe(angle);
  };
  const isRoomy = run.problem.count <= SOLIDS.any || hasRoomForMany(layout, extent.size);
  const cast = useMemo(() => ({ ...fleet, solids: isRoomy ? SOLIDS.small : 1 }), [fleet, isRoomy]);
  const isOfText = usePlayground(({ source }) => hasSameTexts(run.request.source, source));
  const row = (selected ?? shown.at(0))?.row;
  const steps = selected && loop.steps[selected.instance];
  const step = steps?.[placeAt(steps, clock.time)];
  const failed = loop.count - loop.solved;

  return (
    <>
      <Picture {...{ cast, viewpoint }} time={NOW}>
        <SceneCanvas size={size} hasInstances={shown.length > 0} onReady={setSoftware}>
          <Rig camera={camera} palette={palette} onMove={viewpoint.move} />
          <Floor extent={extent} palette={palette} />
          <Layers cast={cast} time={NOW} size={extent.size} />
          <Trails run={run} cast={cast} time={clock.time} />
        </SceneCanvas>
      </Picture>
      {layout.view.flat && angleOf(camera) === "top" && (
        <Rulers sight={sight} size={size} step={gridStep(extent)} />
      )}
      {row && isOfText && <Handles {...{ layout, sight, row }} time={NOW} onGrab={() => setFrozen(true)} />}
      <div className="scene-bar top">
        <div className="scene-legend flight-legend" role="group" aria-label="Legend">
          <Pace run={run} loop={loop} clock={clock} />
          {failed > 0 && (
            <span className="chip">
              <X color={FAILED_COLOUR} strokeWidth={3.5} /> {counted(failed, "step")} failed
            </span>
          )}
        </div>
        <AngleControl angle={angleOf(camera)} onReframe={reframe} />
      </div>
      <div className="scene-bar bottom">
        {clock.span[1] > clock.span[0] && <Scrubber clock={clock} />}
        <SelectionCard
          run={run}
          outcome={step && `step ${step.step}: ${step.status}, ${counted(step.iterations, "iteration")}`}
        />
        {!selected && (
          <div className="scene-note flight-key">
            <span className="chip">
              <span className="flight-trail" /> flown
            </span>
            <span className="chip">
              <span className="flight-plan" /> planned
            </span>
            {run.problem.count > MOST_DRAWN && (
              <span className="chip">{formatCount(MOST_DRAWN)} are drawn</span>
            )}
          </div>
        )}
      </div>
    </>
  );
}

/** Whether this is now, and how time goes. */
function Pace({ run, loop, clock }: { run: Run; loop: Loop; clock: FlightClock }): ReactNode {
  const speed = realSpeed(loop);
  const times = `${formatNumber(speed * shownRate(loop), 2)}×`;
  const [pace, text] = !clock.isPresent
    ? ["past", "Recorded"]
    : run.phase === "paused"
      ? ["past", "Paused"]
      : speed < KEEPS_UP
        ? ["slow", `Time slowed to ${times}`]
        : ["live", shownRate(loop) > 1 ? `Live, at ${times} real time` : "Live, in real time"];
  return (
    <span
      className="chip flight-pace"
      data-pace={pace}
      title={pace === "slow" ? "This machine solves the steps more slowly than they fall due." : undefined}
    >
      {text}
    </span>
  );
}
