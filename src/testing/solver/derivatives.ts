import type { CompiledModel } from "../../compiler/compile.ts";
import { CODES } from "../../generated/layout.ts";
import { createEvaluator } from "../../model/evaluate.ts";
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
 * values and their central differences. Closes the probe.
 */
export async function expectExactDerivatives(probe: Probe, compiled: CompiledModel): Promise<void> {
  const slot = await firstIterate(probe, compiled).finally(() => probe.close());
  const { model, rowConstraints, functions } = compiled;
  const [size, rows] = [model.variables.length, rowConstraints.length];
  const [x, y] = [slot.reals("x", size), slot.reals("y", rows)];
  const sense = model.objective!.sense === "maximize" ? -1 : 1;
  const evaluate = createEvaluator([
    ...rowConstraints.map((i) => model.constraints[i].body),
    model.objective!.body,
  ]);
  const functionAt = (row: number) => (at: Float64Array) =>
    evaluate(at, [])[row] * (row === rows ? sense : 1);
  const lagrangian = (at: Float64Array): number =>
    evaluate(at, []).reduce((total, value, row) => total + value * (y[row] ?? sense), 0);
  const STEP = 5e-5;
  const along = (f: (at: Float64Array) => number, i: number) => (at: Float64Array) =>
    (f(at.with(i, at[i] + STEP)) - f(at.with(i, at[i] - STEP))) / (2 * STEP);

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
  expectNear([...slot.reals("body", rows), sense * slot.get("current.objective")], evaluate(x, []), 1e-11);
  expectNear(
    dense(rows + 1, (row, j) => (row === rows ? gradient[j] : entry(size + row, j))),
    dense(rows + 1, (row, j) => along(functionAt(row), j)(x)),
    1e-5,
  );
  expectNear(
    dense(size, (i, j) => (i === j ? diagonal[i] : entry(i, j))),
    dense(size, (i, j) => along(along(lagrangian, i), j)(x)),
    1e-4,
  );
}
