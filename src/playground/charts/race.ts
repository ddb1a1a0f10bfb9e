// The race lives outside its view, so it goes on, and its outcome stays, while another tab is shown.
import { create } from "zustand";
import { solver, type RunControl } from "../solver/client.ts";
import type { Failure, RunRequest } from "../solver/protocol.ts";
import type { Run } from "../solver/run.ts";
import { pause, resume } from "../state/actions.ts";
import { useRoute } from "../state/route.ts";
import { usePlayground } from "../state/store.ts";

/** Below this, chance counts for more than batching, so a shorter race is run again, up to so many times. */
export const SHORTEST_SECONDS = 1;
const MOST_HEATS = 200;

/** One of the two: its first heat, and the sums over all that it has finished. */
export interface Racer {
  readonly run: Run;
  readonly solved: number;
  readonly seconds: number;
}

export interface Race {
  readonly phase?: "racing" | "done" | "stopped";
  readonly heats: number;
  /** As far as they have begun. */
  readonly racers: readonly Racer[];
  readonly failure?: Failure;
}

const NO_RACE: Race = { heats: 0, racers: [] };
export const useRace = create<Race>(() => NO_RACE);

let control: RunControl | undefined;
let hasPausedBatch = false;

usePlayground.subscribe(({ run, isCompiling, study }, previous) => {
  if (isCompiling && !previous.isCompiling) stopRace();
  if (run?.id === previous.run?.id && study?.rival === previous.study?.rival) return;
  stopRace();
  useRace.setState(NO_RACE, true);
});
useRoute.subscribe(({ page }) => page === "playground" || stopRace());

export function startRace(requests: readonly RunRequest[]): void {
  // The page's own batch would take from the racers' time.
  hasPausedBatch = usePlayground.getState().run?.phase === "running";
  if (hasPausedBatch) pause();
  useRace.setState({ ...NO_RACE, phase: "racing" }, true);
  runHeat(requests, 0);
}

export function stopRace(): void {
  if (useRace.getState().phase === "racing") end({ phase: "stopped" });
}

function end(outcome: Partial<Race>): void {
  useRace.setState(outcome);
  control?.stop();
  if (hasPausedBatch) resume();
}

/** The two take turns, so that whatever else the machine does slows both. */
function runHeat(requests: readonly RunRequest[], place: number): void {
  function onUpdate(run: Run): void {
    const { heats, racers: before } = useRace.getState();
    const isDone = run.phase === "done";
    if (heats > 0 && !isDone) return;
    const racers = [...before];
    const { solved = 0, seconds = 0, run: first = run } = heats > 0 ? before[place] : {};
    racers[place] = { run: first, solved: solved + run.solved, seconds: seconds + run.seconds };
    useRace.setState({ racers, heats: heats + Number(isDone && place === 1) });
    if (!isDone) return;
    const isLongEnough =
      heats + 1 >= MOST_HEATS || racers.every((racer) => racer.seconds >= SHORTEST_SECONDS);
    if (place === 1 && isLongEnough) end({ phase: "done" });
    else runHeat(requests, 1 - place);
  }
  const onFailure = (failure: Failure): void => end({ phase: "stopped", failure });
  control = solver.start(requests[place], { onUpdate, onFailure });
}
