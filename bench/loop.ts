/** `npm run bench:loop`: fly.mod on one core against the same loop with IPOPT, the script's share, and memory. */
import { setTimeout } from "node:timers/promises";
import { agreement, clearance, fly, flyProblem, flyWithIpopt, median } from "../e2e/tools/flights.ts";
import { isSolved, openCpuBackend, solve, type Problem, type Result, type Step } from "../src/index.ts";
import { Flight } from "../src/library/script/flight.ts";

const [VEHICLES, STEPS, ROUNDS] = [24, 200, 3];
/** IPOPT flies every nth vehicle. */
const STRIDE = 3;

const backend = openCpuBackend();

async function cpuSeconds(work: () => unknown): Promise<number> {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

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
console.log(
  `${VEHICLES} vehicles: ${solved} of ${steps.length} steps solved, a median of ${median(steps.map(({ iterations }) => iterations))} iterations, at least ${nearest.toFixed(3)} m from a pillar`,
);

const select = (instance: number): boolean => instance % STRIDE === 0;
const shared = flights.filter((_, instance) => select(instance));
const count = shared.flat().length;
for (let round = 0; round < ROUNDS; round++) {
  const ours = await cpuSeconds(async () => {
    for await (const event of solve(problem, { backend, select })) void event;
  });
  const script = (await cpuSeconds(() => replay(problem, flights))) / STRIDE;
  const peer = flyWithIpopt(shared).flat();
  const theirs = peer.reduce((total, { cpu }) => total + cpu, 0);
  const { controls, iterations } = agreement(shared.flat(), peer);
  console.log(
    `${(count / ours).toFixed(0)} steps a second against IPOPT's ${(count / theirs).toFixed(0)}: ${(theirs / ours).toFixed(2)} times; ` +
      `the script takes ${((100 * script) / ours).toFixed(1)}%; controls differ by ${controls.toExponential(1)}, and ${(100 * iterations).toFixed(1)}% of steps take the same iterations`,
  );
}

await memory(STEPS);
const [short, long] = [await memory(STEPS), await memory(10 * STEPS)];
const kilobytes = (bytes: number): string => `${(bytes / 1e3).toFixed(0)} kB`;
console.log(
  `ten times the steps hold ${kilobytes(long.running - short.running)} more, and their results are ${kilobytes(long.results - short.results)} larger`,
);
backend.close();
