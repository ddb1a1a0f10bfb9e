import { Flag, Square } from "lucide-react";
import { useEffect, useMemo, useState, type FormEvent, type ReactNode } from "react";
import { formatCount, formatRate, type Batching } from "../../tooling/index.ts";
import { alone } from "../solver/processors.ts";
import type { RunRequest } from "../solver/protocol.ts";
import { solvesPerSecond, type Run } from "../solver/run.ts";
import { useRun } from "../solver/use-run.ts";
import { pause, resume } from "../state/actions.ts";
import { usePlayground } from "../state/store.ts";
import { formatNumber } from "../ui/format.ts";
import { formatShare } from "./format.ts";
import { SlotCanvas } from "./SlotCanvas.tsx";
import { ActivityLegend } from "./SlotChart.tsx";
import { countActivities, rangeOfTicks, slotUse } from "./ticks.ts";
import { WithRun } from "./WithRun.tsx";
import "./race.css";

const TITLES: Readonly<Record<Batching, string>> = { iteration: "Iteration-level", solve: "Solve-level" };
const RULES: Readonly<Record<Batching, string>> = {
  iteration: "A slot that finishes takes the next instance at once.",
  solve: "A slot that finishes waits for the slowest.",
};
/** Each slot gets this many instances in turn, unless the user says otherwise. */
const ROUNDS = 5;
const SLOTS_WITHOUT_GPU = 16;
const MOST_ROWS = 32;
/** Below this, starting up counts for more than solving. */
const SHORTEST_SECONDS = 1;

/** The same instances in the same slots under both kinds of batching, one after the other. */
export function RaceView(): ReactNode {
  return <WithRun View={RaceOfRun} />;
}

function RaceOfRun({ run }: { run: Run }): ReactNode {
  return <Race key={run.id} run={run} />;
}

function Race({ run }: { run: Run }): ReactNode {
  const [requests, setRequests] = useState<readonly [RunRequest, RunRequest]>();
  const first = useRun(requests?.[0]);
  const second = useRun(first.run?.phase === "done" ? requests?.[1] : undefined);
  const failure = first.failure ?? second.failure;
  const isRacing = Boolean(requests) && !failure && second.run?.phase !== "done";

  // The page's own batch would take from the racers' time.
  useEffect(() => {
    if (!isRacing || usePlayground.getState().run?.phase !== "running") return;
    pause();
    return resume;
  }, [isRacing]);

  // A race is between two kinds of batching, so it stays on one back end: the GPU, if that has been at work.
  const backend = alone(run, run.gpu?.state === "working" ? "gpu" : "cpu");
  const isHardware = backend === "gpu";
  const onSubmit = (event: FormEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const shared = {
      ...run.request,
      backend,
      limit: Number(form.get("instances")),
      slots: Number(form.get("slots")),
      onlyIfLight: false,
      inLockstep: true,
    };
    setRequests(
      isRacing
        ? undefined
        : [
            { ...shared, batching: "iteration" },
            { ...shared, batching: "solve" },
          ],
    );
  };
  const { count } = run.problem;
  const slots = Math.max(
    1,
    Math.min(
      isHardware ? (run.gpu?.slots ?? run.slots) : run.slots,
      isHardware ? Infinity : SLOTS_WITHOUT_GPU,
      Math.floor(count / 4),
    ),
  );
  const racers = [first.run, second.run].filter((racer) => racer !== undefined);
  const ticks = Math.max(1, ...racers.map((racer) => rangeOfTicks(racer.ticks).end));

  return (
    <div className="batch-frame">
      <div className="panel-grid race">
        <form onSubmit={onSubmit} key={slots}>
          <NumberField
            label="Instances"
            name="instances"
            value={Math.min(count, ROUNDS * slots)}
            most={count}
          />
          <NumberField label="Slots" name="slots" value={slots} most={count} />
          <button className={isRacing ? "button" : "button primary"}>
            {isRacing ? <Square /> : <Flag />} {isRacing ? "Stop the race" : "Start the race"}
          </button>
          <p className="hint" role="status">
            {failure?.message ??
              (second.run?.phase === "done"
                ? describeOutcome(first.run!, second.run)
                : "Solves the same instances twice, and measures both.")}
          </p>
        </form>
        <Lane batching="iteration" run={first.run} ticks={ticks} />
        <Lane batching="solve" run={second.run} ticks={ticks} />
        <ActivityLegend counts={racers.map((racer) => countActivities(racer.ticks))} />
      </div>
    </div>
  );
}

function NumberField({
  label,
  name,
  value,
  most,
}: {
  label: string;
  name: string;
  value: number;
  most: number;
}): ReactNode {
  return (
    <label className="hint">
      {label}{" "}
      <input className="field" type="number" name={name} defaultValue={value} min={1} max={most} required />
    </label>
  );
}

/** `ticks` is the length of the longer lane, so that both have one scale. */
function Lane({ batching, run, ticks }: { batching: Batching; run?: Run; ticks: number }): ReactNode {
  const rows = Math.max(1, Math.min(MOST_ROWS, run?.slots ?? 1));
  const viewport = useMemo(() => ({ ticks: [0, ticks], slots: [0, rows] }) as const, [ticks, rows]);
  const hasBegun = run !== undefined && run.ticks.length > 0;
  const figures = hasBegun && {
    Solved: `${formatCount(run.solved)} of ${formatCount(run.total)}`,
    "Slot use": formatShare(slotUse(countActivities(run.ticks))),
    Ticks: formatCount(rangeOfTicks(run.ticks).end),
    "Solves/s": formatRate(solvesPerSecond(run)),
  };
  return (
    <section className="chart" aria-label={`${TITLES[batching]} batching`}>
      <header>
        <h3 className="caption">{TITLES[batching]} batching</h3>
      </header>
      {figures ? (
        <>
          <dl className="race-figures">
            {Object.entries(figures).map(([name, figure]) => (
              <div key={name}>
                <dt className="hint">{name}</dt>
                <dd>{figure}</dd>
              </div>
            ))}
          </dl>
          <SlotCanvas label={`Slots by tick. ${RULES[batching]}`} run={run} viewport={viewport} />
        </>
      ) : (
        <p className="empty race-waiting">{RULES[batching]}</p>
      )}
    </section>
  );
}

function describeOutcome(iteration: Run, solve: Run): string {
  const ticks = rangeOfTicks(solve.ticks).end / rangeOfTicks(iteration.ticks).end;
  const [longer, slower] = [ticks, solve.seconds / iteration.seconds].map((ratio) => formatNumber(ratio, 2));
  const hasGpu = iteration.backend?.kind === "gpu" && !iteration.backend.software;
  const caveat = hasGpu ? "" : " A CPU skips idle slots; a GPU has to wait with them.";
  if (Math.min(iteration.seconds, solve.seconds) < SHORTEST_SECONDS) {
    return `Solve-level took ${longer}× the ticks. The race was too short to compare the rates: try more instances.`;
  }
  return `Solve-level took ${longer}× the ticks and ${slower}× the time.${caveat}`;
}
