import { isSolved, type Result } from "../../index.ts";
import type { TickBlock } from "../../tooling/index.ts";
import type { Loop, LoopUpdate } from "./loop/types.ts";
import type { ProblemSource, ProblemSummary, RunRequest, RunStatus, RunUpdate } from "./protocol.ts";

/** Older ticks are dropped beyond this many slot-ticks, of five bytes each. */
const MOST_CELLS = 4_000_000;

export type Phase = "running" | "paused" | "done" | "stopped";

/** A batch as it stands. An update makes a new object, with new arrays for just what has changed. */
export interface Run extends RunStatus {
  readonly id: number;
  /** With the values that have been moved in mid-flight, which `origin` is without. */
  readonly request: RunRequest;
  readonly origin: ProblemSource;
  readonly problem: ProblemSummary;
  readonly phase: Phase;
  /** How many instances this run is to solve. */
  readonly total: number;
  /** In the order in which they finished. */
  readonly results: readonly Result[];
  /** By instance number. */
  readonly resultOf: readonly (Result | undefined)[];
  /** How many of the results are optimal or acceptable. */
  readonly solved: number;
  /** By instance number: the scene's row at the solution or the latest iterate. A new row is a new array. */
  readonly rows: readonly (Float32Array | undefined)[];
  /** In order of arrival. Each CPU worker has its own range of slots and its own count of ticks. */
  readonly ticks: readonly TickBlock[];
  /** Those of a GPU that works beside the CPU, and how many of the solved instances are its. */
  readonly gpuTicks: readonly TickBlock[];
  readonly solvedByGpu: number;
  readonly notices: readonly string[];
  /** Where the model has a script. */
  readonly loop?: Loop;
}

export function beginRun(id: number, request: RunRequest, problem: ProblemSummary): Run {
  return {
    id,
    request,
    origin: request.source,
    problem,
    phase: "running",
    total: Math.min(problem.count, request.limit ?? Infinity),
    slots: 0,
    seconds: 0,
    results: [],
    resultOf: new Array(problem.count),
    solved: 0,
    rows: new Array(problem.count),
    ticks: [],
    gpuTicks: [],
    solvedByGpu: 0,
    notices: [],
  };
}

export function applyUpdate(run: Run, update: RunUpdate): Run {
  const { results = [], rows = [], ticks = [], notices = [] } = update;
  const byInstance = results.map((result): [number, Result] => [result.instance, result]);
  const solved = results.filter((result) => isSolved(result.status));
  const isBeside = ({ backend }: TickBlock): boolean => backend === "gpu" && run.request.backend === "auto";
  return {
    ...run,
    ...update.status,
    phase: update.done ? "done" : run.phase,
    results: append(run.results, results),
    resultOf: replace(run.resultOf, byInstance),
    solved: run.solved + solved.length,
    solvedByGpu: run.solvedByGpu + solved.filter(({ backend }) => backend === "gpu").length,
    rows: replace(run.rows, [...rows]),
    ticks: latestTicks(
      append(
        update.started?.ticks ? [] : run.ticks,
        ticks.filter((block) => !isBeside(block)),
      ),
    ),
    gpuTicks: latestTicks(append(update.started?.gpuTicks ? [] : run.gpuTicks, ticks.filter(isBeside))),
    notices: append(run.notices, notices),
    loop: update.loop ? extendLoop(run.loop, update.loop) : run.loop,
  };
}

function extendLoop(loop: Loop | undefined, update: LoopUpdate): Loop {
  const { steps = [], beats = [], changes = [], printed = "" } = loop ?? {};
  const latest = <Item>(items: readonly Item[] = [], more: readonly Item[]): readonly Item[] =>
    more.length > 0 ? items.concat(more).slice(-update.kept) : items;
  return {
    ...update,
    steps: replace(
      steps,
      [...update.steps].map(([instance, more]) => [instance, latest(steps[instance], more)]),
    ),
    beats: latest(beats, update.beats),
    changes: update.changes ?? changes,
    printed: printed + update.printed,
  };
}

/** Only solved instances count. */
export function solvesPerSecond(run: Run): number {
  return run.seconds > 0 ? run.solved / run.seconds : 0;
}

function append<Item>(items: readonly Item[], more: readonly Item[]): readonly Item[] {
  return more.length > 0 ? items.concat(more) : items;
}

function replace<Item>(items: readonly Item[], changes: readonly [number, Item][]): readonly Item[] {
  if (changes.length === 0) return items;
  const copy = items.slice();
  for (const [index, item] of changes) copy[index] = item;
  return copy;
}

function latestTicks(blocks: readonly TickBlock[]): readonly TickBlock[] {
  let first = blocks.length;
  for (let cells = 0; first > 0 && cells < MOST_CELLS;) cells += blocks[--first].activity.length;
  return first > 0 ? blocks.slice(first) : blocks;
}
