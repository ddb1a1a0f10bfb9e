import { Flag, Square } from "lucide-react";
import { useMemo, type FormEvent, type ReactNode } from "react";
import { formatCount, formatRate } from "../../tooling/index.ts";
import { alone } from "../solver/processors.ts";
import type { Run } from "../solver/run.ts";
import { usePlayground } from "../state/store.ts";
import { setStudy } from "../state/study.ts";
import { useKept } from "../state/use-kept.ts";
import { formatNumber } from "../ui/format.ts";
import { describeRace, meanIterations, sidesOf, type Side } from "./contest.ts";
import { formatShare } from "./format.ts";
import { startRace, stopRace, useRace, type Racer } from "./race.ts";
import { SlotCanvas } from "./SlotCanvas.tsx";
import { ActivityLegend } from "./SlotChart.tsx";
import { countActivities, rangeOfTicks, slotUse } from "./ticks.ts";
import { WithRun } from "./WithRun.tsx";
import "./race.css";

const FIRST_RIVAL = "mu_strategy=adaptive";
/** Each slot gets this many instances in turn, unless the user says otherwise. */
const ROUNDS = 16;
const SLOTS_WITHOUT_GPU = 16;
const MOST_ROWS = 32;

/** The same instances in the same slots under two kinds of batching or two sets of options, one after the other. */
export function RaceView(): ReactNode {
  return <WithRun View={RaceOfRun} />;
}

function RaceOfRun({ run }: { run: Run }): ReactNode {
  const race = useRace();
  const [typed, setTyped] = useKept<{ instances?: string; slots?: string }>("race", {});
  const rival = usePlayground((state) => state.study?.rival);
  const isOfOptions = rival !== undefined;
  const isRacing = race.phase === "racing";

  // A race stays on one back end: the GPU, if that has been at work.
  const backend = alone(run, run.gpu?.state === "working" ? "gpu" : "cpu");
  const { count } = run.problem;
  const room = backend === "gpu" ? (run.gpu?.slots ?? run.slots) : Math.min(run.slots, SLOTS_WITHOUT_GPU);
  const slots = typed.slots ?? Math.max(1, Math.min(room, Math.floor(count / 4)));
  const fields = { instances: typed.instances ?? Math.min(count, ROUNDS * Number(slots) || count), slots };

  const size = { limit: Number(fields.instances), slots: Number(slots) };
  const sides = sidesOf({ ...run.request, ...size, backend, onlyIfLight: false, inLockstep: true }, rival);
  const onSubmit = (event: FormEvent): void => {
    event.preventDefault();
    if (isRacing) return stopRace();
    startRace(sides.map(({ request }) => request));
  };
  const ticks = Math.max(1, ...race.racers.map((racer) => rangeOfTicks(racer.run.ticks).end));

  return (
    <div className="batch-frame">
      <div className="panel-grid race">
        <form onSubmit={onSubmit} noValidate={isRacing}>
          <select
            className="field race-kind"
            aria-label="What is compared"
            value={isOfOptions ? "options" : "batching"}
            onChange={({ target }) =>
              setStudy({ rival: target.value === "options" ? FIRST_RIVAL : undefined })
            }
          >
            <option value="batching">Batching</option>
            <option value="options">Options</option>
          </select>
          {isOfOptions && (
            <input
              className="field race-rival"
              aria-label="Other options"
              placeholder="name=value …"
              required
              spellCheck={false}
              value={rival}
              onChange={({ target }) => setStudy({ rival: target.value })}
            />
          )}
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
            {describeRace(race, isOfOptions)}
          </p>
        </form>
        {sides.map((side, place) => (
          <Lane key={place} racer={race.racers[place]} {...{ side, ticks, isOfOptions }} />
        ))}
        <ActivityLegend counts={race.racers.map((racer) => countActivities(racer.run.ticks))} />
      </div>
    </div>
  );
}

interface LaneProps {
  readonly side: Side;
  readonly racer?: Racer;
  /** The length of the longer lane, so that both have one scale. */
  readonly ticks: number;
  readonly isOfOptions: boolean;
}

function Lane({ side: { title, rule }, racer, ticks, isOfOptions }: LaneProps): ReactNode {
  const { run, solved = 0, seconds = 0 } = racer ?? {};
  const rows = Math.max(1, Math.min(MOST_ROWS, run?.slots ?? 1));
  const viewport = useMemo(() => ({ ticks: [0, ticks], slots: [0, rows] }) as const, [ticks, rows]);
  const hasBegun = run !== undefined && run.ticks.length > 0;
  const figures = hasBegun && {
    Solved: `${formatCount(run.solved)} of ${formatCount(run.total)}`,
    ...(isOfOptions
      ? { "Mean iterations": formatNumber(meanIterations(racer!), 3) }
      : { "Slot use": formatShare(slotUse(countActivities(run.ticks))) }),
    Ticks: formatCount(rangeOfTicks(run.ticks).end),
    "Solves/s": formatRate(seconds > 0 ? solved / seconds : 0),
  };
  return (
    <section className="chart" aria-label={title}>
      <header>
        <h3 className="caption">{title}</h3>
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
          <SlotCanvas label={`Slots by tick. ${rule}`} run={run} viewport={viewport} />
        </>
      ) : (
        <p className="empty race-waiting">{rule}</p>
      )}
    </section>
  );
}
