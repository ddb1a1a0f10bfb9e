import { useMemo, type ReactNode } from "react";
import { Strokes } from "../scene/Layers.tsx";
import { modelToWorld } from "../scene/placement.ts";
import type { Shown } from "../scene/shown.ts";
import type { Cast } from "../scene/use-cast.ts";
import type { Run } from "../solver/run.ts";
import { trackedThings, trailLayout, trailOf } from "./trails.ts";
import { colourOf, FAILED } from "./use-fleet.ts";

/** Where each vehicle has been, with a cross at each step that failed. */
export function Trails({ run, cast, time }: { run: Run; cast: Cast; time: number }): ReactNode {
  const { problem, loop } = run;
  const { palette, shown, selected } = cast;
  const tracked = useMemo(() => trackedThings(problem.layout), [problem]);
  const layout = useMemo(() => trailLayout(problem.layout), [problem]);
  const quaternion = useMemo(() => modelToWorld(layout.view), [layout]);

  const [trails, crosses]: Shown[][] = [[], []];
  for (const { instance, row } of shown) {
    const isChosen = instance === selected?.instance;
    const colour = isChosen ? palette.selection : colourOf(instance, problem.count, palette);
    const opacity = selected && !isChosen ? 0.45 : 0.95;
    for (const thing of tracked) {
      const { points, failures } = trailOf(cast.layout, thing, loop!.steps[instance]!, { time, row });
      const trail: Shown = { instance, row: points, colour, opacity, standing: "finished" };
      trails.push(trail);
      for (const row of failures)
        crosses.push({ ...trail, row, colour: FAILED, opacity: 1, hasFailed: true });
    }
  }
  const common = { layout, palette, time: 0, order: 3 * problem.layout.layers.length };
  return (
    <group quaternion={quaternion}>
      <Strokes {...common} layer={layout.layers[0]} shown={trails} width={shown.length > 40 ? 2 : 4} />
      <Strokes {...common} layer={layout.layers[1]} shown={crosses} width={8} />
    </group>
  );
}
