import { isSolved, openCpuBackend, type Problem } from "../../src/index.ts";
import { ACTIVITIES, type Batching } from "../../src/runtime/backend.ts";
import { figure, printNote, printTable } from "./markdown.ts";
import { sum } from "./measure.ts";
import { scenarioProblem } from "./scenarios.ts";
import type { Settings } from "./settings.ts";

const [IDLE, REFILL] = [ACTIVITIES.indexOf("idle"), ACTIVITIES.indexOf("refill")];

interface SlotUse {
  readonly solved: number;
  readonly ticks: number;
  /** Percentages of the slots. */
  readonly busyWhileQueued: number;
  readonly busy: number;
}

async function slotUse(problem: Problem, slots: number, batching: Batching): Promise<SlotUse> {
  const busy: number[] = [];
  let [solved, queuedTicks] = [0, 0];
  for await (const event of openCpuBackend().solve({ ...problem, slots, batching, watch: true })) {
    if (event.kind === "solutions") solved += event.solutions.filter(({ status }) => isSolved(status)).length;
    if (event.kind !== "ticks") continue;
    for (let tick = 0; tick < event.ticks; tick++) {
      const row = event.activity.subarray(tick * event.slots, (tick + 1) * event.slots);
      busy.push(row.filter((activity) => activity !== IDLE).length);
      if (row.includes(REFILL)) queuedTicks = busy.length;
    }
  }
  const share = (ticks: number): number => (100 * sum(busy.slice(0, ticks))) / (ticks * slots);
  return { solved, ticks: busy.length, busyWhileQueued: share(queuedTicks), busy: share(busy.length) };
}

export async function printBatching({ quick }: Settings): Promise<void> {
  const [count, slots] = quick ? [200, 50] : [2000, 500];
  const problem = scenarioProblem("nav-180", count);
  const refilled = await slotUse(problem, slots, "iteration");
  const waiting = await slotUse(problem, slots, "solve");
  const percent = (share: number): string => `${figure(share)}%`;
  printTable(
    `Batching, on ${figure(count)} instances of nav-180 in ${slots} slots`,
    ["", "Iteration-level", "Solve-level"],
    [
      ["Solved", refilled.solved, waiting.solved],
      ["Ticks", refilled.ticks, waiting.ticks],
      ["Gain in ticks", `${figure(waiting.ticks / refilled.ticks)}×`, ""],
      [
        "Slots busy until the queue empties",
        percent(refilled.busyWhileQueued),
        percent(waiting.busyWhileQueued),
      ],
      ["Slots busy to the end", percent(refilled.busy), percent(waiting.busy)],
    ],
  );
  printNote("Counted on the CPU back end, whose ticks and queue are the GPU's.");
}
