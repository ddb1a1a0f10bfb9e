import { describe, expect, test } from "vitest";
import { PLAIN } from "../../lowering/dialect.ts";
import { binary, builtin, literal } from "../../lowering/ir.ts";
import { BackendError } from "../backend.ts";
import { PAIRS } from "../memory/precision.ts";
import { sharedGpu, tampered, withFusedFma } from "../../testing/gpu.ts";
import { seeded } from "../../testing/solver/random-programs.ts";
import { evaluateOnDevice } from "./evaluate.ts";
import { testDevice } from "./self-test.ts";

const { pipelines } = (await sharedGpu()).device;

const draw = seeded(1);
const positive = (least, most) => 10 ** draw(least, most);
const signed = (least, most) => Math.sign(draw(-1, 1)) * positive(least, most);
const anySize = () => [signed(-12, 12), signed(-12, 12)];
const almostEqual = (a = signed(-9, 9)) => [a, a * (1 + signed(-13, -1))];

const infix = (operator) => (a, b) => binary(operator, a, b);
const truth = (operator) => (a, b) =>
  builtin("select", literal("real", 0), literal("real", 1), binary(operator, a, b));
const call = (name) => (a, b) =>
  name === "pow" || name === "atan2" ? builtin(name, a, b) : builtin(name, a);

/** Rounds the operands to pairs first, so that the device and f64 see the same numbers. */
async function evaluate(operations, given, isFused = false) {
  const operands = given.map((pair) => [...PAIRS.decode(PAIRS.encode(Float64Array.from(pair)))]);
  const results = await evaluateOnDevice(
    isFused ? tampered(pipelines, withFusedFma) : pipelines,
    { ...PLAIN, lanes: 1, isFused },
    operations,
    operands,
  );
  return operands.map(([a, b], row) => ({ a, b, results: [...results[row]] }));
}

const sample = (makers) => makers.flatMap((make) => Array.from({ length: 400 }, () => make()));

async function expectBits(bits, operation, exact, makers) {
  const rows = await evaluate([operation], sample(makers));
  const misses = rows.filter(
    ({ a, b, results }) => !(Math.abs(results[0] - exact(a, b)) <= 2 ** -bits * Math.abs(exact(a, b))),
  );
  expect(misses.slice(0, 3)).toEqual([]);
}

