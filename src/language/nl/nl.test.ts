import fc from "fast-check";
import { expect, test } from "vitest";
import { createEvaluator } from "../../model/evaluate.ts";
import { Graph } from "../../model/expression.ts";
import { BINARY, UNARY } from "../../model/operations.ts";
import { InputError } from "../../model/source.ts";
import { readAmpl } from "../ampl/index.ts";
import { readNl } from "./read.ts";
import { writeNl } from "./write.ts";

function header({ form = "g", sizes = "2 0 1", nonlinear = "0 1", flags = "0 0 0 1", ...rest } = {}) {
  const { discrete = "0 0 0 0 0", entries = "0 0", defined = "0 0 0 0 0" } = rest;
  const lines = [`${form}3 1 1 0\t# problem`, sizes, nonlinear, "0 0", "2 2 2", flags, discrete, entries];
  return `${[...lines, "0 0", defined].join("\n ")}\n`;
}

const withObjective = (words, settings) =>
  `${header(settings)}b\n3\n3\nO0 0\n${words.replaceAll(" ", "\n")}\n`;

function functionsAt(model, x, parameters = []) {
  return [
    ...createEvaluator([model.objective.body, ...model.constraints.map(({ body }) => body)])(x, parameters),
  ];
}

/** Letters are strings, integers are BigInts and reals are numbers. */
const SEGMENTS = [
  ["S", 4n, 1n, { name: "ipopt_zL_in" }, 1n, 0.25],
  ["S", 1n, 1n, { name: "priority" }, 0n, 7n],
  ["V", 2n, 1n, 0n, 0n, 3, "o", 41n, "v", 1n],
  ["C", 0n, "o", 2n, "v", 2n, "v", 2n],
  ["C", 1n, "n", 0],
  ["O", 0n, 1n, "o", 54n, 3n, "v", 2n, "l", 100000n, "o", 5n, "v", 0n, "n", 2],
  ["d", 1n, 1n, -2],
  ["x", 1n, 1n, 1.5],
  ["r", "4", 9, "1", 5],
  ["b", "0", -1, 1, "2", 0],
  ["k", 1n, 1n],
  ["J", 1n, 2n, 0n, 1, 1n, -4],
  ["G", 0n, 1n, 1n, 10],
].flat();
const SIZES = { sizes: "2 2 1 0 1", entries: "2 1", defined: "1 0 0 0 0" };
const TEXT = header(SIZES) + SEGMENTS.map((token) => `${token.name ?? token}\n`).join("");

function binary(littleEndian) {
  const encode = (token) => {
    if (typeof token === "string") return Buffer.from(token);
    if (token.name) return Buffer.concat([encode(BigInt(token.name.length)), encode(token.name)]);
    const array = typeof token === "bigint" ? Int32Array.of(Number(token)) : Float64Array.of(token);
    return littleEndian ? Buffer.from(array.buffer) : Buffer.from(array.buffer).reverse();
  };
  const head = header({ ...SIZES, form: "b", flags: `0 0 ${littleEndian ? 1 : 2} 1` });
  return Buffer.concat([head, ...SEGMENTS].map(encode));
}

