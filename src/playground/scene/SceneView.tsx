import type { ReactNode } from "react";
import { usePlayground } from "../state/store.ts";
import { deferred } from "../ui/Deferred.tsx";
import { useSize } from "../ui/use-size.ts";
import "./scene.css";
import { Stage } from "./Stage.tsx";

const VariablePlots = deferred(async () => (await import("./VariablePlots.tsx")).VariablePlots);
const FlightStage = deferred(async () => (await import("../flight/FlightStage.tsx")).FlightStage);

/** The batch as its drawing statements show it or, where it has none, plots of its variables. */
export function SceneView(): ReactNode {
  const run = usePlayground((state) => state.run);
  const subject = usePlayground((state) => state.subject);
  const [ref, size] = useSize();
  if (run?.problem.layout.layers.length === 0) return <VariablePlots />;
  if (run?.loop?.kept) return <FlightStage />;
  return (
    <div className="scene" ref={ref}>
      {!run && <p className="empty">The instances will be drawn here.</p>}

      {run && size.width > 0 && size.height > 0 && <Stage key={subject} run={run} size={size} />}
    </div>
  );
}
