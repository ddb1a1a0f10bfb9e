import { useEffect, useMemo, useRef, type MouseEvent, type ReactNode } from "react";
import { prepareCanvas } from "../ui/canvas.ts";
import { useThrottled } from "../solver/use-throttled.ts";
import type { Run } from "../solver/run.ts";
import { select } from "../state/actions.ts";
import { usePlayground } from "../state/store.ts";
import { useSize, type Size } from "../ui/use-size.ts";
import { offerCapture } from "./capture.ts";
import { ColourControl, SelectionCard } from "./Controls.tsx";
import { selectByKey } from "./keys.ts";
import { arrangePanels, paintPanels, pickInPanels } from "./panels.ts";
import { rankOf } from "../drawing/sampling.ts";
import { useCast } from "./use-cast.ts";
import { useHover } from "./use-hover.tsx";

const INTERVAL_MS = 400;
/** Instances are left out, evenly, where all of them would take more points than this. */
const MOST_POINTS = 30_000;
/** In pixels, above the plots. */
const CONTROLS_HEIGHT = 48;

/** Small plots of the variables, for a model that draws nothing. */
export function VariablePlots(): ReactNode {
  const run = usePlayground((state) => state.run);
  const [ref, size] = useSize();
  return (
    <div className="scene" ref={ref}>
      {run && size.height > 0 && <Plots run={run} size={size} />}
    </div>
  );
}

function Plots({ run: latest, size }: { run: Run; size: Size }): ReactNode {
  const run = useThrottled(latest, INTERVAL_MS);
  const { layout, palette, legend, shown: all, selected } = useCast(run);
  const canvas = useRef<HTMLCanvasElement>(null);

  const shown = useMemo(() => {
    const points = all.length * layout.plots.reduce((total, { cells }) => total + cells.length, 0);
    return all.filter(({ instance }) => rankOf(instance) * points < MOST_POINTS);
  }, [all, layout]);
  const { panels, height } = useMemo(() => {
    const room = { width: size.width, height: size.height - CONTROLS_HEIGHT };
    return arrangePanels(layout.plots, shown, selected, run.problem.count, room);
  }, [layout, shown, selected, run.problem.count, size]);

  useEffect(() => {
    const context = prepareCanvas(canvas.current!, { width: size.width, height });
    paintPanels(context, panels, shown, selected, palette);
  }, [panels, size.width, height, shown, selected, palette]);
  useEffect(() => offerCapture(() => canvas.current!), []);

  const pick = (x: number, y: number): number | undefined => pickInPanels(panels, shown, x, y);
  const { handlers, tip } = useHover(pick);
  const onClick = ({ nativeEvent: { offsetX, offsetY } }: MouseEvent): void => select(pick(offsetX, offsetY));
  return (
    <>
      <div className="scene-bar top">
        <ColourControl legend={legend} run={run} />
        <SelectionCard run={run} />
      </div>
      <div
        className="scene-plots"
        style={{ top: CONTROLS_HEIGHT }}
        role="application"
        aria-label={`Plots of the variables ${layout.plots.map(({ title }) => title).join(", ")}`}
        aria-description="Page Up and Page Down select an instance."
        tabIndex={0}
        onKeyDown={(event) => selectByKey(event.key, shown) && event.preventDefault()}
      >
        <canvas
          ref={canvas}
          style={{ height }}
          data-draw-calls={shown.length > 0 ? 0 : undefined}
          onClick={onClick}
          {...handlers}
        />
      </div>
      {tip}
    </>
  );
}
