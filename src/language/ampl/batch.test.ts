import { describe, expect, test } from "vitest";
import { createEvaluator } from "../../model/evaluate.ts";
import { declaredParameters } from "./index.ts";
import { objectiveAt, read, refusal, valuesAt, variablesOf } from "../../testing/ampl.ts";

const failedChecks = (model, values) =>
  model.checks
    .filter(({ condition }) => valuesAt(model, [condition], values)[0] === 0)
    .map(({ message }) => message);

describe("settings", () => {
  const text = `set F := {'a b', 'c'}; param n := 1; param cost {F} default 1; param pick symbolic default 'c';
    param k; var x {1..n}; minimize f: k * cost[pick]; let k := 2; data; param cost := c 3;`;

  test("win over formulas, data and let", () => {
    expect(read(text, { set: { n: 3 } }).variables).toHaveLength(3);
    expect(objectiveAt(read(text, { set: { k: "−1.5", "cost[c]": 4 } }))).toBe(-6);
    expect(objectiveAt(read(text, { set: { pick: "a b", "cost['a b']": 7 } }))).toBe(14);
  });

  test.each([
    [{ cots: 1 }, "cannot set cots: it is no parameter of the model; did you mean cost?"],
    [{ x: 1 }, "cannot set x: it is no parameter of the model, but a variable"],
    [{ cost: 1 }, "cannot set cost: cost takes 1 subscript"],
    [{ "cost[d]": 1 }, "cost['d'] does not exist"],
    [{ k: "two" }, 'cannot set k to "two": it must be a number'],
  ])("%o is refused", (set, reason) => {
    expect(refusal(text, { set })).toContain(reason);
  });

  test("the declared parameters are listed", () => {
    expect(declaredParameters([{ text }])).toEqual(["n", "cost", "pick", "k"]);
  });
});

describe("columns", () => {
  test("stay changeable, whatever the text gives them, and other names are ignored", () => {
    const text =
      "param a; param b {1..2} := 5; param spare; var x >= a; minimize f: b[2] * x + b[1]; let x := 2 * a;";
    const model = read(text, { varying: ["a", "b[2]", "spare", "note", "b[9]", "x"] });
    expect(model.parameters.map(({ name }) => name).sort()).toEqual(["a", "b[2]", "spare"]);
    expect(variablesOf(model, { a: 3 })).toEqual({ x: [3, 6, Infinity] });
    expect(objectiveAt(model, { a: 3, "b[2]": 10 })).toBe(65);
  });

  test("say so when they shape the model", () => {
    const text = "param n default 2; param m := n + 1; var x {1..m};";
    expect(read(text, { varying: ["n"], set: { n: 4 } })).toMatchObject({
      parameters: [{ name: "n", value: 4, shapesModel: true }],
      variables: { length: 5 },
    });
    expect(refusal("param n; var x {1..n};", { varying: ["n"] })).toContain("one value for all instances");
  });

  test("are checked for each instance", () => {
    const text = `param n integer > 0, default 1; param k in {1, 3}, default 1; check n + k <= 5;
      var x; s.t. fits: k <= 2 * n;`;
    const model = read(text, { varying: ["n", "k"] });
    expect(failedChecks(model, { n: 2, k: 3 })).toEqual([]);
    expect(failedChecks(model, { n: -0.5, k: 7 })).toEqual([
      "n must be a whole number",
      "n must be > 0",
      "k must be in {1, 3}",
      "the check n + k <= 5 fails",
      "constraint fits has no free variables and does not hold",
    ]);
  });
});

describe("sliders", () => {
  test("are the scalars that are bounded on both sides", () => {
    const model =
      read(`param a default 1, >= 0, <= 2; param b := 2, in 1..5; param c integer > 0, < 4; param d default 1, >= 0;
      param e := 2 * a, >= 0, <= 9; param f {1..2} default 0, >= 0, <= 1; var x; data; param c := 3;`);
    expect(model.parameters.map(({ name, value, range }) => [name, value, range])).toEqual([
      ["a", 1, { min: 0, max: 2, integer: false }],
      ["b", 2, { min: 1, max: 5, integer: true }],
      ["c", 3, { min: 1, max: 3, integer: true }],
    ]);
  });

  test("choose a branch later, unless only one branch makes sense", () => {
    const head = "param n default 2, >= 1, <= 2; var x {1..2} := 5;";
    const open = read(`${head} minimize f: if n > 1 then x[1] else 3;`);
    expect([objectiveAt(open), objectiveAt(open, { n: 1 }), open.parameters[0].shapesModel]).toEqual([
      5,
      3,
      undefined,
    ]);
    const guarded = read(`${head} minimize f: sum {i in 1..2} if i < n then x[i+1];`);
    expect([objectiveAt(guarded), guarded.parameters[0].shapesModel]).toEqual([5, true]);
  });

  test("refuse a setting outside their range", () => {
    expect(refusal("param a default 1, >= 0, <= 2; var x;", { set: { a: 3 } })).toContain(
      "a must be <= 2, but is 3",
    );
  });
});

