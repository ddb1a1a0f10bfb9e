// The page keeps no step's problem. A script depends only on its seed, its results and what was changed in flight,
// so one instance is flown again for a step's trace, or for what it prints. This is loaded on first use.
import {
  InputError,
  printoutOf,
  problemAt,
  solve,
  type Printout,
  type Problem,
  type Result,
  type SolveEvent,
  type Step,
} from "../../../index.ts";
import { stepping } from "../backends.ts";
import { problemOf } from "../problems.ts";
import type { BackendChoice, ProblemSource } from "../protocol.ts";
import { parametersOf, portable } from "./posed.ts";
import { Steering } from "./steering.ts";
import type { Change } from "./types.ts";

/** So many steps on either side of the one asked for are kept, so that its neighbours need no replay. */
const NEIGHBOURS = 25;

export interface Replay {
  /** As it stood when the run began. */
  readonly source: ProblemSource;
  readonly backend: BackendChoice;
  readonly instance: number;
  readonly changes: readonly Pick<Change, "after" | "values">[];
}

let latest: { key: string; steps: Map<number, Step> } | undefined;

async function replay(
  problem: Problem,
  { backend: choice, instance, changes }: Replay,
  { lastStep, prints, signal }: { lastStep: number; prints: boolean; signal?: AbortSignal },
  take: (event: SolveEvent) => void,
): Promise<void> {
  await stepping(choice, async (backend) => {
    const steering = new Steering([...changes]);
    const events = solve(problem, {
      ...{ backend, signal, select: (number) => number === instance, print: () => prints },
      pace: (step) => steering.note(step),
      parameters: () => steering.valuesFor(instance),
    });
    for await (const event of events) {
      take(event);
      if (event.kind === "steps" && event.steps.at(-1)!.step >= lastStep) break;
    }
  });
  signal?.throwIfAborted();
}

/** One step, and the plain problem that it solved. */
export async function replayStep(
  request: Replay,
  number: number,
  signal?: AbortSignal,
): Promise<{ step: Step; own: Problem; parameters: Float64Array }> {
  const { problem } = await problemOf(request.source);
  const key = JSON.stringify(request);
  let steps = latest?.key === key ? latest.steps : undefined;
  if (!steps?.has(number)) {
    const found = (steps = new Map<number, Step>());
    await replay(problem, request, { lastStep: number + NEIGHBOURS, prints: false, signal }, (event) => {
      for (const step of event.kind === "steps" ? event.steps : [])
        if (step.step >= number - NEIGHBOURS) found.set(step.step, step);
    });
    latest = { key, steps };
  }
  const step = steps.get(number);
  if (!step) throw new InputError(`This instance has no step ${number}.`);
  const own = problemAt(problem, step);
  return { step: portable(problem, step), own, parameters: parametersOf(problem, step) };
}

/** What an instance prints: for its result or, of a script, up to a step. */
export async function printout(
  request: Replay & { readonly result?: Result; readonly lastStep?: number },
  signal?: AbortSignal,
): Promise<Printout> {
  const { problem } = await problemOf(request.source);
  if (!problem.model.script) return printoutOf(problem, request.result!);
  let [text, warnings]: [string, Printout["warnings"]] = ["", []];
  await replay(
    problem,
    request,
    { lastStep: request.lastStep ?? Infinity, prints: true, signal },
    (event) => {
      if (event.kind === "printed") text += event.text;
      if (event.kind === "results") warnings = event.results[0].printed?.warnings ?? [];
    },
  );
  return { text, warnings };
}
