import type { CompiledModel } from "../../compiler/compile.ts";
import { Tape } from "../../diagnosis/tape.ts";
import { CODES } from "../../generated/layout.ts";
import { TICK, type Probe } from "../../runtime/machine.ts";
import { QueueCodec } from "../../runtime/memory/queue.ts";
import { SlotView } from "../../runtime/trace/slot-view.ts";
import { expectNear } from "./near.ts";

/** With these the solver neither scales the functions nor replaces the given multipliers. */
export const AS_GIVEN = { nlp_scaling_method: "none", warm_start_init_point: "yes" };

/** Runs a probe that has the options `AS_GIVEN` as far as its first iterate. */
async function firstIterate(probe: Probe, compiled: CompiledModel): Promise<SlotView> {
  const codec = new QueueCodec(compiled, AS_GIVEN);
  const input = new Float64Array(probe.layout.sizes.inputCells);
  codec.encode(codec.prepare({ number: 0, parameters: new Float64Array() }), input);
  probe.offer(input);
  for (const step of [...TICK, ...TICK, ...TICK, ...TICK]) {
    probe.run(step);
    const slot = new SlotView(await probe.readSlot(), probe.layout, probe.precision);
    if (slot.get("state.next") === CODES.PHASE_REVIEW) return slot;
  }
  throw new Error("the start could not be evaluated");
}

/**
 * Compares the device's values, gradient, Jacobian and Hessian of the Lagrangian at the start with the host's
 * own differentiator, and the central differences of its gradients. Closes the probe.
 */
export async function expectExactDerivatives(probe: Probe, compiled: CompiledModel): Promise<void> {
  const slot = await firstIterate(probe, compiled).finally(() => probe.close());
  const { model, rowConstraints, functions } = compiled;
  const [size, rows] = [model.variables.length, rowConstraints.length];
  const [x, y] = [slot.reals("x", size), slot.reals("y", rows)];
  const sense = model.objective!.sense === "maximize" ? -1 : 1;
  const tape = new Tape(
    [...rowConstraints.map((i) => model.constraints[i].body), model.objective!.body],
    size,
  );
  const gradientAt = (at: Float64Array, weights: readonly number[]): Float64Array => {
    tape.evaluate(at, []);
    return tape.gradient(weights);
  };
  const only = (row: number): number[] => [...y, 0].map((_, i) => (i !== row ? 0 : row === rows ? sense : 1));
  const STEP = 1e-6;
  const hessianRow = (i: number): number[] => {
    const [ahead, behind] = [STEP, -STEP].map((step) => gradientAt(x.with(i, x[i] + step), [...y, sense]));
    return Array.from(ahead, (value, j) => (value - behind[j]) / (2 * STEP));
  };

  const { entryEnds } = functions.tables;
  const entries = new Map(
    Array.from(slot.reals("entries", entryEnds.length / 2), (value, k) => [
      `${entryEnds[2 * k]} ${entryEnds[2 * k + 1]}`,
      value,
    ]),
  );
  const entry = (i: number, j: number): number => entries.get(`${Math.max(i, j)} ${Math.min(i, j)}`) ?? 0;
  const dense = (count: number, at: (row: number, column: number) => number): number[] =>
    Array.from({ length: count * size }, (_, k) => at(Math.floor(k / size), k % size));
  const [gradient, diagonal] = [slot.reals("gradient", size), slot.reals("hessianDiagonal", size)];
  expectNear(
    [...slot.reals("body", rows), sense * slot.get("current.objective")],
    tape.evaluate(x, []),
    1e-11,
  );
  expectNear(
    dense(rows + 1, (row, j) => (row === rows ? gradient[j] : entry(size + row, j))),
    [...y, 0].flatMap((_, row) => [...gradientAt(x, only(row))]),
    1e-10,
  );
  expectNear(
    dense(size, (i, j) => (i === j ? diagonal[i] : entry(i, j))),
    [...x.keys()].flatMap(hessianRow),
    1e-6,
  );
}
