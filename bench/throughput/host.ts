// What a batch costs the thread that calls `solve`, which caps any number of workers and any GPU.
import { spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { compile, solveAll, type Backend, type Problem } from "../../src/index.ts";
import { openNodeBackend } from "../../src/runtime/node.ts";
import { deskCosts, instantGpu } from "./host-for-gpu.ts";
import { figure, printNote, printTable, type Cell } from "./markdown.ts";
import { measure, pick, timed, warmUp } from "./measure.ts";
import { exampleText, scenarioProblem } from "./scenarios.ts";
import type { Settings } from "./settings.ts";

/** Every other disc has no point, and its constraint no slope at the start, so it gets a second solve. */
const HALF_INFEASIBLE = `param instance default 0;
var x; var y;
minimize distance: (x - 2)^2 + (y - 1)^2;
subject to disc: x^2 + y^2 <= 1 - 2 * (instance mod 2);`;

/** Out of reach. The solver stalls on it, and the search for the least violation then compiles another model. */
const STALLING = "subject to never: x[5,1]^2 + x[5,2]^2 <= 0.1;";

/** Processor time in microseconds. */
interface Times {
  readonly calling: number;
  readonly others: number;
}

const knowsThreadTimes = (): boolean => existsSync("/proc/self/schedstat");

function threadTime(pid: number, thread: number | string = pid): number {
  return parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, "utf8")) / 1e3;
}

function timesOf(pid: number): Times {
  const others = readdirSync(`/proc/${pid}/task`).filter((thread) => thread !== `${pid}`);
  return { calling: threadTime(pid), others: others.reduce((total, one) => total + threadTime(pid, one), 0) };
}

function each(before: Times, after: Times, solves: number): Times {
  return {
    calling: (after.calling - before.calling) / solves,
    others: (after.others - before.others) / solves,
  };
}

function row({ calling, others }: Times): Cell[] {
  return [calling, others, `${figure((100 * calling) / others)}%`];
}

async function timesEach(problem: Problem, backend: Backend, solvesEach: number = 1): Promise<Times> {
  await measure(problem, { backend });
  const before = timesOf(process.pid);
  await measure(problem, { backend });
  return each(before, timesOf(process.pid), solvesEach * problem.instances.count);
}

async function throughLibrary(problem: Problem, backend: Backend, solvesEach?: number): Promise<Cell[]> {
  return row(await timesEach(problem, backend, solvesEach));
}

/** What each solve of a GPU costs the host, over that many. Without Linux's /proc, it is not a number. */
export async function hostCostsOf(problem: Problem, count: number): Promise<Times> {
  if (!knowsThreadTimes()) return { calling: NaN, others: NaN };
  const gpu = await instantGpu(problem);
  const positions = Array.from({ length: count }, (_, i) => i % problem.instances.count);
  return timesEach(pick(problem, positions), gpu).finally(() => gpu.close());
}

/** From a third of the way, when all is warm, until shortly before the process ends. */
async function throughCommandLine(count: number): Promise<Cell[]> {
  const words = [
    "solve",
    "public/examples/nav.mod",
    "--json",
    "--workers",
    "1",
    "--instances",
    `${1.5 * count + 100}`,
  ];
  const child = spawn(process.execPath, [".config/webipm.js", ...words], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const times: Times[] = [];
  let lines = 0;
  for await (const line of createInterface(child.stdout))
    if (line && [0.5 * count, 1.5 * count].includes(++lines)) times.push(timesOf(child.pid!));
  return row(each(times[0], times[1], count));
}

/** In milliseconds of processor time, so that waiting for a core does not count. */
async function longestBlock(work: () => Promise<unknown>): Promise<number> {
  let [longest, last] = [0, threadTime(process.pid)];
  const look = (): void => {
    const now = threadTime(process.pid);
    [longest, last] = [Math.max(longest, now - last), now];
  };
  const timer = setInterval(look, 1);
  await work();
  clearInterval(timer);
  look();
  return longest / 1e3;
}

async function stalledBlock(backend: Backend): Promise<number> {
  const model = exampleText("nav.mod").replace(/^data;/m, `${STALLING}\ndata;`);
  const problem = compile({ model, instances: 1, options: { max_iter: 100 } });
  // The solver's code for the model is generated here, as for any batch.
  for await (const event of backend.solve(problem)) void event;
  return longestBlock(async () => {
    const [{ message }] = await solveAll(problem, { backend });
    if (!/least violation|can be met/.test(message)) throw new Error(`no second solve: ${message}`);
  });
}

/** The whole process's time for results, over that for the back end's bare solutions. */
async function halfInfeasibleRatio(backend: Backend, count: number): Promise<number> {
  const problem = compile({ model: HALF_INFEASIBLE, instances: count });
  let [bare, whole] = [0, 0];
  for (let turn = 0; turn < 5; turn++) {
    const solving = await timed(async () => {
      for await (const event of backend.solve(problem)) void event;
    });
    const { cpu } = await measure(problem, { backend });
    if (turn > 1) [bare, whole] = [bare + solving.cpu, whole + cpu];
  }
  return whole / bare;
}

export async function printHost({ quick }: Settings): Promise<void> {
  if (!knowsThreadTimes()) return printNote("The threads' times are read from Linux's /proc.");
  const count = quick ? 200 : 1000;
  const backend = await openNodeBackend("cpu", 1);
  const navigation = (more = {}, size = count): Problem => scenarioProblem("nav-90", size, more);
  const plain = navigation();
  await warmUp(plain, backend, 3);
  const keep = ["u[0,*]"];
  const loop = compile({ model: exampleText("fly.mod"), instances: count / 20 });
  const [flight] = await solveAll(loop, { backend, select: (instance) => instance === 0 });
  const rows: Cell[][] = [
    ["nav-90", ...(await throughLibrary(plain, backend))],
    ["nav-90, by `webipm solve --json`", ...(await throughCommandLine(count))],
    ["with 4 kept values", ...(await throughLibrary(navigation({ keep }), backend))],
    [
      "with their sensitivities by 13 states",
      ...(await throughLibrary(navigation({ keep, sensitivity: ["initial"] }), backend)),
    ],
    ["from 4 starts each", ...(await throughLibrary(navigation({ starts: 4 }, count / 20), backend, 4))],
    [
      "over a sweep",
      ...(await throughLibrary(
        navigation({ sweep: [{ name: "margin", from: 0, to: 0.3, count: 10 }] }, count / 10),
        backend,
      )),
    ],
    ["a step of `fly.mod`", ...(await throughLibrary(loop, backend, flight.solves!.length))],
  ];
  printTable(
    "The calling thread beside one worker, in processor time for each solve",
    ["", "Calling thread (µs)", "Other threads (µs)", "Share"],
    rows,
  );

  printTable(
    "Second solves",
    ["", ""],
    [
      [
        "Longest block of the calling thread by a stalled navigation instance (ms)",
        await stalledBlock(backend),
      ],
      [
        "A half-infeasible batch, over its first solves alone",
        `${figure(await halfInfeasibleRatio(backend, 4 * count))}×`,
      ],
    ],
  );
  backend.close();

  const distinct = navigation({}, 32);
  const { making, checking } = await deskCosts(distinct, count / 32);
  const { calling, others } = await hostCostsOf(distinct, 10 * count);
  printTable(
    "What each nav-90 solve of a GPU costs the host, without the driver's part",
    ["", "Processor time (µs)"],
    [
      ["The calling thread", calling],
      ["All other threads", others],
      ["Of that, making the instance", making],
      ["Of that, reading and checking the result", checking],
    ],
  );
}
