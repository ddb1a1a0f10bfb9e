import type { ReactNode } from "react";
import { usePlayground } from "../state/store.ts";
import { Particulars } from "./Particulars.tsx";
import { describeOutcome } from "./Controls.tsx";
import "./hover-tip.css";

const MOST_PARTICULARS = 8;
const GAP = 14;

/** An instance, and where in the window the pointer is on it. */
export interface Hovered {
  readonly instance: number;
  readonly x: number;
  readonly y: number;
}

export function HoverTip({ instance, x, y }: Hovered): ReactNode {
  const run = usePlayground((state) => state.run);
  if (!run || instance >= run.problem.count) return null;
  const side = x < 0.7 * innerWidth ? { left: x + GAP } : { right: innerWidth - x + GAP };
  return (
    <div className="hover-tip" role="tooltip" style={{ ...side, top: y + GAP }}>
      <b>Instance {instance}</b> <span className="hint">{describeOutcome(run, instance)}</span>
      <Particulars source={run.request.source} instance={instance} most={MOST_PARTICULARS} />
    </div>
  );
}
