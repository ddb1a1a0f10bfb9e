import { generateModelCode, GPU_BUDGET, type CodeBudget } from "../../compiler/code/model-code.ts";
import { CODES, HEADER, SLOT_FIELDS } from "../../generated/layout.ts";
import { Workgroup, type Counts } from "../../lowering/checker/workgroup.ts";
import { FASTEST, type Dialect } from "../../lowering/dialect.ts";
import type { Space, Unit } from "../../lowering/ir.ts";
import { PAIR_EPSILON } from "../../lowering/pairs.ts";
import type { Job } from "../../runtime/backend.ts";
import { runBatch } from "../../runtime/batch/batch.ts";
import { encodeConstants } from "../../runtime/memory/constants.ts";
import { layOut, type Layout } from "../../runtime/memory/layout.ts";
import { kernelsOfSteps, TICK, type Machine } from "../../runtime/machine.ts";
import { DOUBLES } from "../../runtime/memory/precision.ts";
import type { Solution } from "../../model/solution.ts";
import { layOutSlot } from "../../runtime/memory/slot-layout.ts";
import { Rules, type Claims } from "./rules.ts";

export interface Simulation {
  readonly solutions: readonly Solution[];
  readonly races: readonly string[];
  /** What breaks the `Rules`. */
  readonly faults: readonly string[];
  /** From phase to phase. */
  readonly moves: ReadonlySet<string>;
  /** By kernel. */
  readonly counts: ReadonlyMap<string, Counts>;
  readonly ticks: number;
  readonly slotBytes: number;
}

/**
 * Runs a job through the dispatches that a GPU would get, on the checker's lowering of `solver`, in f64. A bare number
 * is the lanes of a device with all features.
 */
export async function simulate(
  solver: Unit,
  job: Job,
  device: number | Dialect,
  budget: CodeBudget = GPU_BUDGET,
  claims: Claims = {},
): Promise<Simulation> {
  const { lanes, ...features } = typeof device === "number" ? { ...FASTEST, lanes: device } : device;
  const code = generateModelCode(job.compiled.functions, budget);
  const slots = job.slots ?? 1;
  const layout = layOut(job.compiled, code, { slots, lanes, queueCapacity: 2 * slots }, job.options);
  const { sizes, offsets } = layout;
  const queue = new Float64Array(layout.queueCells);
  const slot = new Uint32Array(2 * slots * sizes.slotCells);
  const deciding = new Set(solver.kernels.map(({ name }) => name));
  const rules = new Rules(slot, layOutSlot(job.compiled, code, lanes, job.options), deciding, claims);
  const group = new Workgroup([...solver.routines, ...code.unit.routines], {
    lanes,
    features,
    header: { ...sizes, ...offsets },
    memory: {
      slot: slot.buffer,
      queue: queue.buffer,
      table: layout.tables.buffer,
      constant: encodeConstants(job, { ...DOUBLES, epsilon: PAIR_EPSILON }),
    },
    describe: (space, cell) => nameOfCell(layout, space, cell),
    observer: rules,
  });
  const kernels = kernelsOfSteps(code, job.options);
  const tick = TICK.flatMap((step) => kernels[step]);

  let [ticks, collected] = [0, 0];
  const { counters } = group;
  const record = (ring: "inputs" | "outputs", cells: number, ticket: number): Float64Array =>
    queue.subarray(offsets[ring] + (ticket % sizes.queueCapacity) * cells).subarray(0, cells);
  const machine: Machine = {
    ...{ layout, lanes, depth: 1, close: () => {} },
    async advance({ inputs }) {
      const { inputCells, outputCells } = sizes;
      for (let at = 0; at < inputs.length; at += inputCells)
        record("inputs", inputCells, counters[CODES.COUNTER_OFFERED]++).set(
          inputs.subarray(at, at + inputCells),
        );
      for (const kernel of tick) group.dispatch(kernel);
      const outputs: number[] = [];
      while (collected < counters[CODES.COUNTER_REPORTED])
        for (const value of record("outputs", outputCells, collected++)) outputs.push(value);
      return { outputs: Float64Array.from(outputs), firstTick: ticks++, history: new Uint32Array() };
    },
  };

  const solutions: Solution[] = [];
  for await (const event of runBatch(
    { info: { kind: "gpu", name: "checker", software: true }, open: () => [machine] },
    job,
  )) {
    if (event.kind === "solutions") solutions.push(...event.solutions);
    // What follows a race or a fault says nothing about the shaders, and need not end.
    if (group.races.size + rules.faults.size > 0) break;
  }
  solutions.sort((a, b) => a.instance - b.instance);
  return {
    solutions,
    races: [...group.races],
    faults: [...rules.faults],
    moves: rules.moves,
    counts: group.counts,
    ticks,
    slotBytes: 8 * sizes.slotCells,
  };
}

function nameOfCell({ offsets }: Layout, space: Space, cell: number): string {
  const fields = space === "slot" ? Object.entries(SLOT_FIELDS) : [];
  const starts = [
    ...Object.entries(offsets)
      .filter(([name]) => HEADER.arrays[name as keyof typeof HEADER.arrays] === space)
      .map(([name, start]) => ({ name, start })),
    ...fields.map(([name, field]) => ({ name, start: field.cell })),
  ];
  return starts.sort((a, b) => a.start - b.start).findLast(({ start }) => start <= cell)!.name;
}
