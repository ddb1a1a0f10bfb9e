import { ZoomIn, ZoomOut } from "lucide-react";
import { useMemo, useState, type ReactNode } from "react";
import { BRANCHES, isSolved, type Branch } from "../../../index.ts";
import { BRANCH_OFF } from "../../../tooling/index.ts";
import { contains, frameAround, pointOf, scaleFrame, type Frame, type Point } from "../../drawing/frame.ts";
import type { ProblemSource } from "../../solver/protocol.ts";
import { useAnswer } from "../../solver/use-answer.ts";
import { usePlayground } from "../../state/store.ts";
import { ACTIVITY_LABELS } from "../../theme/colours.ts";
import { Lab, type Comparison } from "./Lab.tsx";
import { AS_WRITTEN, useSolve } from "./setting.ts";
import "./map-view.css";

/** The lessons' picture and map for the page's own model, which has two variables. */
export function MapView(): ReactNode {
  const source = usePlayground((state) => state.run?.request.source);
  const instance = usePlayground((state) => state.selection ?? 0);
  const opening = usePlayground((state) => state.opening);
  return source && <ModelMap key={`${opening} ${source.model.text}`} source={source} instance={instance} />;
}

/** How an instance is looked at. A slider keeps the frame for as long as the start and the solution lie in it. */
interface Sight {
  readonly instance: number;
  readonly frame: Frame;
  readonly isZoomed?: boolean;
  /** In place of the instance's own start. */
  readonly moved?: Point;
}

function ModelMap(about: { readonly source: ProblemSource; readonly instance: number }): ReactNode {
  const { source, instance } = about;
  const {
    answer: outline,
    failure,
    isPending,
  } = useAnswer(
    "outline",
    useMemo(() => ({ source, instance }), [source, instance]),
  );
  const [sight, setSight] = useState<Sight>();
  const [branch, setBranch] = useState<Branch | "">("");
  const comparison = useMemo<Comparison | undefined>(
    () => (branch ? { options: BRANCH_OFF[branch], mode: "iterations" } : undefined),
    [branch],
  );
  const first = useSolve(about, undefined, AS_WRITTEN);
  if (outline && first.solve && !isPending && !first.isPending) {
    const { status, variables } = first.solve.solution;
    const hasArrived = isSolved(status) || status === "infeasible" || status === "tiny-step";
    const points = [outline.start, ...(hasArrived ? [pointOf(variables)] : [])];
    const frame = frameAround(points, outline.bounds);
    const holdsAll = (other: Frame): boolean => points.every((point) => contains(other, point));
    if (sight?.instance !== instance) setSight({ instance, frame });
    else if (!sight.isZoomed && !holdsAll(sight.frame) && holdsAll(frame)) setSight({ ...sight, frame });
  }
  if (!sight || !outline) return <p className="empty">{(failure ?? first.failure)?.message ?? "Solving…"}</p>;

  const { frame, moved } = sight;
  const onMove = (point: Point): void => setSight({ ...sight, moved: point });
  const setFrame = (to: Frame): void => setSight({ ...sight, frame: to, isZoomed: true });

  return (
    <div className="map-view">
      <Lab
        setting={{ source, instance: sight.instance, outline, frame }}
        start={{ point: moved ?? outline.start, onMove }}
        comparison={comparison}
      >
        <select
          className="field"
          aria-label="Switch a branch off"
          value={branch}
          onChange={({ target }) => setBranch(target.value as Branch | "")}
        >
          <option value="">All branches on</option>
          {BRANCHES.map((name) => (
            <option key={name} value={name}>
              No {ACTIVITY_LABELS[name].toLowerCase()}
            </option>
          ))}
        </select>
        <button
          className="button quiet icon"
          aria-label="Zoom in on the start"
          title="Zoom in on the start"
          onClick={() => setFrame(scaleFrame(frame, 0.5, moved ?? outline.start))}
        >
          <ZoomIn />
        </button>
        <button
          className="button quiet icon"
          aria-label="Zoom out"
          title="Zoom out"
          onClick={() => setFrame(scaleFrame(frame, 2))}
        >
          <ZoomOut />
        </button>
      </Lab>
    </div>
  );
}
