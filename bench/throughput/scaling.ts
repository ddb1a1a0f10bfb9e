import { openCpuBackend } from "../../src/index.ts";
import { openNodeBackend } from "../../src/runtime/node.ts";
import { figure, printTable } from "./markdown.ts";
import {
  joined,
  measure,
  pick,
  prepare,
  solvesPerSecond,
  sum,
  timed,
  warmUp,
  type Measurement,
} from "./measure.ts";
import { scenarioProblem } from "./scenarios.ts";
import type { Settings } from "./settings.ts";

/** The two sides of a ratio take turns, since a shared machine's speed drifts. */
const TURNS = 8;

export async function printWorkers({ quick }: Settings): Promise<void> {
  const problem = scenarioProblem("nav-90", quick ? 50 : 500);
  const backends = [await openNodeBackend("cpu", 1), await openNodeBackend("cpu", 2)];
  const turns: Measurement[][] = [[], []];
  for (const backend of backends) {
    // The workers start during the first of these.
    await measure(pick(problem, [...Array(40).keys()]), { backend });
    await warmUp(problem, backend);
  }
  for (let turn = 0; turn < TURNS; turn++)
    for (const [i, backend] of backends.entries()) turns[i].push(await measure(problem, { backend }));
  for (const backend of backends) backend.close();
  const rows = turns.map(joined).map((all, i) => [i + 1, solvesPerSecond(all), solvesPerSecond(all, "cpu")]);
  printTable(
    `Workers, on ${TURNS} batches of ${problem.instances.count} instances of nav-90`,
    ["Workers", "Solves/s", "Per CPU second", "Over one"],
    [
      [...rows[0], ""],
      [...rows[1], `${figure(rows[1][1] / rows[0][1])}×`],
    ],
  );
}

/** The same three seconds of flight, in `horizon` stages. */
async function horizonCosts(horizon: number, count: number): Promise<number[]> {
  const backend = openCpuBackend();
  const compiling = await timed(async () => {
    const problem = scenarioProblem("nav-90", count, { set: { horizon, dt: 3 / horizon } });
    await prepare(problem, backend);
    return problem;
  });
  await warmUp(compiling.value, backend);
  const { outcomes, wall, cpu, bytes } = await measure(compiling.value, { backend });
  const iterations = sum(outcomes.map((outcome) => outcome.iterations));
  return [(1e3 * wall) / iterations, (1e3 * cpu) / iterations, bytes / 1e3, compiling.wall];
}

export async function printHorizon({ quick }: Settings): Promise<void> {
  // The compiler itself is warm for both.
  scenarioProblem("nav-90", 1);
  const short = await horizonCosts(30, quick ? 20 : 80);
  const long = await horizonCosts(300, quick ? 2 : 8);
  const names = ["An iteration (ms)", "An iteration (CPU ms)", "A slot (kB)", "Compiling (s)"];
  printTable(
    "Ten times the horizon, on nav-90 and one core",
    ["", "30 stages", "300 stages", "Ratio"],
    names.map((name, i) => [name, short[i], long[i], `${figure(long[i] / short[i])}×`]),
  );
}
