// The host's part of a GPU's batch, with the device taken out.
import type { Backend, Problem } from "../../src/index.ts";
import { runBatch } from "../../src/runtime/batch/batch.ts";
import { openCpuBackend } from "../../src/runtime/cpu/backend.ts";
import { Engine } from "../../src/runtime/cpu/engine.ts";
import { programFor } from "../../src/runtime/cpu/program.ts";
import type { Machine } from "../../src/runtime/machine.ts";
import { PAIRS } from "../../src/runtime/memory/precision.ts";
import { outputRecord } from "../../src/runtime/memory/records.ts";
import { spawnNodeWorker } from "../../src/runtime/node.ts";
import { Desk } from "../../src/runtime/office/desk.ts";
import { packInstances } from "../../src/runtime/office/instances.ts";
import { timed } from "./measure.ts";

const SLOTS = 128;

function deskFor({ compiled, options }: Problem): Desk {
  return new Desk(compiled, { options, review: true, host: "gpu" });
}

function packed({ instances }: Problem): Float64Array<ArrayBuffer> {
  return packInstances(Array.from({ length: instances.count }, (_, number) => instances.at(number)));
}

/** The output records of all instances, in their order. */
async function outputsOf(problem: Problem): Promise<Float64Array<ArrayBuffer>> {
  const { compiled, options, instances } = problem;
  const engine = await Engine.create({
    ...programFor(compiled, { options }, 1, instances.count),
    answerMs: Infinity,
  });
  const { inputs } = deskFor(problem).encode({ instances: packed(problem) });
  return engine.advance({ inputs: inputs.slice(), wantsPreviews: false }).outputs.slice();
}

/** A desk's processor time for each instance, in microseconds. */
export async function deskCosts(
  problem: Problem,
  rounds: number,
): Promise<Record<"making" | "checking", number>> {
  const [desk, instances, outputs] = [deskFor(problem), packed(problem), await outputsOf(problem)];
  const costOf = async (work: () => unknown): Promise<number> => {
    const repeat = (): void => Array.from({ length: Math.ceil(rounds) }).forEach(work);
    repeat();
    return (1e6 * (await timed(repeat)).cpu) / (Math.ceil(rounds) * problem.instances.count);
  };
  return {
    making: await costOf(() => desk.encode({ instances })),
    checking: await costOf(() => desk.read({ instances, outputs, backend: "gpu" })),
  };
}

/**
 * A GPU that answers at once, beside one worker, for a batch that repeats the problem's instances in order. Its
 * records go to and from pairs of f32 as a real one's do.
 */
export async function instantGpu(problem: Problem): Promise<Backend> {
  const { compiled, options, instances } = problem;
  const known = new Float32Array(PAIRS.encode(await outputsOf(problem)));
  const { layout } = programFor(compiled, { options }, SLOTS, 2 * SLOTS);
  const { inputCells, outputCells } = layout.sizes;
  const { outTicket } = outputRecord(compiled).at;
  const open = (): Machine[] => {
    let ticket = 0;
    const advance: Machine["advance"] = async ({ inputs }) => {
      PAIRS.encode(inputs);
      const pairs = new Float32Array((2 * outputCells * inputs.length) / inputCells);
      for (let at = 0; at < pairs.length; at += 2 * outputCells, ticket++) {
        const from = 2 * outputCells * (ticket % instances.count);
        pairs.set(known.subarray(from, from + 2 * outputCells), at);
        pairs[at + 2 * outTicket] = ticket;
      }
      return { outputs: PAIRS.decode(pairs.buffer), firstTick: 0, history: new Uint32Array() };
    };
    return [{ layout, lanes: 32, depth: 4, advance, close() {} }];
  };
  const cpu = openCpuBackend({ count: 1, spawn: spawnNodeWorker });
  const info = { kind: "gpu", name: "Instant", software: false } as const;
  return { ...cpu, info, solve: (job) => runBatch({ info, open }, { ...job, pool: cpu.pool }) };
}
