import { PLAIN, type Dialect, type Features } from "../../lowering/dialect.ts";
import {
  binary,
  builtin,
  countedLoop,
  literal,
  local,
  type Expression,
  type Routine,
} from "../../lowering/ir.ts";
import { BackendError } from "../backend.ts";
import { PAIRS } from "../memory/precision.ts";
import { evaluateOnDevice, type Operation } from "./evaluate.ts";
import type { Pipelines } from "./pipelines.ts";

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

function someOperands(count: number): (readonly [number, number])[] {
  return Array.from({ length: count }, (_, i) => {
    const exact = Float64Array.of(Math.PI * 1.7 ** ((i % 32) - 9), Math.E * 0.6 ** ((7 * i) % 23));
    const [a, b] = PAIRS.decode(PAIRS.encode(exact));
    return [a, b];
  });
}

/**
 * Throws unless the device's pairs of f32 are as precise as the solver needs, and its assumptions hold. Returns the
 * features that work on it, for slots of that many lanes. `subgroupSize` is the least that it may use.
 */
export async function testDevice(
  pipelines: Pipelines,
  lanes: number,
  subgroupSize: number,
): Promise<Features> {
  const passes = (check: Promise<void>): Promise<boolean> =>
    check.then(
      () => true,
      () => false,
    );
  const [, isFused, hasSubgroups] = await Promise.all([
    checkPrecision(pipelines, { ...PLAIN, lanes: 1 }),
    passes(checkPrecision(pipelines, { ...PLAIN, lanes: 1, isFused: true })),
    lanes <= subgroupSize && passes(checkReductions(pipelines, { ...PLAIN, lanes, hasSubgroups: true })),
  ]);
  return { isFused, hasSubgroups };
}

async function checkReductions(pipelines: Pipelines, dialect: Dialect): Promise<void> {
  const { lanes } = dialect;
  const operands = someOperands(8 * lanes);
  const results = await evaluateOnDevice(
    pipelines,
    dialect,
    [(_, b) => builtin("sumOverLanes", b), (_, b) => builtin("maxOverLanes", b)],
    operands,
  );
  const areRight = results.every(([sum, largest], row) => {
    const shares = operands
      .slice(row - (row % lanes))
      .slice(0, lanes)
      .map(([, b]) => b);
    const exact = shares.reduce((total, share) => total + share);
    return Math.abs(sum / exact - 1) <= 2 ** -REQUIRED_BITS && largest === Math.max(...shares);
  });
  if (!areRight) throw new BackendError("this GPU's lanes add up wrongly");
}

async function checkPrecision(pipelines: Pipelines, dialect: Dialect): Promise<void> {
  const operands = someOperands(32);
  const results = await evaluateOnDevice(
    pipelines,
    dialect,
    [...CHECKS, ...ASSUMPTIONS].map(([, operation]) => operation),
    operands,
    [LONG_LOOP],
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
