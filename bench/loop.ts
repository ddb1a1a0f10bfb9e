/** `npm run bench:loop`: how well fly.mod flies, the script's share of one core, and memory. */
import { setTimeout } from "node:timers/promises";
import { clearance, fly, flyProblem, median } from "../e2e/tools/flights.ts";
import { isSolved, openCpuBackend, solve, type Problem, type Result, type Step } from "../src/index.ts";
import { Flight } from "../src/library/script/flight.ts";
import { figure, printTable } from "./throughput/markdown.ts";
import { measure, timed } from "./throughput/measure.ts";

const [VEHICLES, STEPS] = [24, 200];

const backend = openCpuBackend();

/** All that the scripts do, with the answers given. */
function replay(problem: Problem, flights: readonly Step[][]): void {
  flights.forEach((steps, instance) => {
    const flight = new Flight(problem, instance);
    for (let step = 0; flight.advance(); step++) flight.accept(steps[step]);
    flight.result();
  });
}

/** Arrays are freed a moment after they are found to be garbage. */
async function bytesInUse(): Promise<number> {
  for (let round = 0; round < 3; round++) await setTimeout(20, gc!());
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** What is held at the last step of a flight. */
async function flyOne(steps: number, results: Result[]): Promise<number> {
  let running = 0;
  for await (const event of solve(flyProblem(1, steps), { backend })) {
    if (event.kind === "results") results.push(...event.results);
    if (event.kind === "steps" && event.steps[0].step === steps - 1) running = await bytesInUse();
  }
  return running;
}

async function memory(steps: number): Promise<{ running: number; results: number }> {
  const results: Result[] = [];
  const running = await flyOne(steps, results);
  const held = await bytesInUse();
  results.length = 0;
  const after = await bytesInUse();
  return { running: running - after, results: held - after };
}

const problem = flyProblem(VEHICLES, STEPS);
const flights = await fly(problem, { backend });
const steps = flights.flat();
const solved = steps.filter(({ status }) => isSolved(status)).length;
const nearest = Math.min(...steps.map((step) => clearance(problem, step)));
const whole = await measure(problem, { backend });
const script = await timed(() => replay(problem, flights));

await memory(STEPS);
const [short, long] = [await memory(STEPS), await memory(10 * STEPS)];
const kilobytes = (bytes: number): string => `${figure(bytes / 1e3)} kB`;
printTable(
  "Closed loop",
  ["", "Figure"],
  [
    [`Steps solved, by ${VEHICLES} vehicles`, `${figure(solved)} of ${figure(steps.length)}`],
    ["Iterations a step, in the median", median(steps.map(({ iterations }) => iterations))],
    ["Nearest to a pillar", `${figure(nearest)} m`],
    ["The script's share of the time", `${figure((100 * script.cpu) / whole.cpu)}%`],
    [
      `More in use after ${figure(10 * STEPS)} steps than after ${STEPS}`,
      kilobytes(long.running - short.running),
    ],
    ["Of that, the result's `solves`", kilobytes(long.results - short.results)],
  ],
);
backend.close();