// Below 1e-24 a low part may be subnormal, and flushed to zero.
describe("real, against f64", () => {
  test.each([
    ["+", (a, b) => a + b],
    ["-", (a, b) => a - b],
    ["*", (a, b) => a * b],
    ["/", (a, b) => a / b],
  ])("%s is good to 2^-44, through cancellation too", async (operator, exact) => {
    const opposite = () => almostEqual().map((value, i) => (i ? -value : value));
    await expectBits(44, infix(operator), exact, [anySize, almostEqual, opposite]);
  });

  test("sqrt and fma are good to 2^-44", async () => {
    const operands = [() => [positive(-12, 12), positive(-12, 12)]];
    await expectBits(44, call("sqrt"), Math.sqrt, operands);
    await expectBits(
      44,
      (a, b) => builtin("fma", a, b, a),
      (a, b) => a * b + a,
      operands,
    );
  });

  test("a sum of products that is settled at its end is good to 2^-42 of its terms' sizes", async () => {
    const signs = Array.from({ length: 12 }, (_, k) => Math.fround(Math.sin(k + 1)));
    const sum = (a, b) =>
      builtin(
        "settled",
        signs.reduce((total, sign) => builtin("addProduct", literal("real", sign), a, total), b),
      );
    const factor = signs.reduce((total, sign) => total + sign);
    const cancelling = (a = signed(-9, 9)) => [a, -a * factor * (1 + signed(-13, -1))];
    const rows = await evaluate([sum], sample([anySize, cancelling]));
    const errors = rows.map(
      ({ a, b, results }) => Math.abs(results[0] - (a * factor + b)) / (8 * Math.abs(a) + Math.abs(b)),
    );
    expect(Math.max(...errors)).toBeLessThan(2 ** -42);
  });

  test("timesPower is exact", async () => {
    const powers = () => [signed(-9, 9), 2 ** Math.round(draw(-30, 30))];
    await expectBits(
      53,
      (a, b) => builtin("timesPower", a, b),
      (a, b) => a * b,
      [powers],
    );
  });

  test("a fused fma gives the bits that splitting does", async () => {
    const operations = [
      infix("*"),
      infix("/"),
      (a, b) => builtin("fma", a, b, a),
      (a) => builtin("sqrt", builtin("abs", a)),
    ];
    const operands = sample([
      () => [signed(-9, 9), signed(-9, 9)],
      () => [signed(-9, 9), -1 + signed(-13, -1)],
    ]);
    expect(await evaluate(operations, operands, true)).toEqual(await evaluate(operations, operands));
  });

  test("comparisons, min, max, abs and floor are exact, and see the low part", async () => {
    const operations = [
      ...["<", "<=", ">", ">=", "==", "!="].map(truth),
      ...["min", "max"].map((name) => (a, b) => builtin(name, a, b)),
      ...["abs", "floor"].map(call),
    ];
    const nearWhole = () => Array(2).fill(Math.round(signed(0, 9)) * (1 + signed(-13, -8)));
    const rows = await evaluate(operations, sample([anySize, almostEqual, nearWhole]));
    expect(rows.map(({ results }) => results)).toEqual(
      rows.map(({ a, b }) =>
        [
          a < b,
          a <= b,
          a > b,
          a >= b,
          a === b,
          a !== b,
          Math.min(a, b),
          Math.max(a, b),
          Math.abs(a),
          Math.floor(a),
        ].map(Number),
      ),
    );
  });

  const angles = [
    () => [signed(-12, 6), 0],
    () => [Math.round(draw(-9, 9)) * (Math.PI / 2) + signed(-6, -1), 0],
  ];
  test.each([
    ["exp", [() => [draw(-55, 85), 0], () => [signed(-12, 0), 0]]],
    ["expm1", [() => [draw(-99, 85), 0], () => [signed(-20, 0), 0]]],
    ["log", [() => [positive(-24, 37), 0], () => [1 + signed(-12, -0.1), 0]]],
    ["log1p", [() => [positive(-20, 30), 0], () => [-positive(-20, -0.001), 0]]],
    ["pow", [() => [positive(-3, 3), draw(-5, 5)], () => [signed(-2, 2), Math.round(draw(-9, 9))]]],
    ["sin", angles],
    ["cos", angles],
    ["atan2", [anySize, () => [draw(-1, 1), draw(-1, 1)]]],
  ])("%s is good to 2^-40", (name, makers) => expectBits(40, call(name), Math[name], makers));

  test.each([
    [
      "/",
      infix("/"),
      [
        [1, 0],
        [0, 0],
        [1e30, 1e-30],
      ],
    ],
    [
      "*",
      infix("*"),
      [
        [1e30, 1e30],
        [Infinity, 0],
      ],
    ],
    [
      "+",
      infix("+"),
      [
        [3e38, 3e38],
        [1, NaN],
      ],
    ],
    ["sqrt", call("sqrt"), [[-1e-20, 0]]],
    [
      "exp",
      call("exp"),
      [
        [89, 0],
        [1e10, 0],
      ],
    ],
    [
      "log",
      call("log"),
      [
        [0, 0],
        [-1, 0],
        [Infinity, 0],
      ],
    ],
    [
      "log1p",
      call("log1p"),
      [
        [-1, 0],
        [-2, 0],
      ],
    ],
    [
      "pow",
      call("pow"),
      [
        [-2, 0.5],
        [0, -1],
        [0, -0.5],
        [10, 50],
        [2, NaN],
      ],
    ],
    ["sin", call("sin"), [[Infinity, 0]]],
    ["atan2", call("atan2"), [[1, NaN]]],
  ])("%s is not finite outside its domain or range, or of NaN", async (_, operation, operands) => {
    const rows = await evaluate([operation], [...operands, [NaN, 1]]);
    expect(rows.filter(({ results }) => Number.isFinite(results[0]))).toEqual([]);
  });

  test.each([
    ["sqrt", 0, 0, 0],
    ["exp", -1e9, 0, 0],
    ["log", 1, 0, 0],
    ["pow", 0, 0, 1],
    ["pow", 0, 1.5, 0],
    ["pow", -2, 3, -8],
    ["atan2", 0, 0, 0],
  ])("%s of %d and %d is exactly %d", async (name, a, b, wanted) => {
    const [{ results }] = await evaluate([call(name)], [[a, b]]);
    expect(results[0] + 0).toBe(wanted);
  });
});

describe("the self-test", () => {
  const testWith = (change, subgroupSize = 0) => testDevice(tampered(pipelines, change), 4, subgroupSize);

  test("finds a fused fma where there is one, and only there", async () => {
    const roundingTwice = (source) =>
      `${source} fn fma(a: f32, b: f32, c: f32) -> f32 { return keep(a * b) + c; }`;
    expect(await testWith(withFusedFma)).toEqual({ isFused: true, hasSubgroups: false });
    expect(await testWith(roundingTwice)).toEqual(PLAIN);
  });

  test("leaves out subgroups that the device does not compile", async () => {
    expect(await testWith((source) => source, 4)).toMatchObject({ hasSubgroups: false });
  });

  test.each([
    ["twoSum", "a + b"],
    ["fastTwoSum", "a + b"],
    ["twoProduct", "a * b"],
  ])("refuses a driver that folds the error term of %s to zero", async (name, rounded) => {
    const definition = new RegExp(`(fn ${name}\\([^{]*\\{)[^}]*`);
    const checking = testWith((source) => source.replace(definition, `$1 return real(${rounded}, 0.0); `));
    await expect(checking).rejects.toThrow(BackendError);
    await expect(checking).rejects.toThrow(/too rough: .* has \d+ right bits/);
  });

  test.each([
    ["loses a NaN", /return all\(\(bitcast.*/, "return true;"],
    [
      "hides an overflow",
      /(fn realMul\([^{]*\{)/,
      "$1 if (abs(a.x) > 3e38 / abs(b.x)) { return real(3.4e38, 0.0); }",
    ],
    ["cuts long loops short", /70000u/g, "65535u"],
  ])("refuses a driver that %s", async (fault, original, faulty) => {
    const checking = testWith((source) => source.replace(original, faulty));
    await expect(checking).rejects.toThrow(fault);
  });

  test("passes a driver whose division and square root are as rough as WGSL allows", async () => {
    const roughly = (source) => {
      const rough = source.replace(/keep\((?=\S+ \/ |sqrt\()/g, "keep(1.0000002 * ");
      expect(rough).not.toBe(source);
      return rough;
    };
    await expect(testWith(roughly)).resolves.toBeDefined();
  });
});
