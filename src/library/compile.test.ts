import { describe, expect, test } from "vitest";
import {
  compile,
  constraintValues,
  openCpuBackend,
  solveAll,
  withBatch,
  withParameters,
  writeNl,
} from "../index.ts";

const MODEL = `param n integer; param a default 1, >= 0, <= 5; param b {1..2} default 0;
  param wind default Uniform(-1, 1); param gust default Normal(0, 1); param instance default 0;
  var x {1..n};
  minimize cost: sum {i in 1..n} (x[i] - a - wind - gust - instance - b[2])^2;
  s.t. cap: x[1] <= a;`;

const problemOf = (input) => compile({ model: MODEL, set: { n: 2 }, ...input });
const valueOf = ({ model, instances }, name, instance) =>
  instances.at(instance).parameters[model.parameters.findIndex((parameter) => parameter.name === name)];
const drawsOf = ({ model, instances }, kind) => {
  const index = model.parameters.findIndex(({ source }) => source === kind);
  return Array.from({ length: instances.count }, (_, i) => instances.at(i).parameters[index]);
};

test("columns set parameters, and the others are carried with a warning", () => {
  const problem = problemOf({ table: "A,b[2],label,wnid\n2,7,first,0\n3,8,second,0\n" });
  expect([problem.instances.count, valueOf(problem, "a", 1), valueOf(problem, "b[2]", 0)]).toEqual([2, 3, 7]);
  expect(problem.carried.names).toEqual(["label", "wnid"]);
  expect(problem.carried.at(1)).toEqual(["second", "0"]);
  expect(problem.warnings.map(({ message }) => message)).toEqual([
    'the columns "label", "wnid" (did you mean wind?) name no parameter and are carried through',
  ]);
});

test("warns that a carried text's code page is a guess", () => {
  const { warnings, carried } = problemOf({ table: Buffer.from("a,town\n1,Köln\n", "latin1") });
  expect(carried.at(0)).toEqual(["Köln"]);
  expect(warnings[1].message).toMatch(/Windows-1252/);
});

test("a column may shape the model only if all rows agree", () => {
  expect(problemOf({ set: {}, table: "n,a\n3,1\n3,2\n" }).model.variables).toHaveLength(3);
  expect(() => problemOf({ set: {}, table: "n,a\n3,1\n4,2\n" })).toThrow(/n shapes the model.* 3 and 4/);
});

test("a column of words sets a symbolic parameter, and is refused at its cell for a numeric one", () => {
  const model = `param goal symbolic; var x; minimize cost: (x - (if goal = "far" then 9 else 1))^2;`;
  expect(writeNl(compile({ model, table: "goal\nfar\nfar\n" }).model, [NaN]).nl).toContain("n9\n");
  expect(() => problemOf({ table: "a\nn/a\n" })).toThrow(/line 2, column 1: a in row 2/);
});

test("draws depend on the seed and the instance's number, and not on the size of the batch", () => {
  const [small, large] = [5, 4000].map((instances) => problemOf({ instances, seed: 7 }));
  expect(drawsOf(large, "uniform").slice(0, 5)).toEqual(drawsOf(small, "uniform"));
  expect(drawsOf(withBatch(small, { seed: 8 }), "uniform")).not.toEqual(drawsOf(small, "uniform"));
  expect(valueOf(large, "instance", 1234)).toBe(1234);

  const [uniform, normal] = [drawsOf(large, "uniform"), drawsOf(large, "normal")];
  const mean = (term) => uniform.reduce((sum, _, i) => sum + term(i), 0) / uniform.length;
  expect(mean((i) => uniform[i])).toBeCloseTo(0.5, 1);
  expect(mean((i) => normal[i] ** 2)).toBeCloseTo(1, 1);
  expect(mean((i) => uniform[i] * normal[i])).toBeCloseTo(0, 1);
});

test("a parameter changes without compiling", () => {
  const problem = problemOf({});
  const changed = withParameters(problem, { a: 4 });
  expect(changed.compiled).toBe(problem.compiled);
  const at = { instance: 0, variables: Float64Array.of(3, 0) };
  expect([problem, changed].map((each) => constraintValues(each, at).violations[0])).toEqual([2, 0]);
  expect(() => withParameters(problem, { n: 3 })).toThrow(/n is no parameter that can change/);
});

test("the caller's options override the model's", () => {
  const model = "var x; minimize f: x^2; option ipopt_options 'tol=1e-4 max_iter=7'; option instances 9;";
  const { options, instances } = compile({ model, options: { tol: 1e-6 } });
  expect([options, instances.count]).toEqual([{ tol: 1e-6, max_iter: 7 }, 9]);
});

test("knows a .nl file by its content", () => {
  const problem = problemOf({});
  const { nl, row, col } = writeNl(problem.model, problem.instances.at(0).parameters);
  expect(compile({ model: Buffer.from(nl), row, col }).model.constraints[0].name).toBe("cap");
  expect(() => compile({ model: nl, set: { a: 1 } })).toThrow(/no parameters/);
});

test.each([
  [{ instances: 1e9 }, /limit of 10000000/],
  [{ instances: 0 }, /at least 1/],
  [{ instances: 2, table: "a\n1\n" }, /not both/],
  [{ seed: 0.5 }, /seed/],
])("refuses %o", (input, message) => {
  expect(() => problemOf(input)).toThrow(message);
});

describe("a .nl file", () => {
  const source = "var x; var cap {1..2} >= 3, <= 3; var free; minimize f: (x - cap[1])^2 + cap[2] + free^2;";
  const { nl, col } = writeNl(compile({ model: source }).model, []);
  const objectives = async (input) =>
    (await solveAll(compile({ model: nl, col, ...input }), { backend: openCpuBackend() })).map(
      ({ objective, variables }) => [objective, variables[0]].map((value) => Number(value.toFixed(6))),
    );

  test("has its fixed variables set by a table or a setting", async () => {
    expect(await objectives({ table: "Cap[2],label\n5,a\n-1,b\n", set: { "cap[1]": "7" } })).toEqual([
      [5, 7],
      [-1, 7],
    ]);
    expect(await objectives({ col: undefined, table: "_svar[2]\n4\n" })).toEqual([[3, 4]]);
  });

  test.each([
    [{ table: "free,cap[3]\n1,2\n" }, /sets nothing.*can be set: cap\[1\], cap\[2\]$/],
    [{ table: "cap[1]\n1\n", col: undefined }, /sets nothing.*\.col file, which is missing/],
    [{ table: "cap[1]\nhigh\n" }, /cap\[1\] in row 2 is "high"/],
    [{ set: { free: 1 } }, /free cannot be set/],
  ])("refuses %j", (input, message) => {
    expect(() => compile({ model: nl, col, ...input })).toThrow(message);
  });
});

test.each([
  [{ data: "param a := 1;" }, /^data must be a list of files .* not a string/],
  [{ data: ["param a := 1;"] }, /^data\[0\] must be an object such as \{ content/],
  [{ data: [{ text: "" }] }, /^data\[0\].content must be .* not undefined/],
  [{ table: [{ a: 1 }] }, /^table must be a file's text or its bytes.* not an Array/],
  [{ table: new Float64Array(2) }, /^table must .* not a Float64Array/],
  [{ model: Promise.resolve("") }, /^model must .* not a Promise/],
  [{ set: new Map() }, /^set must be an object/],
  [{ set: { b: [1, 2] } }, /^set.b must be a number or a string/],
])("names the field of the wrong type in %j", (input, message) => {
  expect(() => problemOf(input)).toThrow(
    expect.objectContaining({ name: "InputError", message: expect.stringMatching(message) }),
  );
});
