import { readFileSync } from "node:fs";
import Papa from "papaparse";
import { printTable } from "../../bench/throughput/markdown.ts";
import { compile, type Problem } from "../../src/index.ts";
import type { Backend, Instance } from "../../src/runtime/backend.ts";
import { QueueCodec } from "../../src/runtime/memory/queue.ts";
import { solutionsOf } from "../../src/testing/solver/jobs.ts";
import type { Setting } from "./plan.ts";
import { STRATEGIES, type Scope } from "./reference.ts";
import { jitter, readRows, sample } from "./samples.ts";

/** A table in scenarios/ has each instance's parameters, and how IPOPT 3.14.15 (MUMPS, tol 1e-8) ends on it. */
const SCENARIOS = ["nav-90", "nav-180", "track-1.0", "track-1.5", "track-2.0", "swap-2", "swap-4"];

/** How many of a scenario's rows are solved. */
const ROWS: Readonly<Record<Scope, Readonly<Record<string, number>>>> = {
  cpu: {},
  "gpu sample": { nav: 8, track: 2 },
  "gpu all": { track: 8 },
};
const GPU_SLOTS = 6;
const JITTERED_COPIES = 10;

const LEAST_AT_COST = 0.95;
const MEAN_COST_WITHIN = 0.005;
/** A swap has one row, and two optima that are 2e-5 apart. Rounding chooses between them, and moves its iterations. */
const SWAP = { cost: 1e-4, iterations: 0.15 };
const OTHERS = { cost: 1e-5, iterations: 0.1 };

const mean = (values: readonly number[]): number =>
  values.reduce((total, value) => total + value, 0) / values.length;

/** How far rounding alone moves the iterations: copies of the instance, their first guess moved by two roundings at most. */
async function spreadOf(backend: Backend, problem: Problem): Promise<string> {
  const original = problem.instances.at(0);
  const { start } = new QueueCodec(problem.compiled, {}).prepare(original);
  const at = (number: number): Instance => ({
    ...original,
    number,
    start: { variables: start.map(jitter(number + 1)) },
  });
  const copies = await solutionsOf(backend, { ...problem, instances: { count: JITTERED_COPIES, at } });
  const counts = copies.map(({ iterations }) => iterations);
  return ` (copies: ${Math.min(...counts)} to ${Math.max(...counts)})`;
}

async function checkScenario(
  { backend, scope, floors }: Setting,
  scenario: string,
  strategy: string,
): Promise<string[]> {
  const [kind, size] = scenario.split("-");
  const rows = sample(readRows(`e2e/conformance/scenarios/${scenario}.csv`), ROWS[scope][kind] ?? Infinity);
  const problem = compile({
    model: readFileSync(`public/examples/${kind}.mod`),
    table: Papa.unparse(rows),
    set: kind === "track" ? { speed: Number(size) } : {},
    options: { mu_strategy: strategy },
  });
  const solutions = await solutionsOf(backend, {
    ...problem,
    slots: scope === "cpu" ? undefined : GPU_SLOTS,
  });
  const theirs = (column: string): number[] => rows.map((row) => Number(row[`${strategy}_${column}`]));
  const within = kind === "swap" ? SWAP : OTHERS;
  const costs = theirs("objective");
  const optimal = solutions.filter(({ status }) => status === "optimal");
  const atCost = optimal.filter(
    ({ instance, objective }) => Math.abs(objective / costs[instance] - 1) <= within.cost,
  );

  const what = `${scenario} on the ${backend.info.kind.toUpperCase()}, ${strategy}`;
  const compared = (column: "objective" | "iterations", digits: number, allowed: number): string => {
    const [ours, ipopt] = [mean(solutions.map((solution) => solution[column])), mean(theirs(column))];
    const text = `${ours.toFixed(digits)} / ${ipopt.toFixed(digits)}`;
    return floors.hold(`${what}, mean ${column}`, text, Math.abs(ours / ipopt - 1) <= allowed);
  };
  return [
    scenario,
    strategy,
    floors.share(`${what}, optimal`, optimal.length, rows.length, 1),
    floors.share(`${what}, at IPOPT's cost`, atCost.length, rows.length, LEAST_AT_COST),
    compared("objective", 2, MEAN_COST_WITHIN),
    compared("iterations", 1, within.iterations) +
      (kind === "swap" && scope === "cpu" ? await spreadOf(backend, problem) : ""),
  ];
}

export async function checkQuadrotors(setting: Setting): Promise<void> {
  const rows: string[][] = [];
  for (const scenario of SCENARIOS) {
    for (const strategy of setting.scope === "cpu" ? STRATEGIES : ["monotone"])
      rows.push(await checkScenario(setting, scenario, strategy));
  }
  printTable(
    `The paper's scenarios on the ${setting.backend.info.kind.toUpperCase()}`,
    [
      "Scenario",
      "`mu_strategy`",
      "Optimal",
      "At IPOPT's cost",
      "Mean cost, ours / IPOPT",
      "Mean iterations, ours / IPOPT",
    ],
    rows,
  );
}
