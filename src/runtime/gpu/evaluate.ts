import type { Dialect } from "../../lowering/dialect.ts";
import { binary, EVERY_PHASE, literal, type Expression, type Routine } from "../../lowering/ir.ts";
import { CONSTANT_ARRAYS, encodeConstants } from "../memory/constants.ts";
import { PAIRS } from "../memory/precision.ts";
import { Buffers } from "./buffers.ts";
import { kernelSource, type Pipelines } from "./pipelines.ts";

/** An operation of `real` on two operands, as shader code. */
export type Operation = (a: Expression, b: Expression) => Expression;

/** Runs the operations on each pair of operands, a pair to a lane, in whole slots. Returns a row of results for each. */
export async function evaluateOnDevice(
  pipelines: Pipelines,
  dialect: Dialect,
  operations: readonly Operation[],
  operands: readonly (readonly [number, number])[],
  callees: readonly Routine[] = [],
): Promise<Float64Array[]> {
  const cells = 2 + operations.length;
  const start = binary("*", { kind: "given", type: "u32", name: "lane" }, literal("u32", cells));
  const place = (cell: number) =>
    ({ space: "slot", index: binary("+", start, literal("u32", cell)) }) as const;
  const [a, b] = [0, 1].map((cell): Expression => ({ kind: "load", type: "real", place: place(cell) }));
  const body = operations.map(
    (operation, i) => ({ kind: "store", place: place(2 + i), value: operation(a, b) }) as const,
  );
  const routine: Routine = { name: "evaluate", parameters: [], returns: "void", body };
  const pipeline = await pipelines.model(
    routine.name,
    kernelSource({ name: routine.name, phase: EVERY_PHASE }, dialect, [routine, ...callees]),
  );

  const values = new Float64Array(cells * operands.length);
  operands.forEach((pair, row) => values.set(pair, row * cells));
  const buffers = await Buffers.create(pipelines, {
    header: { ...CONSTANT_ARRAYS, slotCells: cells * dialect.lanes },
    tables: new Uint32Array(1),
    constants: encodeConstants({ options: {} }, PAIRS),
    slotBytes: values.byteLength,
    queueBytes: 0,
  });
  try {
    buffers.write(buffers.slots, 0, PAIRS.encode(values));
    const slots = operands.length / dialect.lanes;
    const [copy] = await buffers.submit([pipeline], slots, [[buffers.slots, 0, values.byteLength]]);
    return operands.map((_, row) => PAIRS.decode(copy, row * cells + 2, operations.length));
  } finally {
    buffers.destroy();
  }
}
