// What a race is between, and what its outcome says.
import { isSolved } from "../../index.ts";
import { counted, formatCount } from "../../tooling/index.ts";
import type { RunRequest } from "../solver/protocol.ts";
import { formatNumber } from "../ui/format.ts";
import { SHORTEST_SECONDS, type Race, type Racer } from "./race.ts";
import { rangeOfTicks } from "./ticks.ts";

/** Two objectives differ if they are further apart than this, relative to their size or to 1. */
const SAME_OBJECTIVE = 1e-4;

export interface Side {
  readonly title: string;
  readonly rule: string;
  readonly request: RunRequest;
}

/** Two kinds of batching, or else the work's options and those with `rival`'s `name=value` words over them. */
export function sidesOf(request: RunRequest, rival: string | undefined): readonly Side[] {
  if (rival === undefined)
    return [
      {
        title: "Iteration-level batching",
        rule: "A slot that finishes takes the next instance at once.",
        request: { ...request, batching: "iteration" },
      },
      {
        title: "Solve-level batching",
        rule: "A slot that finishes waits for the slowest.",
        request: { ...request, batching: "solve" },
      },
    ];
  const changes = [...rival.matchAll(/([^\s=,]+)[\s=]*([^\s,]*)/g)].map(([, name, value]) => [name, value]);
  const options = { ...request.source.options, ...Object.fromEntries(changes) };
  return [
    { title: "Present options", rule: "The options as they stand.", request },
    {
      title: "Other options",
      rule: `The same, but for ${rival.trim() || "what you type above"}.`,
      request: { ...request, source: { ...request.source, options } },
    },
  ];
}

export function meanIterations({ run }: Racer): number {
  return run.results.reduce((sum, { iterations }) => sum + iterations, 0) / Math.max(1, run.results.length);
}

export function describeRace({ phase, heats, racers, failure }: Race, isOfOptions: boolean): string {
  if (failure) return failure.message;
  if (phase === "stopped") return "The race was stopped before its end.";
  if (phase !== "done") {
    return heats > 0
      ? "That was too short to time, so it is repeated…"
      : "Solves the same instances twice, and measures both.";
  }
  const [first, second] = racers;
  const times = (measure: (racer: Racer) => number): string =>
    `${formatNumber(measure(second) / measure(first), 2)}×`;
  const work = isOfOptions
    ? `The other options took ${times((racer) => Math.max(1, meanIterations(racer)))} the iterations`
    : `Solve-level took ${times(({ run }) => rangeOfTicks(run.ticks).end)} the ticks`;
  const isTimed = Math.min(first.seconds, second.seconds) >= SHORTEST_SECONDS;
  const time = isTimed
    ? ` and ${times(({ seconds }) => seconds)} the time${heats > 1 ? `, over ${heats} heats` : ""}.`
    : ". The batch is too small to compare the rates: give it more instances.";
  if (isOfOptions) return `${work}${time} ${compareCosts(first, second)}`;
  const hasGpu = first.run.backend?.kind === "gpu" && !first.run.backend.software;
  return `${work}${time}${isTimed && !hasGpu ? " A CPU skips idle slots; a GPU has to wait with them." : ""}`;
}

function compareCosts(first: Racer, second: Racer): string {
  const sense = first.run.problem.objective?.sense === "maximize" ? -1 : 1;
  const gains = first.run.results.flatMap(({ instance, status, objective }) => {
    const other = second.run.resultOf[instance];
    if (!other || !isSolved(status) || !isSolved(other.status)) return [];
    return [(sense * (objective - other.objective)) / Math.max(1, Math.abs(objective))];
  });
  if (gains.length === 0) return "No instance was solved by both.";
  const [better, worse] = [1, -1].map((sign) => gains.filter((gain) => sign * gain > SAME_OBJECTIVE).length);
  return better + worse === 0
    ? "Where both solved, the objectives agree."
    : `They found a better optimum for ${counted(better, "instance")}, and a worse one for ${formatCount(worse)}.`;
}
