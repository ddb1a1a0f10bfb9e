import { readFileSync } from "node:fs";
import Papa from "papaparse";
import { compile, type Problem } from "../../src/index.ts";
import type { Backend, Instance, Instances } from "../../src/runtime/backend.ts";
import { QueueCodec } from "../../src/runtime/memory/queue.ts";
import { printTable } from "../../bench/throughput/markdown.ts";
import { solutionsOf } from "../../src/testing/solver/jobs.ts";
import type { Floors } from "./floors.ts";
import { jitter, readRows, sample } from "./shared.ts";

export const SCENARIOS = ["nav-90", "nav-180", "track-1.0", "track-1.5", "track-2.0", "swap-2", "swap-4"];

export interface QuadrotorPlan {
  readonly strategies: readonly string[];
  /** How many of a scenario's rows to solve. */
  rows(scenario: string): number;
  readonly slots?: number;
}

const mean = (values: readonly number[]): number =>
  values.reduce((total, value) => total + value, 0) / values.length;

const JITTERED_COPIES = 10;

/**
 * A swap has one row, and leaves its symmetric start only through rounding, which therefore decides how many
 * iterations it takes. Its mean is over that row and copies whose first guess is moved by two roundings at most.
 */
function withJitteredCopies({ compiled, instances }: Problem): Instances {
  const original = instances.at(0);
  const { start } = new QueueCodec(compiled, {}).prepare(original);
  const copy = (number: number): Instance => ({
    ...original,
    number,
    start: { variables: start.map(jitter(number)) },
  });
  return { count: 1 + JITTERED_COPIES, at: (number) => (number === 0 ? original : copy(number)) };
}

async function checkScenario(
  backend: Backend,
  floors: Floors,
  scenario: string,
  strategy: string,
  plan: QuadrotorPlan,
): Promise<string[]> {
  const [kind, size] = scenario.split("-");
  const all = readRows(`quadrotor/${scenario}.csv`);
  const rows = sample(all, plan.rows(scenario));
  const problem = compile({
    model: readFileSync(`public/examples/${kind}.mod`),
    table: Papa.unparse(rows),
    set: kind === "track" ? { speed: Number(size) } : {},
    options: { mu_strategy: strategy },
  });
  const isJittered = all.length === 1 && backend.info.kind === "cpu";
  const instances = isJittered ? withJitteredCopies(problem) : problem.instances;
  const solutions = await solutionsOf(backend, { ...problem, instances, slots: plan.slots });
  const theirs = (column: string): number[] =>
    solutions.map(({ instance }) => Number(rows[instance % rows.length][`${strategy}_${column}`]));
  const costs = theirs("objective");
  const optimal = solutions.filter(({ status }) => status === "optimal");
  const atCost = optimal.filter(
    ({ instance, objective }) => Math.abs(objective / costs[instance] - 1) <= 1e-5,
  );

  // A mean over a few rows says little: one that tips into another local optimum moves it.
  const compared = (ours: number, ipopt: number, digits: number, allowed: number): string =>
    floors.hold(
      `${scenario}, ${strategy}`,
      `${ours.toFixed(digits)} / ${ipopt.toFixed(digits)}`,
      Math.abs(ours / ipopt - 1) <= allowed || (backend.info.kind === "gpu" && rows.length < 16),
    );
  return [
    scenario,
    strategy,
    floors.share(`${scenario}, ${strategy}`, optimal.length, solutions.length, 0.98),
    floors.share(`${scenario}, ${strategy}`, atCost.length, solutions.length, kind === "nav" ? 0.9 : 0),
    compared(
      mean(solutions.map(({ objective }) => objective)),
      mean(costs),
      2,
      kind === "track" ? 0.03 : 0.005,
    ),
    compared(mean(solutions.map(({ iterations }) => iterations)), mean(theirs("iterations")), 1, 0.15) +
      (isJittered ? ` (the row itself: ${solutions[0].iterations})` : ""),
  ];
}

export async function checkQuadrotors(backend: Backend, floors: Floors, plan: QuadrotorPlan): Promise<void> {
  const rows: string[][] = [];
  for (const scenario of SCENARIOS) {
    for (const strategy of plan.strategies)
      rows.push(await checkScenario(backend, floors, scenario, strategy, plan));
  }
  printTable(
    `The paper's scenarios on the ${backend.info.kind.toUpperCase()}`,
    [
      "Scenario",
      "`mu_strategy`",
      "Optimal",
      "At IPOPT's cost (1e-5)",
      "Mean cost, ours / IPOPT",
      "Mean iterations, ours / IPOPT",
    ],
    rows,
  );
}