describe("instances", () => {
  test("know their number and can look values up by it", () => {
    const model = read(`param instance default 0; param instances default 1; param goal {i in 0..2} := 10 * i;
      var x := goal[instance mod 3] + instances;`);
    expect(model.parameters.map(({ source }) => source).sort()).toEqual(["instance", "instances"]);
    expect(variablesOf(model, { instance: 5, instances: 8 }).x[1]).toBe(28);
  });

  test("cannot differ in shape, and a warning says so", () => {
    expect(read("param instance default 0; var x {0..instance};").warnings[0].message).toContain(
      "is 0 in every instance",
    );
  });
});

describe("random functions", () => {
  test("draw once for each value, however often it is used", () => {
    const model = read(
      "param w {1..2} := Uniform01(); var x := Normal01(); minimize f: w[1] - w[1] + w[2]; let x := x + w[1];",
    );
    expect(model.parameters.map(({ source }) => source).sort()).toEqual(["normal", "uniform", "uniform"]);
  });

  test("are listed by the parameters that call them", () => {
    const text = `param wind default Uniform(-1, 1); param twice := 2 * wind; param late; var x := twice + late;
      let late := Uniform01(); let late := late + 5;`;
    const model = read(text);
    const drawn = Object.fromEntries(model.drawn.map(({ name, value }) => [name, value]));
    const draws = Object.fromEntries(model.parameters.map(({ name }) => [name, 0.25]));
    expect(Object.keys(drawn).sort()).toEqual(["late", "wind"]);
    expect(valuesAt(model, [drawn.wind, drawn.late], draws)).toEqual([-0.5, 5.25]);
    expect(read(text, { varying: ["wind"], set: { late: 1 } }).drawn).toEqual([]);
  });

  test("that shape the model are drawn from the seed", () => {
    const size = (seed) => read("var x {i in 1..200: Uniform01() < 0.5};", { seed }).variables.length;
    expect(size(1)).toBe(size(1));
    expect(size(1)).not.toBe(size(2));
    expect(Math.abs(size(1) - 100)).toBeLessThan(25);
  });

  test.each([
    ["Uniform(1, 4)", 2.5, 0.75],
    ["Normal(1, 3)", 1, 9],
    ["Exponential()", 1, 1],
    ["Gamma(0.5)", 0.5, 0.5],
    ["Gamma(4)", 4, 4],
    ["Beta(2, 3)", 0.4, 0.04],
    ["Poisson(3)", 3, 3],
    ["Irand224() / 2^24", 0.5, 1 / 12],
    ["atan(Cauchy())", 0, Math.PI ** 2 / 12],
  ])("%s has mean %d and variance %d", (draw, mean, variance) => {
    let state = 1;
    const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
    const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
    const { variables, parameters } = read(`var x := ${draw};`);
    const start = createEvaluator([variables[0].start]);
    const sample = Array.from(
      { length: 10000 },
      () =>
        start(
          [],
          parameters.map(({ source }) => (source === "normal" ? normal() : uniform())),
        )[0],
    );
    const average = (of) => sample.reduce((sum, value) => sum + of(value), 0) / sample.length;
    expect(Math.abs(average((value) => value) - mean)).toBeLessThan(0.04 * Math.sqrt(variance));
    expect(Math.abs(average((value) => (value - mean) ** 2) / variance - 1)).toBeLessThan(0.12);
  });
});

describe("drawings", () => {
  const text = `#@ sphere {o in 1..2} ({j in 1..2} c[o,j]) radius (twice)
    #@   color "red" drag (c[o,1], c[o,2])
    #@author a banner that is no drawing
    param c {o in 1..2, j in 1..2} default 10 * o + j; var x := 4; var twice = 2 * x; solve;
    #@ point (x, 0)`;

  test("may continue, use later names and make parameters draggable", () => {
    const model = read(text);
    const [sphere, point] = model.drawings;
    expect([sphere.kind, sphere.texts, point.kind, model.warnings]).toEqual([
      "sphere",
      { color: "red" },
      "point",
      [],
    ]);
    const { index, position, attributes } = sphere.items[1];
    expect(index).toEqual([2]);
    expect(valuesAt(model, [...position, ...attributes.radius], { "c[2,2]": 0 })).toEqual([21, 0, 8]);
  });

  test.each([
    ["#@ point (y, 0)", "y is not declared"],
    ["#@ point (x[3], 0)", "x[3] does not exist"],
    ["#@ piont (0, 0)", "point"],
    ["#@ point (0, 0", 'expected ")"'],
  ])("%s draws a warning and leaves the model whole", (line, reason) => {
    const { drawings, warnings } = read(`var x {1..2};\n${line}\nminimize f: x[1];`);
    expect(drawings).toEqual([]);
    expect(warnings).toMatchObject([{ message: expect.stringContaining(reason), span: { line: 2 } }]);
  });
});

test("the parameters that differ between instances are listed", () => {
  const { derived } = read(`param instance default 0; param instances default 1;
    param slider default 1, >= 0, <= 2; param share := slider / instances; param pole := share * instance;
    param wind := Uniform01(); param each {i in 1..2} := i * wind;
    var x; minimize f: x * (pole + each[1]);`);
  expect(derived.map(({ name }) => name)).toEqual(["pole", "wind"]);
});
