import { useMemo, useState } from "react";
import type { Replay } from "../solver/loop/replay.ts";
import type { Run } from "../solver/run.ts";
import type { TraceRequest } from "../solver/trace.ts";
import { usePlayground } from "../state/store.ts";
import "./flight.css";
import { placeAt } from "./history.ts";
import { holdAtStep } from "./hold.ts";

export interface InspectedStep {
  readonly isScript: boolean;
  /** Absent until the instance has had a step. */
  readonly flown?: TraceRequest["flown"];
  readonly lastStep?: number;
  goTo(step: number): void;
}

export function lastStepOf(run: Run | undefined, instance: number | undefined): number | undefined {
  if (!run || instance === undefined) return undefined;
  const solves = run.resultOf[instance]?.solves?.length;
  return solves ? solves - 1 : run.loop?.steps[instance]?.at(-1)?.step;
}

/** The changes in flight that a replay up to `step` needs. They keep their identity while later ones come. */
export function useChangesUpTo(instance: number | undefined, step: number | undefined): Replay["changes"] {
  const text = usePlayground(({ run }) => {
    const steps = run?.loop?.steps[instance ?? -1];
    const time = steps?.[(step ?? Infinity) - steps[0].step]?.time ?? Infinity;
    const changes = run?.loop?.changes.filter(({ after }) => after < time) ?? [];
    return JSON.stringify(changes.map(({ after, values }) => ({ after, values })));
  });
  return useMemo(() => JSON.parse(text) as Replay["changes"], [text]);
}

/** The step at which the scene is held, or else the latest when the instance was chosen or the run last changed phase. */
export function useInspectedStep(instance: number | undefined): InspectedStep {
  const isScript = usePlayground(({ run }) => run?.loop !== undefined);
  const lastStep = usePlayground(({ run }) => lastStepOf(run, instance));
  const held = usePlayground(({ run, time }) => {
    const steps = run?.loop?.steps[instance ?? -1];
    return steps && time !== undefined ? steps[placeAt(steps, time)].step : undefined;
  });
  const key = usePlayground(({ run, time }) => `${run?.id} ${run?.phase} ${instance} ${time}`);
  const [pinned, setPinned] = useState<{ key: string; step: number }>();
  const first = held ?? lastStep;
  if (pinned?.key !== key && first !== undefined) setPinned({ key, step: first });

  const step = pinned?.key === key ? pinned.step : undefined;
  const changes = useChangesUpTo(instance, step);
  const flown = useMemo(() => (step === undefined ? undefined : { step, changes }), [step, changes]);
  const goTo = (to: number): void => {
    setPinned({ key, step: to });
    holdAtStep(instance!, to);
  };
  return { isScript, flown, lastStep, goTo };
}
