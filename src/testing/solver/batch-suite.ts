import { expect, test } from "vitest";
import { compile } from "../../library/compile.ts";
import type { Problem } from "../../library/types.ts";
import { ACTIVITIES, type BatchEvent, type TickBlock } from "../../runtime/backend.ts";
import { BRANCHES } from "../../model/solution.ts";
import { expectNear } from "./near.ts";
import {
  branchingProblem,
  discProblem,
  eventsOf,
  quickestWith,
  solutionsIn,
  solveBranching,
  solutionsOf,
  withOnly,
  type Opener,
} from "./jobs.ts";

/** What the slots did, for each tick. */
function ticksIn(events: readonly BatchEvent[]): string[][] {
  const rows = ({ ticks, slots, activity }: TickBlock): string[][] =>
    Array.from({ length: ticks }, (_, tick) =>
      Array.from(activity.subarray(tick * slots, (tick + 1) * slots), (code) => ACTIVITIES[code]),
    );
  return events.flatMap((event) => (event.kind === "ticks" ? rows(event) : []));
}

/** Square roots of numbers near 1, which take a Newton step or two: a software adapter pays for each tick. */
function rootsProblem(instances: number): Problem {
  const model = `
    param instance default 0;
    var x {1..5} := 1;
    minimize f: sum {i in 1..5} (x[i]^3 / 3 - (1 + sin(i * instance) / 10) * x[i]);`;
  return compile({ model, instances, options: { tol: 1e-3 } });
}

/** That an instance's result depends on nothing but the instance. Numbers are compared exactly. */
export function testBatches(open: Opener): void {
  const takersOfEveryBranch = async (): Promise<number[]> => {
    const solutions = await solveBranching(open);
    return [...new Set(BRANCHES.map((branch) => quickestWith(branch, solutions).instance))];
  };

  test("slots in different branches in one tick each give the result that they have alone", async () => {
    const job = withOnly(branchingProblem(), await takersOfEveryBranch());
    const events = await eventsOf(await open(), { ...job, slots: job.instances.count, watch: true });
    const variety = ticksIn(events).map((tick) => BRANCHES.filter((branch) => tick.includes(branch)).length);
    expect(Math.max(...variety)).toBeGreaterThanOrEqual(3);
    // One slot takes them in turn, so this also shows that it keeps nothing of the instance before.
    expect(solutionsIn(events)).toEqual(await solutionsOf(open, { ...job, slots: 1 }));
  });

  test("2,000 instances give the same bits in 7 slots, in 64 and under both batching modes", async () => {
    const problem = rootsProblem(2000);
    const solutions = await solutionsOf(open, { ...problem, slots: 64 });
    expect(solutions.filter(({ status }) => status === "optimal")).toHaveLength(2000);
    expect(new Set(solutions.map(({ iterations }) => iterations)).size).toBeGreaterThan(1);
    expectNear(
      solutions.map(({ variables }) => variables[4] ** 2),
      solutions.map((_, instance) => 1 + Math.sin(5 * instance) / 10),
      1e-3,
    );
    expect(await solutionsOf(open, { ...problem, slots: 7 })).toEqual(solutions);
    expect(await solutionsOf(open, { ...problem, slots: 64, batching: "solve" })).toEqual(solutions);
  });

  test("solve-level batching refills all slots together, and takes more ticks", async () => {
    const job = { ...withOnly(branchingProblem(), [0, 9, 1, 10, 2, 5]), slots: 2, watch: true };
    const waiting = ticksIn(await eventsOf(await open(), { ...job, batching: "solve" }));
    const refills = waiting.map((tick) => tick.filter((activity) => activity === "refill").length);
    expect(refills.filter(Boolean)).toEqual([2, 2, 2]);
    expect(ticksIn(await eventsOf(await open(), job)).length).toBeLessThan(waiting.length);
  });

  test("a trace gives the batch's bits, and a record with its reason for each branch", async () => {
    const { compiled, instances, options } = branchingProblem();
    for (const instance of await takersOfEveryBranch()) {
      const { records, solution } = await (await open()).trace(compiled, instances.at(instance), options);
      expect(solution).toEqual((await solveBranching(open))[instance]);
      expect(records.at(-1)!.iteration).toBe(solution.iterations);
      const decided = records.flatMap(({ decisions }) => decisions.map(({ branch }) => branch));
      expect(BRANCHES.filter((branch) => solution.branches[branch] > 0 && !decided.includes(branch))).toEqual(
        [],
      );
    }
  });

  test("instances that fail do not disturb the others", async () => {
    const model =
      "param start; param high; param slope; var x >= -9, <= high, := start; minimize f: slope * x - log(x);";
    const rows = ["2,9,1", "-1,9,1", "3,9,2", "1,-10,1", "1,1e20,-1", "1,9,1e300", "4,9,4"];
    const problem = compile({
      model,
      table: `start,high,slope\n${rows.join("\n")}`,
      options: { max_iter: 30 },
    });
    const solutions = await solutionsOf(open, { ...problem, slots: 2 });
    const solved = solutions.filter(({ status }) => status === "optimal");
    expect(solutions).toHaveLength(rows.length);
    expectNear(
      solved.map(({ variables }) => variables[0]),
      [1, 0.5, 0.25],
    );
    expect(await solutionsOf(open, withOnly(problem, [0, 2, 6]))).toEqual(solved);
  });

  test("jobs that overlap give what they give alone", async () => {
    const jobs = [withOnly(branchingProblem(), [0, 1, 2]), discProblem(5)];
    const together = await Promise.all(jobs.map((job) => solutionsOf(open, job)));
    for (const [i, job] of jobs.entries()) expect(together[i]).toEqual(await solutionsOf(open, job));
  });

  test("an empty batch ends", async () => {
    expect(await solutionsOf(open, withOnly(discProblem(1), []))).toEqual([]);
  });
}
