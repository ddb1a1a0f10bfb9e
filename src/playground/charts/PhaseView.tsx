import { useMemo, type CSSProperties, type ReactNode } from "react";
import { ACTIVITIES, formatCount, type Activity } from "../../tooling/index.ts";
import type { Run } from "../solver/run.ts";
import { activityColours } from "../theme/colours.ts";
import { useTheme } from "../theme/use-theme.ts";
import { BranchChip } from "../ui/BranchChip.tsx";
import { formatShare } from "./format.ts";
import { countActivities, countNow, totalOf } from "./ticks.ts";
import { WithRun } from "./WithRun.tsx";
import "./phases.css";

const PHASES = [
  "Refill",
  "Derivatives",
  "Assemble",
  "Factor",
  "Solve",
  "Trial point",
  "Values",
  "Decide",
] as const;

/** What an activity puts into a phase in place of a plain Newton step's input. */
const INPUTS: Readonly<Record<Activity, Partial<Record<(typeof PHASES)[number], string>>>> = {
  idle: {},
  refill: { Refill: "next one", Assemble: "least squares" },
  newton: {},
  backtracking: { "Trial point": "shorter step" },
  "second-order-correction": { Solve: "new right side" },
  watchdog: { "Trial point": "full step", Decide: "on trust" },
  "tiny-step": { Decide: "no test" },
  "soft-restoration": { Decide: "KKT error" },
  restoration: { Assemble: "p, n folded in", Decide: "own filter" },
  "nested-restoration": { "Trial point": "p, n reset" },
  "barrier-switch": { Solve: "other μ" },
  "inertia-correction": { Assemble: "larger δ", Factor: "again" },
};

/** The fused iteration: one row of phases for all slots, and the lane that each branch takes through it. */
export function PhaseView(): ReactNode {
  return <WithRun View={Phases} />;
}

export function Phases({ run }: { run: Run }): ReactNode {
  const colours = activityColours(useTheme());
  const ticks = useMemo(() => run.ticks.concat(run.gpuTicks), [run.ticks, run.gpuTicks]);
  const overall = useMemo(() => countActivities(ticks), [ticks]);
  const isGpuAtWork = run.gpu?.state === "working";
  const latest = countNow(isGpuAtWork ? ticks : run.ticks);
  const slots = run.slots + (isGpuAtWork ? (run.gpu.slots ?? 0) : 0);
  const isOver = run.phase === "done" || run.phase === "stopped";
  const nowOf = (activity: Activity): number =>
    isOver ? slots * Number(activity === "idle") : latest[activity];

  return (
    <div className="phases" tabIndex={0} role="region" aria-label="Phases of the fused iteration">
      <p className="hint">
        Each tick runs the same phases over all slots. A branch only changes what goes into them.
      </p>
      <table>
        <thead>
          <tr>
            <th>Branch</th>
            <th className="number">Slots now</th>
            <th className="number">Overall</th>
            <th className="changes">Changes</th>
            {PHASES.map((phase) => (
              <th key={phase} className="phase">
                <span>{phase}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {[...ACTIVITIES.slice(1), ACTIVITIES[0]].map((activity) => {
            const now = nowOf(activity);
            const lane = { "--lane": colours[activity], "--share": Math.sqrt(now / Math.max(1, slots)) };
            return (
              <tr key={activity} className={now > 0 ? "busy" : undefined} style={lane as CSSProperties}>
                <th scope="row">
                  <BranchChip activity={activity} />
                </th>
                <td className="number now">{formatCount(now)}</td>
                <td className="number">
                  {overall[activity] > 0 ? formatShare(overall[activity] / totalOf(overall)) : "–"}
                </td>
                <td className="changes">
                  {Object.entries(INPUTS[activity]).map(([phase, input]) => (
                    <p key={phase}>
                      {phase}: {input}
                    </p>
                  ))}
                </td>
                {PHASES.map((phase) => (
                  <td key={phase} className={activity === "idle" ? undefined : "lane"}>
                    <div>{INPUTS[activity][phase] && <span>{INPUTS[activity][phase]}</span>}</div>
                  </td>
                ))}
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
