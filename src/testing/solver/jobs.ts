import { readFileSync } from "node:fs";
import { compile } from "../../library/compile.ts";
import type { Problem } from "../../library/types.ts";
import type { Backend, BatchEvent, Job } from "../../runtime/backend.ts";
import type { Options } from "../../model/options.ts";
import type { Branch, Solution } from "../../model/solution.ts";

export type Opener = () => Promise<Backend>;

export function fixture(name: string): string {
  return readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");
}

export function example(name: string): string {
  return readFileSync(new URL(`../../../public/examples/${name}`, import.meta.url), "utf8");
}

/** A few instances of one small model, which take every branch between them. */
export function branchingProblem(options: Options = {}): Problem {
  return compile({
    model: fixture("branches.mod"),
    table: fixture("branches.csv"),
    options: { mu_strategy: "adaptive", max_iter: 100, ...options },
  });
}

/** The points of the unit disc nearest to targets on a spiral, in and outside it. */
export function discProblem(instances: number): Problem {
  const model = `
    param instance default 0;
    param reach := 3 * (instance + 0.5) / ${instances};
    var x; var y;
    minimize distance: (x - reach * cos(instance))^2 + (y - reach * sin(instance))^2;
    subject to disc: x^2 + y^2 <= 1;`;
  return compile({ model, instances });
}

export function discDistance(instance: number, instances: number): number {
  return Math.max(0, (3 * (instance + 0.5)) / instances - 1) ** 2;
}

export async function eventsOf(backend: Backend, job: Job): Promise<BatchEvent[]> {
  const events: BatchEvent[] = [];
  for await (const event of backend.solve(job)) events.push(event);
  return events;
}

export function solutionsIn(events: readonly BatchEvent[]): Solution[] {
  return events
    .flatMap((event) => (event.kind === "solutions" ? event.solutions : []))
    .sort((a, b) => a.instance - b.instance);
}

/** The back end's own answers: nothing is checked or solved again, as the library would. */
export async function solutionsOf(backend: Backend | Opener, job: Job): Promise<Solution[]> {
  return solutionsIn(await eventsOf(typeof backend === "function" ? await backend() : backend, job));
}

/** The same job with some of its instances. */
export function withOnly(job: Job, positions: readonly number[]): Job {
  return { ...job, instances: { count: positions.length, at: (at) => job.instances.at(positions[at]) } };
}

const branchingSolutions = new WeakMap<Opener, Promise<Solution[]>>();

/** Solved once for each back end. */
export function solveBranching(open: Opener): Promise<Solution[]> {
  if (!branchingSolutions.has(open)) branchingSolutions.set(open, solutionsOf(open, branchingProblem()));
  return branchingSolutions.get(open)!;
}

/** The shortest of the solves that take the branch. */
export function quickestWith(branch: Branch, solutions: readonly Solution[]): Solution {
  return solutions
    .filter(({ branches }) => branches[branch] > 0)
    .sort((a, b) => a.iterations - b.iterations)[0];
}
