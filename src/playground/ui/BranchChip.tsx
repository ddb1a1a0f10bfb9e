import type { ReactNode } from "react";
import { formatCount, type Activity } from "../../tooling/index.ts";
import { ACTIVITY_LABELS, activityColours } from "../theme/colours.ts";
import { useTheme } from "../theme/use-theme.ts";

/** The lesson, at `#lesson=NAME`, that explains each activity. */
export const LESSON_OF: Readonly<Record<Activity, string>> = {
  idle: "batching",
  refill: "batching",
  newton: "barrier",
  backtracking: "backtracking",
  "second-order-correction": "second-order-correction",
  watchdog: "watchdog",
  "tiny-step": "tiny-step",
  "soft-restoration": "soft-restoration",
  restoration: "restoration",
  "nested-restoration": "restoration",
  "barrier-switch": "barrier-switch",
  "inertia-correction": "inertia-correction",
};

interface BranchChipProps {
  readonly activity: Activity;
  readonly count?: number;
  /** Shows the colour alone. */
  readonly compact?: boolean;
}

/** An activity's colour and name, linked to its lesson. */
export function BranchChip({ activity, count, compact }: BranchChipProps): ReactNode {
  const colour = activityColours(useTheme())[activity];
  const label = ACTIVITY_LABELS[activity];
  return (
    <a className="chip" href={`#lesson=${LESSON_OF[activity]}`} title={`${label}: open the lesson`}>
      <span className="swatch" style={{ background: colour }} />
      <span className={compact ? "visually-hidden" : undefined}>{label}</span>
      {count !== undefined && <b>{formatCount(count)}</b>}
    </a>
  );
}
