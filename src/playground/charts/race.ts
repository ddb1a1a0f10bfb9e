// The race lives outside its view, so it goes on, and its outcome stays, while another tab is shown.
import { create } from "zustand";
import { solver, type RunControl } from "../solver/client.ts";
import type { Failure, RunRequest } from "../solver/protocol.ts";
import type { Run } from "../solver/run.ts";
import { pause, resume } from "../state/actions.ts";
import { useRoute } from "../state/route.ts";
import { usePlayground } from "../state/store.ts";

export const RACERS = ["iteration", "solve"] as const;
/** Below this, chance counts for more than batching, so a shorter race is run again, up to so many times. */
export const SHORTEST_SECONDS = 1;
const MOST_HEATS = 200;

/** One kind of batching: its first heat, and the sums over all that it has finished. */
export interface Racer {
  readonly run: Run;
  readonly solved: number;
  readonly seconds: number;
}

export interface Race {
  readonly phase?: "racing" | "done" | "stopped";
  readonly heats: number;
  /** In the order of `RACERS`, as far as they have begun. */
  readonly racers: readonly Racer[];
  readonly failure?: Failure;
}

const NO_RACE: Race = { heats: 0, racers: [] };
export const useRace = create<Race>(() => NO_RACE);

let control: RunControl | undefined;
let hasPausedBatch = false;

usePlayground.subscribe(({ run, isCompiling }, previous) => {
  if (isCompiling && !previous.isCompiling) stopRace();
  if (run?.id !== previous.run?.id) useRace.setState(NO_RACE, true);
});
useRoute.subscribe(({ page }) => page === "playground" || stopRace());

export function startRace(request: RunRequest): void {
  // The page's own batch would take from the racers' time.
  hasPausedBatch = usePlayground.getState().run?.phase === "running";
  if (hasPausedBatch) pause();
  useRace.setState({ ...NO_RACE, phase: "racing" }, true);
  runHeat(request, 0);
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
function runHeat(request: RunRequest, place: number): void {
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
    else runHeat(request, 1 - place);
  }
  const onFailure = (failure: Failure): void => end({ phase: "stopped", failure });
  control = solver.start({ ...request, batching: RACERS[place] }, { onUpdate, onFailure });
}