test.each([
  ["text", TEXT],
  ["UTF-16 text with Windows' line ends", Buffer.from(`\ufeff${TEXT.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["little-endian binary", binary(true)],
  ["big-endian binary", binary(false)],
])("reads every segment of %s", (_, input) => {
  const model = readNl(input, { row: "ring\r\nline\r\ngain\r\n", col: "x\ny\n" });
  const defined = 3 * 0.5 + Math.sin(2);
  expect(functionsAt(model, [0.5, 2])).toEqual([defined + 100000 + 0.25 + 20, defined * defined, -7.5]);
  expect(model.objective).toMatchObject({ name: "gain", sense: "maximize" });
  expect(model.variables).toMatchObject([
    { name: "x", lower: { value: -1 }, upper: { value: 1 }, start: { value: 0 } },
    { name: "y", upper: { value: Infinity }, start: { value: 1.5 }, lowerMultiplier: 0.25 },
  ]);
  expect(model.constraints[0].lower).toBe(model.constraints[0].upper);
  expect(model.constraints[1]).toMatchObject({ name: "line", lower: { value: -Infinity }, dual: -2 });
  expect(model.warnings).toEqual([]);
});

test.each([
  ["o4 v0 v1", -1.5],
  ["o55 v0 v1", -3],
  ["o6 v1 v0", 9.5],
  ["o57 v0 n0", -8],
  ["o58 o3 v0 n4 n1", -1.8],
  ["o11 3 v1 v0 n0", -7.5],
  ["o12 3 v0 v1 s1", 2],
  ["o48 v0 v1", Math.atan2(-7.5, 2)],
  ["o77 v0", 56.25],
  ["o78 n3 v1", 9],
  ["o79 o1 v1 n2", 0.5],
  ["o80 v0 v1", -56.25],
  ["o35 o21 o22 v0 v1 o28 v1 n2 n1 n5", 1],
  ["o35 o20 o29 v0 v1 o34 o30 v0 v1 n1 n5", 5],
  ["o35 o73 o24 v0 v1 o71 2 o29 v0 v1 n0 n1 n5", 1],
  ["o59 3 o23 v0 v1 o23 v1 v0 o70 1 n1", 2],
  ["o64 3 n-1 n-1 n2 n1 n5 v1", 7],
  ["o64 3 n-1 n-1 n2 n1 n5 v0", 4.5],
])("%s is %d at (-7.5, 2)", (words, value) => {
  expect(functionsAt(readNl(withObjective(words)), [-7.5, 2])).toEqual([value]);
});

test("reads and writes a sum nested deeper than the call stack", () => {
  const model = readNl(withObjective(`${"o0 v0 ".repeat(30_000)}v1`));
  expect(functionsAt(readNl(writeNl(model, []).nl), [1, 2])).toEqual([30_002]);
});

test("relaxes integer variables with a warning", () => {
  const { warnings } = readNl(withObjective("v0", { discrete: "1 1 0 0 0" }));
  expect(warnings[0].message).toMatch(/2 integer variables are relaxed/);
});

test.each([
  [withObjective("v0", { nonlinear: "0 1 1 0 0 0" }), /line 3.*complementarity/],
  [withObjective("v0", { flags: "0 1 0 1" }), /external functions/],
  [withObjective("v0", { sizes: "2 0 1 0 0 1" }), /logical constraints/],
  [withObjective("v0", { sizes: "2000000000 0 1" }), /limit of 200000/],
  [withObjective("o54 2000000000 v0"), /limit of 1000000/],
  [withObjective("o74 2 v0 v1"), /line 15.*alldiff/],
  [withObjective("v2"), /no number 2 among the 2 variables/],
  [withObjective("v2", { defined: "1 0 0 0 0" }), /before its V segment/],
  [withObjective("n1,5"), /line 15, column 2: expected a number, found "1,5"/],
  [TEXT.slice(0, TEXT.indexOf("G")), /gradient's entries.*cut short/],
  ["var x;", /no .nl file/],
])("refuses bad file %#", (input, message) => {
  expect(() => readNl(input)).toThrow(message);
});

test("refuses the names of a smaller model", () => {
  expect(() => readNl(TEXT, { col: "x\n" })).toThrow(/.col file has 1 names for 2 variables/);
});

test("a damaged file is read or refused with its place, and a binary one cut short is refused", () => {
  const edits = fc.array(
    fc.tuple(fc.nat(400), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from("09-ov\n")))),
  );
  fc.assert(
    fc.property(fc.constantFrom(TEXT, binary(true)), edits, fc.nat(600), (file, changes, length) => {
      const bytes = Buffer.from(file);
      for (const [at, byte] of changes.slice(0, 3)) bytes[at] = byte;
      try {
        readNl(bytes.subarray(0, length));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toMatch(/^(line|byte) \d+/);
      }
    }),
    { seed: 1, numRuns: 2000 },
  );
  const whole = binary(true);
  for (let end = 0; end < whole.length; end++)
    expect(() => readNl(whole.subarray(0, end))).toThrow(InputError);
});

test("writes an instance with its parameters, bounds, starts and names", () => {
  const text = `param a default 1; var x {i in 1..2} >= a, := a + i; maximize gain: a * x[1] - x[2]^2;
    s.t. band: -a <= x[1] * x[2] <= 8; s.t. tie: x[1] = 2 * x[2];`;
  const model = readAmpl([{ text }], { varying: ["a"] });
  const { nl, row, col } = writeNl(model, [3]);
  const copy = readNl(nl, { row, col });
  expect(functionsAt(copy, [5, 7])).toEqual(functionsAt(model, [5, 7], [3]));
  expect(copy.variables[1]).toMatchObject({ name: "x[2]", lower: { value: 3 }, start: { value: 5 } });
  expect(copy.constraints[0]).toMatchObject({ name: "band", lower: { value: -3 }, upper: { value: 8 } });
  expect(copy.objective).toMatchObject({ name: "gain", sense: "maximize" });
});

test("writes and reads the scaling factors of one instance", () => {
  const text = `
    param instance default 0;
    var x; var y suffix scaling_factor 2 * instance;
    minimize f: x^2 + y^2 suffix scaling_factor 3;
    s.t. a: x + y >= 1; s.t. b: x * y <= 9;
    let b.scaling_factor := 4;`;
  const { variables, constraints, objective } = readNl(writeNl(readAmpl([{ text }]), [5]).nl);
  expect([...variables, ...constraints, objective].map(({ scale }) => scale)).toEqual([
    undefined,
    10,
    undefined,
    4,
    3,
  ]);
});

test("any graph is written in a size near its own, and read back to the same value", () => {
  const operations = [...Object.keys(UNARY), ...Object.keys(BINARY), "sum", "select", "add", "add", "mul"];
  const steps = fc.array(fc.tuple(fc.constantFrom(...operations), fc.nat(2), fc.nat(2), fc.nat(2)), {
    maxLength: 80,
    size: "max",
  });
  fc.assert(
    fc.property(steps, (program) => {
      const graph = new Graph();
      const nodes = [graph.variable(0), graph.variable(1), graph.sub(graph.variable(0), graph.constant(0.1))];
      for (const [op, ...picks] of program) {
        const [a, b, c] = picks.map((back) => nodes.at(-1 - back));
        if (op === "sum" || op === "select")
          nodes.push(op === "sum" ? graph.sum([a, b, c]) : graph.select(a, b, c));
        else nodes.push(op in UNARY ? graph.unary(op, a) : graph.binary(op, a, b));
      }
      const base = readNl(withObjective("v0"));
      const model = { ...base, objective: { ...base.objective, body: nodes.at(-1) } };
      const { nl } = writeNl(model, []);
      expect(nl.length).toBeLessThan(1e6);
      expect(functionsAt(readNl(nl), [0.3, 1.2])).toEqual(functionsAt(model, [0.3, 1.2]));
    }),
    { seed: 2, numRuns: 150 },
  );
});

test("a deep graph is written with each shared expression once", () => {
  const text = `var x; var y {i in 0..300} = if i = 0 then x else y[i-1] / 2 + sin(y[i-1]); minimize f: y[300];`;
  const model = readAmpl([{ text }]);
  const { nl } = writeNl(model, []);
  expect(nl.match(/^o41$/gm)).toHaveLength(300);
  expect(functionsAt(readNl(nl), [0.3])).toEqual(functionsAt(model, [0.3]));
});
