import {
  binary,
  builtin,
  countedLoop,
  EVERY_PHASE,
  literal,
  local,
  type Expression,
  type Routine,
} from "../../lowering/ir.ts";
import { BackendError } from "../backend.ts";
import { CONSTANT_ARRAYS, encodeConstants } from "../memory/constants.ts";
import { PAIRS } from "../memory/precision.ts";
import { Buffers } from "./buffers.ts";
import { kernelSource, type Pipelines } from "./pipelines.ts";

/** An operation of `real` on two operands, as shader code. */
export type Operation = (a: Expression, b: Expression) => Expression;

/** Lets a test change the WGSL, as a faulty driver would. */
export type Tampering = (source: string) => string;

/** llvmpipe leaves a loop after 65,535 rounds, and says nothing. A large model's loops are longer. */
const LONG_LOOP_ROUNDS = 70_000;
const [STATE, ROUND] = ["state", "round"].map((name) => local("u32", name));
const integer = (value: number): Expression => literal("u32", value);

/** Steps a generator that no compiler can sum up, and gives its upper bits. */
const LONG_LOOP: Routine = {
  name: "longLoop",
  parameters: [],
  returns: "real",
  body: [
    { kind: "declare", name: "state", mutable: true, value: { kind: "given", type: "u32", name: "zero" } },
    countedLoop("round", integer(0), integer(LONG_LOOP_ROUNDS), integer(1), [
      { kind: "assign", name: "state", value: binary("+", binary("*", STATE, integer(69069)), ROUND) },
    ]),
    { kind: "return", value: builtin("real", binary(">>", STATE, integer(8))) },
  ],
};

function longLoopResult(): number {
  let state = 0;
  for (let round = 0; round < LONG_LOOP_ROUNDS; round++) state = Math.imul(state, 69069) + round;
  return state >>> 8;
}

/** Runs the operations on each pair of operands. Returns a row of results for each pair. */
export async function evaluateOnDevice(
  pipelines: Pipelines,
  operations: readonly Operation[],
  operands: readonly (readonly [number, number])[],
  tamper: Tampering = (source) => source,
): Promise<Float64Array[]> {
  const cells = 2 + operations.length;
  const place = (cell: number) => ({ space: "slot", index: literal("u32", cell) }) as const;
  const [a, b] = [0, 1].map((cell): Expression => ({ kind: "load", type: "real", place: place(cell) }));
  const body = operations.map(
    (operation, i) => ({ kind: "store", place: place(2 + i), value: operation(a, b) }) as const,
  );
  const routine: Routine = { name: "evaluate", parameters: [], returns: "void", body };
  const pipeline = await pipelines.model(
    routine.name,
    tamper(kernelSource({ name: routine.name, phase: EVERY_PHASE }, 1, [routine, LONG_LOOP])),
  );

  const values = new Float64Array(cells * operands.length);
  operands.forEach((pair, row) => values.set(pair, row * cells));
  const buffers = await Buffers.create(pipelines, {
    header: { ...CONSTANT_ARRAYS, slotCells: cells },
    tables: new Uint32Array(1),
    constants: encodeConstants({ options: {} }, PAIRS),
    slotBytes: values.byteLength,
    queueBytes: 0,
  });
  try {
    buffers.write(buffers.slots, 0, PAIRS.encode(values));
    const [copy] = await buffers.submit([pipeline], operands.length, [[buffers.slots, 0, values.byteLength]]);
    return operands.map((_, row) => PAIRS.decode(copy, row * cells + 2, operations.length));
  } finally {
    buffers.destroy();
  }
}

const CHECKS: readonly [name: string, Operation, (a: number, b: number) => number][] = [
  ["a sum", (a, b) => binary("+", a, b), (a, b) => a + b],
  ["a difference", (a, b) => binary("-", a, b), (a, b) => a - b],
  ["a product", (a, b) => binary("*", a, b), (a, b) => a * b],
  ["a quotient", (a, b) => binary("/", a, b), (a, b) => a / b],
  ["a multiply-add", (a, b) => builtin("fma", a, b, a), (a, b) => a * b + a],
  ["a square root", (a) => builtin("sqrt", a), Math.sqrt],
  ["a logarithm", (a) => builtin("log", a), Math.log],
];

const failsTest = (value: Expression): Expression =>
  builtin("select", literal("real", 1), literal("real", 0), builtin("isFinite", value));
const timesHuge = (value: Expression): Expression => binary("*", value, literal("real", 1e30));

/** What WGSL does not promise, and the line search needs to notice an evaluation error. Each gives its number. */
const ASSUMPTIONS: readonly [fault: string, Operation, number][] = [
  ["loses a NaN", (a, b) => failsTest(builtin("fma", builtin("notANumber"), a, b)), 1],
  ["hides an overflow", (a, b) => failsTest(binary("+", timesHuge(timesHuge(a)), b)), 1],
  [
    "cuts long loops short",
    () => ({ kind: "call", type: "real", name: LONG_LOOP.name, args: [] }),
    longLoopResult(),
  ],
];

/** Arithmetic that has lost its error terms is good to about 24 bits. */
const REQUIRED_BITS = 40;

/** Throws unless the device's pairs of f32 are as precise as the solver needs, and its assumptions hold. */
export async function checkPrecision(pipelines: Pipelines, tamper?: Tampering): Promise<void> {
  const operands = Array.from({ length: 32 }, (_, i) => {
    const [a, b] = PAIRS.decode(
      PAIRS.encode(Float64Array.of(Math.PI * 1.7 ** (i - 9), Math.E * 0.6 ** ((7 * i) % 23))),
    );
    return [a, b] as const;
  });
  const results = await evaluateOnDevice(
    pipelines,
    [...CHECKS, ...ASSUMPTIONS].map(([, operation]) => operation),
    operands,
    tamper,
  );
  CHECKS.forEach(([name, , exact], column) => {
    const errors = operands.map(([a, b], row) => Math.abs(results[row][column] / exact(a, b) - 1));
    const bits = -Math.log2(Math.max(...errors));
    if (bits >= REQUIRED_BITS) return;
    throw new BackendError(
      `this GPU's arithmetic is too rough: ${name} has ${Math.floor(bits) || 0} right bits, and ${REQUIRED_BITS} are needed`,
    );
  });
  ASSUMPTIONS.forEach(([fault, , wanted], column) => {
    if (results.some((row) => row[CHECKS.length + column] !== wanted))
      throw new BackendError(`this GPU's driver ${fault}, so its answers cannot be trusted`);
  });
}
