import { Flag, Square } from "lucide-react";
import { useMemo, type FormEvent, type ReactNode } from "react";
import { formatCount, formatRate, type Batching } from "../../tooling/index.ts";
import { alone } from "../solver/processors.ts";
import type { Run } from "../solver/run.ts";
import { useKept } from "../state/use-kept.ts";
import { formatNumber } from "../ui/format.ts";
import { formatShare } from "./format.ts";
import { RACERS, SHORTEST_SECONDS, startRace, stopRace, useRace, type Race, type Racer } from "./race.ts";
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
const ROUNDS = 16;
const SLOTS_WITHOUT_GPU = 16;
const MOST_ROWS = 32;

/** The same instances in the same slots under both kinds of batching, one after the other. */
export function RaceView(): ReactNode {
  return <WithRun View={RaceOfRun} />;
}

function RaceOfRun({ run }: { run: Run }): ReactNode {
  const race = useRace();
  const [typed, setTyped] = useKept<{ instances?: string; slots?: string }>("race", {});
  const isRacing = race.phase === "racing";

  // A race is between two kinds of batching, so it stays on one back end: the GPU, if that has been at work.
  const backend = alone(run, run.gpu?.state === "working" ? "gpu" : "cpu");
  const { count } = run.problem;
  const room = backend === "gpu" ? (run.gpu?.slots ?? run.slots) : Math.min(run.slots, SLOTS_WITHOUT_GPU);
  const slots = typed.slots ?? Math.max(1, Math.min(room, Math.floor(count / 4)));
  const fields = { instances: typed.instances ?? Math.min(count, ROUNDS * Number(slots) || count), slots };

  const onSubmit = (event: FormEvent): void => {
    event.preventDefault();
    if (isRacing) return stopRace();
    const size = { limit: Number(fields.instances), slots: Number(slots) };
    startRace({ ...run.request, ...size, backend, onlyIfLight: false, inLockstep: true });
  };
  const ticks = Math.max(1, ...race.racers.map((racer) => rangeOfTicks(racer.run.ticks).end));

  return (
    <div className="batch-frame">
      <div className="panel-grid race">
        <form onSubmit={onSubmit} noValidate={isRacing}>
          {(["instances", "slots"] as const).map((name) => (
            <label key={name} className="hint">
              {name === "slots" ? "Slots" : "Instances"}{" "}
              <input
                className="field"
                type="number"
                value={fields[name]}
                min={1}
                max={count}
                required
                onChange={({ target }) => setTyped({ ...typed, [name]: target.value })}
              />
            </label>
          ))}
          <button className={isRacing ? "button" : "button primary"}>
            {isRacing ? <Square /> : <Flag />} {isRacing ? "Stop the race" : "Start the race"}
          </button>
          <p className="hint" role="status">
            {describeRace(race)}
          </p>
        </form>
        {RACERS.map((batching, place) => (
          <Lane key={batching} batching={batching} racer={race.racers[place]} ticks={ticks} />
        ))}
        <ActivityLegend counts={race.racers.map((racer) => countActivities(racer.run.ticks))} />
      </div>
    </div>
  );
}

/** `ticks` is the length of the longer lane, so that both have one scale. */
function Lane({ batching, racer, ticks }: { batching: Batching; racer?: Racer; ticks: number }): ReactNode {
  const { run, solved = 0, seconds = 0 } = racer ?? {};
  const rows = Math.max(1, Math.min(MOST_ROWS, run?.slots ?? 1));
  const viewport = useMemo(() => ({ ticks: [0, ticks], slots: [0, rows] }) as const, [ticks, rows]);
  const hasBegun = run !== undefined && run.ticks.length > 0;
  const figures = hasBegun && {
    Solved: `${formatCount(run.solved)} of ${formatCount(run.total)}`,
    "Slot use": formatShare(slotUse(countActivities(run.ticks))),
    Ticks: formatCount(rangeOfTicks(run.ticks).end),
    "Solves/s": formatRate(seconds > 0 ? solved / seconds : 0),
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

function describeRace({ phase, heats, racers: [iteration, solve], failure }: Race): string {
  if (failure) return failure.message;
  if (phase === "stopped") return "The race was stopped before its end.";
  if (phase !== "done") {
    return heats > 0
      ? "That was too short to time, so it is repeated…"
      : "Solves the same instances twice, and measures both.";
  }
  const ticks = rangeOfTicks(solve.run.ticks).end / rangeOfTicks(iteration.run.ticks).end;
  const [longer, slower] = [ticks, solve.seconds / iteration.seconds].map((ratio) => formatNumber(ratio, 2));
  if (Math.min(iteration.seconds, solve.seconds) < SHORTEST_SECONDS) {
    return `Solve-level took ${longer}× the ticks. The batch is too small to compare the rates: give it more instances.`;
  }
  const hasGpu = iteration.run.backend?.kind === "gpu" && !iteration.run.backend.software;
  const caveat = hasGpu ? "" : " A CPU skips idle slots; a GPU has to wait with them.";
  const over = heats > 1 ? `, over ${heats} heats` : "";
  return `Solve-level took ${longer}× the ticks and ${slower}× the time${over}.${caveat}`;
}
