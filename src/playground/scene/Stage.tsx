import { useMemo, useState, type ReactNode } from "react";
import { formatCount } from "../../tooling/index.ts";
import { rankOf } from "../drawing/sampling.ts";
import type { Run } from "../solver/run.ts";
import { hasSameTexts } from "../solver/same-source.ts";
import { useThrottled } from "../solver/use-throttled.ts";
import { usePlayground } from "../state/store.ts";
import { formatNumber } from "../ui/format.ts";
import type { Size } from "../ui/use-size.ts";
import { angleOf, type Angle } from "./camera.ts";
import { AngleControl, ColourControl, Scrubber, SelectionCard } from "./Controls.tsx";
import { Floor, gridStep } from "./Floor.tsx";
import { Handles } from "./Handles.tsx";
import { Layers } from "./Layers.tsx";
import { Picture } from "./Picture.tsx";
import { timeSpan } from "./pose.ts";
import { Rig } from "./Rig.tsx";
import { Rulers } from "./Rulers.tsx";
import { SceneCanvas } from "./SceneCanvas.tsx";
import { useCamera } from "./use-camera.ts";
import { useCast } from "./use-cast.ts";
import { useClock } from "./use-clock.ts";
import { useExtent, useTypicalRows } from "./use-extent.ts";

/** Drawing in software takes processor time from the solver, so new rows are shown less often. */
const SOFTWARE_INTERVAL_MS = 900;
/** And while the camera or the scene moves, only about this many instances are drawn. */
const SOFTWARE_MOVING_LINES = 300;
const prefersStillness = matchMedia("(prefers-reduced-motion: reduce)");

/** The 3D view of a model that has drawing statements. */
export function Stage({ run: latest, size }: { run: Run; size: Size }): ReactNode {
  const [isSoftware, setSoftware] = useState(true);
  const run = useThrottled(latest, isSoftware ? SOFTWARE_INTERVAL_MS : 0);
  const cast = useCast(run);
  const { layout, palette, shown, selected } = cast;

  // The frame must not shift under something that is being dragged.
  const [isFrozen, setFrozen] = useState(false);
  const typical = useTypicalRows(run);
  const extent = useExtent(run, typical, isFrozen);
  const viewpoint = useCamera(extent, layout.view, size);
  const { camera, sight } = viewpoint;
  const reframe = (angle: Angle): void => {
    setFrozen(false);
    viewpoint.reframe(angle);
  };

  const span = useMemo(
    () => timeSpan(layout, typical.concat(selected?.row ?? [])),
    [layout, typical, selected],
  );
  const clock = useClock(span, layout.view.time, !isSoftware && !prefersStillness.matches);
  const { time } = clock;
  const few = useMemo(
    () => shown.filter(({ instance }) => rankOf(instance) * shown.length < SOFTWARE_MOVING_LINES),
    [shown],
  );
  const isHurried = isSoftware && (viewpoint.isMoving || clock.isPlaying);
  const hasRulers = layout.view.flat && angleOf(camera) === "top";
  // Another text may not have the parameters that these handles set.
  const isOfText = usePlayground(({ source }) => hasSameTexts(run.request.source, source));
  const row = selected?.row ?? typical.at(0);

  return (
    <>
      <Picture {...{ cast, viewpoint, time }}>
        <SceneCanvas size={size} hasInstances={shown.length > 0} onReady={setSoftware}>
          <Rig camera={camera} palette={palette} onMove={viewpoint.move} />
          <Floor extent={extent} palette={palette} />
          <Layers cast={isHurried ? { ...cast, shown: few } : cast} time={time} size={extent.size} />
        </SceneCanvas>
      </Picture>
      {hasRulers && <Rulers sight={sight} size={size} step={gridStep(extent)} />}
      {row && isOfText && <Handles {...{ layout, sight, row, time }} onGrab={() => setFrozen(true)} />}
      <div className="scene-bar top">
        <ColourControl legend={cast.legend} run={run} />
        <AngleControl angle={angleOf(camera)} onReframe={reframe} />
      </div>
      <div className="scene-bar bottom">
        {span && <Scrubber clock={clock} />}
        <SelectionCard run={run} />
        {!selected && (
          <span className="hint scene-note">
            {run.problem.count > layout.capacity && `The first ${formatCount(layout.capacity)} are drawn. `}
            {!hasRulers && `Grid: ${formatNumber(gridStep(extent))}`}
          </span>
        )}
      </div>
    </>
  );
}
