import { expect } from "vitest";
import { solve } from "../../library/solve.ts";
import type { Result, SolveSettings } from "../../library/types.ts";
import type { Backend } from "../../runtime/backend.ts";
import { discDistance, discProblem } from "./jobs.ts";
import { expectNear } from "./near.ts";

/**
 * Solves a batch through the library, calling `strike` after each parcel of results with the number of
 * recoveries so far. Each instance must come once, and right. Returns the recoveries' messages.
 */
export async function solveThroughFaults(
  count: number,
  settings: SolveSettings,
  strike: (recoveries: number) => void = () => {},
): Promise<{ messages: string[]; results: Result[] }> {
  const messages: string[] = [];
  const results: Result[] = [];
  for await (const event of solve(discProblem(count), settings)) {
    if (event.kind === "recovered") messages.push(event.message);
    if (event.kind !== "results") continue;
    results.push(...event.results);
    strike(messages.length);
  }
  results.sort((a, b) => a.instance - b.instance);
  expect(results.map(({ instance }) => instance)).toEqual([...Array(count).keys()]);
  expectNear(
    results.map(({ objective }) => objective),
    results.map(({ instance }) => discDistance(instance, count)),
  );
  expect(results.filter(({ rechecked }) => rechecked)).toEqual([]);
  return { messages, results };
}

/** Runs many short batches, which in turn finish, are stopped, and are dropped by their reader. */
export async function runInEveryWay(runs: number, backend: Backend): Promise<void> {
  const problem = { ...discProblem(2), options: { max_iter: 0 } };
  for (let run = 0; run < runs; run++) {
    const stop = new AbortController();
    for await (const { kind } of backend.solve({ ...problem, signal: stop.signal })) {
      if (kind === "started" && run % 3 === 1) setTimeout(() => stop.abort());
      if (kind === "started" && run % 3 === 2) break;
    }
  }
}
