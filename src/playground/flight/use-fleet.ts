import { useMemo, useState } from "react";
import { isSolved } from "../../index.ts";
import type { SceneLayout } from "../drawing/layout.ts";
import { spread } from "../drawing/sampling.ts";
import { FAILED_COLOUR } from "../scene/colouring.ts";
import { measureExtent, type Extent } from "../scene/framing.ts";
import { ramp, readPalette, toRgb, type Palette, type Rgb } from "../scene/palette.ts";
import type { Shown } from "../scene/shown.ts";
import type { Cast } from "../scene/use-cast.ts";
import type { Loop } from "../solver/loop/types.ts";
import type { Run } from "../solver/run.ts";
import { usePlayground } from "../state/store.ts";
import { useTheme } from "../theme/use-theme.ts";
import { placeAt, rowAt, sharedAt } from "./history.ts";
import type { FlightClock } from "./use-flight-clock.ts";

/** Every frame goes over these, so of a larger fleet a sample is drawn. */
export const MOST_DRAWN = 200;
export const FAILED: Rgb = toRgb(FAILED_COLOUR);
/** The camera draws back when the scene has grown by this factor, which is looked at every so many steps. */
const GROWTH = 1.2;
const STEPS_A_LOOK = 10;
const ROWS_A_LOOK = 24;

export function colourOf(instance: number, count: number, { theme }: Palette): Rgb {
  return toRgb(ramp(theme, count > 1 ? (0.92 * instance) / (count - 1) : 0.3));
}

/** Each vehicle with its plan at the clock's time, in a colour that it keeps. */
export function useFleet({ problem }: Run, loop: Loop, { time, isPresent }: FlightClock): Cast {
  const theme = useTheme();
  const palette = useMemo(() => readPalette(theme), [theme]);
  const selection = usePlayground((state) => state.selection);
  const iterate = usePlayground((state) => (state.time === undefined ? undefined : state.inspected?.row));
  const shared = sharedAt(problem.layout, loop.changes, isPresent ? Infinity : time);
  const layout = useMemo(() => ({ ...problem.layout, shared }), [problem, shared]);

  return useMemo(() => {
    const show = (instance: number): Shown[] => {
      const steps = loop.steps[instance];
      if (!steps) return [];
      const hasFailed = !isSolved(steps[placeAt(steps, time)].status);
      const colour = hasFailed ? FAILED : colourOf(instance, problem.count, palette);
      const opacity = hasFailed ? 0.9 : problem.count > 40 ? 0.2 : 0.38;
      return [{ instance, row: rowAt(steps, time), colour, opacity, standing: "finished", hasFailed }];
    };
    const [chosen] = selection === undefined ? [] : show(selection);
    return {
      ...{ layout, palette, legend: { kind: "status", statuses: [] } },
      shown: spread(problem.count, MOST_DRAWN).flatMap(show),
      selected: chosen && { ...chosen, row: iterate ?? chosen.row, colour: palette.selection, opacity: 1 },
    };
  }, [problem, layout, palette, loop.steps, time, selection, iterate]);
}

/** What the camera frames: the first plans, and more only once the fleet has clearly left them. */
export function useFleetExtent(layout: SceneLayout, { steps, count }: Loop, isFrozen: boolean): Extent {
  const look = steps.length > 0 ? 1 + Math.floor(count / steps.length / STEPS_A_LOOK) : 0;
  const first = (): Seen => ({ layout, look: 0, rows: [], extent: measureExtent(layout, layout.guesses) });
  const [seen, setSeen] = useState(first);
  if (seen.layout !== layout && !isFrozen) setSeen(first());
  else if (look > seen.look && !isFrozen) {
    const latest = spread(steps.length, ROWS_A_LOOK).flatMap(
      (instance) => steps[instance]?.at(-1)?.row ?? [],
    );
    const rows = [...seen.rows, ...latest];
    const extent = measureExtent(layout, [...rows, ...layout.guesses]);
    const hasGrown = seen.look === 0 || extent.size > GROWTH * seen.extent.size;
    setSeen(hasGrown ? { layout, look, rows, extent } : { ...seen, look });
  }
  return seen.extent;
}

interface Seen {
  readonly layout: SceneLayout;
  readonly look: number;
  readonly rows: readonly Float32Array[];
  readonly extent: Extent;
}
