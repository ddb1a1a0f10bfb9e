import { describe, expect, test } from "vitest";
import {
  compute,
  constraintsOf,
  objectiveAt,
  read,
  refusal,
  valuesAt,
  variablesOf,
} from "../../testing/ampl.ts";

const DATA = `
  param a {1..3} := [1, 2, 2];
  param b {i in 1..3} := i + 3;
  param M {1..2, 1..3} := [1, 2, 3; 4, 5, 6];
  set S := {'z', 'y'};
  param named {s in S, k in 0..2} := 10 * ord(s, S) + k;
  param ragged {i in 1..3, j in i..3} := 10 * i + j;
`;

/** The entries of a vector or matrix, by rows. */
function entries(expression, declarations = "") {
  const model = read(`${DATA} ${declarations}\nvar unused; subject to c: unused + (${expression}) = unused;`);
  return valuesAt(
    model,
    model.constraints.map(({ body }) => body),
  );
}

describe("vectors and matrices", () => {
  test.each([
    ["[a[*], 7, {i in 1..2} -i]", [1, 2, 2, 7, -1, -2]],
    ["M[2,*]", [4, 5, 6]],
    ["M[*,{3, 1}]", [3, 1, 6, 4]],
    ["named[*,1]", [11, 21]],
    ["named['y',1..2]", [21, 22]],
    ["ragged[2,*]", [22, 23]],
    ["ragged[*,2]", [12, 22]],
    ["(named['z',*])[1]", [10]],
    ["(2 * M[*,*])[*,2]", [4, 10]],
    ["-a[*] + 2 * b[*] - 1", [6, 7, 9]],
    ["a[*] * b[*] / a[*]^2", [4, 2.5, 3]],
    ["M[*,*] * a[*]", [11, 26]],
    ["[1, -1] * M[*,*]", [-3, -3, -3]],
    ["M[*,*] * transpose(M[*,*])", [14, 32, 32, 77]],
    ["[M[*,*], [7, 8]; 0, a[*]]", [1, 2, 3, 7, 4, 5, 6, 8, 0, 1, 2, 2]],
    ["[dot(a[*], b[*]), norm(a[*])]", [26, 3]],
    ["cross(a[*], b[*])", [2, 2, -3]],
    ["abs([-1, 2]) + max([0, 5], 3) + min(b[*])", [8, 11]],
    ["sum {i in 1..2} M[i,*]", [5, 7, 9]],
    ["prod {i in 1..2} [1, i; i - 1, 1]", [2, 3, 1, 1]],
    ["if unused < 1 then a[*] else b[*]", [1, 2, 2]],
    [Array(20).fill("a[*]").join(" - "), [-18, -36, -36]],
  ])("%s", (expression, expected) => {
    expect(entries(expression)).toEqual(expected);
  });

  test("a constraint between vectors is a row for each entry", () => {
    const model = read(`
      option presolve 0;
      var x {k in 1..2, 1..2} >= [-1, -2], := [k, 10 * k];
      subject to step {k in 2..2}: x[k,*] = 2 * x[k-1,*] + [0, 1];
      subject to box: -5 <= x[*,*] <= [1, 2; 3, 4];`);
    expect(variablesOf(model)["x[2,2]"]).toEqual([-2, 20, Infinity]);
    expect(constraintsOf(model)).toEqual({
      "step[2,1]": [0, 0, 0],
      "step[2,2]": [0, -1, 0],
      "box[1,1]": [-5, 1, 1],
      "box[1,2]": [-5, 10, 2],
      "box[2,1]": [-5, 2, 3],
      "box[2,2]": [-5, 20, 4],
    });
  });

  test("a vector is worked out once for all the members that it fills, unless it depends on which", () => {
    const model = read(`param A {i in 1..250, j in 1..250} := i; var x {1..250} := 1;
      var r {i in 1..250} = A[*,*] * x[*]; minimize f: r[250] + sum {i in 1..250} r[i];`);
    expect(objectiveAt(model)).toBe(250 * (250 + 125 * 251));
    expect(entries("p[*]", "param p {j in 1..3} := j * a[*];")).toEqual([1, 4, 6]);
    const changed = "param g default 1; param p {1..3} := g * a[*]; param q; let q := p[1]; let g := 2;";
    expect(entries("[p[*], q]", changed)).toEqual([2, 4, 4, 1]);
  });

  test("let and fix take slices", () => {
    const model = read(`var x {1..2, 1..2}; let x[1,*] := [1, 2]; fix x[2,*] := [0, 1; 1, 0] * x[1,*];`);
    expect(Object.values(variablesOf(model))).toEqual([
      [-Infinity, 1, Infinity],
      [-Infinity, 2, Infinity],
      [2, 2, 2],
      [1, 1, 1],
    ]);
  });

  test("a slice may differ by instance", () => {
    const model = read(`param instance default 0; param goal {0..1, 1..2} := [1, 2; 3, 4];
      var x; minimize f: x + dot(goal[instance,*], [1, 10]);`);
    expect([0, 1].map((instance) => objectiveAt(model, { instance }))).toEqual([21, 43]);
  });

  test("the entries of a vector share its draws", () => {
    const model = read(`function unit(v) = v / norm(v);
      param way {1..2} := unit([Normal01(), Normal01()]); var x; minimize f: x + norm(way[*]);`);
    expect(objectiveAt(model)).toBeCloseTo(1, 14);
  });

  test("the square of a norm has no root", () => {
    expect(read("var x {1..3}; minimize f: norm(x[*])^2;").objective.body.op).toBe("sum");
  });

  test("drawings take slices, and drag them", () => {
    const model = read(`param p {1..2} default [3, 4]; var x;\n#@ sphere (p[*], x) radius (1) drag (p[*])`);
    expect(model.warnings).toEqual([]);
    expect(model.drawings[0].items[0].position.map(({ op }) => op)).toEqual([
      "parameter",
      "parameter",
      "variable",
    ]);
  });
});

describe("functions", () => {
  test("arguments and local names hide the model's", () => {
    const declarations = `function f(a, s) { let [p, q] := a[2..3]; let b := p + q; let b := 2 * b; return [b, named[s,0]]; }`;
    expect(entries("f(b[*], 'y')", declarations)).toEqual([22, 20]);
  });

  test("a model's own names win", () => {
    expect(
      compute(
        "norm([3, 4]) + dot + rk4[1]",
        "function norm(v) = v[1]; param dot := 10; param rk4 {1..1} := 100;",
      ),
    ).toBe(113);
    const model = read(
      "var spline; param return := 2; function: spline >= return; set cross := 1..2 cross 1..2;",
    );
    expect(model.constraints.map(({ name }) => name)).toEqual(["function"]);
  });

  test("a call is expanded once for each list of arguments, to any depth", () => {
    const fibonacci = "function fib(n) = if n < 2 then n else fib(n - 1) + fib(n - 2);";
    expect(compute("fib(70)", fibonacci)).toBe(190392490709135);
    expect(compute("f(5000)", "function f(n) = if n > 0 then f(n - 1) + 2;")).toBe(10000);
  });

  test("a slider that ends a recursion shapes the model; any other stays a number", () => {
    const model = read(`param n default 3, >= 0, <= 9; param g default 2, >= 0, <= 9;
      function f(k) = if k = 0 then 1 else g * f(k - 1); var x; minimize cost: x + f(n);`);
    expect(model.parameters.map(({ name, shapesModel }) => [name, !!shapesModel])).toEqual([
      ["n", true],
      ["g", false],
    ]);
    expect(objectiveAt(model, { g: 3 })).toBe(27);
  });

  test("a function follows the parameters and variables that it uses", () => {
    const model = read(`param p default 1; var x := 2; var y; function f() = p * x;
      let y := f(); let p := 5; let y := y + f(); minimize cost: f();`);
    expect(variablesOf(model).y[1]).toBe(12);
    expect(objectiveAt(model, { x: 7 })).toBe(35);
  });

  test("a defined variable may be a matrix made of its earlier ones", () => {
    const model = read(`var q {1..3} := 0.25; function turn(a) = [cos(a), -sin(a); sin(a), cos(a)];
      var R {j in 0..3, 1..2, 1..2} = if j = 0 then turn(0) else R[j-1,*,*] * turn(q[j]); minimize f: R[3,2,1];`);
    expect(objectiveAt(model)).toBeCloseTo(Math.sin(0.75), 14);
  });
});

test.each([
  ["logistic(0.5)", 1 / (1 + Math.exp(-0.5))],
  ["log(logistic(-700))", -700],
  ["logistic(800) + logistic(-800)", 1],
  ["signpow(-4, 1.5) + signpow(9, 0.5) + signpow(0, 2)", -5],
])("%s, of numbers and of variables", (expression, value) => {
  expect(compute(expression)).toBeCloseTo(value, 12);
  expect(compute(expression.replace(/\((?=[-\d])/g, "(unused + "))).toBeCloseTo(value, 12);
});

test.each([
  ["minimize f: x[*];", "column 13: expected one value here, but this is a vector of 3"],
  ["minimize f: norm(x);", "x takes 1 subscript, but has none; all of it is x[*]"],
  ["s.t. c: x[*] = [1, 2];", "the sizes must agree here, but these are a vector of 3 and a vector of 2"],
  ["s.t. c: M[*,*] * M[*,*] = 0;", "but these are a 2×3 matrix and a 2×3 matrix"],
  ["s.t. c: M[*,*]^2 = x[1];", '"^" neither inverts a matrix nor takes its powers'],
  ["s.t. c: M[3,*] = x[*];", "M[3,*] does not exist: M is declared over {1..2, 1..3}"],
  ["s.t. c: x[2..4] = 0;", "x[4] does not exist"],
  ["s.t. c: x[1..0] = 0;", "this has no entries"],
  ["s.t. c: ragged[*,*] * x[*] = 0;", "ragged[2,1] does not exist"],
  ["s.t. c: [1, 2; 3] * x[1] = 0;", "the rows of a matrix have one length"],
  ["s.t. c: cross(x[1..2], x[*]) = 0;", "cross takes two vectors of 3"],
  ["s.t. c: (if x[*] < 1 then 1) = 0;", '"<" takes single values here'],
  ["s.t. c: [x[1], 2;\nvar y;", 'line 1, column 17: expected "," or "]" but found ";"'],
  ["var y {1..2, 1..2} := [[1, 2], [3, 4]];", "a matrix is written [1, 2; 3, 4]"],
  ["var y := [1, 2];", "y takes a number here (or declare it over {1..2}), but this is a vector of 2"],
  ["var y {1..3} := [1, 2];", "y takes a vector of 3 here, but this is a vector of 2"],
  ["function f(v) = v[0]; minimize g: f(x[*]);", "v is a vector of 3, and has no entry 0"],
  ["function f(v) = v[1]; minimize g: f(x[1]);", "v is a number, and takes no subscripts"],
  ["function f(v) { let [p, q] := v; return p; } minimize g: f(x[*]);", "these names take a vector of 2"],
  ["function f(v, w) = v; minimize g: f(1);", "wrong number of arguments; write f(v, w)"],
  ["function rate(v) = v; minimize g: rat(1);", "there is no function rat; did you mean rate?"],
  ["function f(v) = v; minimize g: f;", "f is a function; write f(v)"],
  ["function f(v) { v := 1; }", 'expected "let" or "return" but found "v"'],
  ["function f(v, v) = v;", "v stands twice"],
  ["function f() = Uniform01();", "function f cannot draw at random"],
  ["function f() = x[1]; function g() = f(); param p := g();", "parameter p cannot depend on variable x"],
  ["function f(n) = f(n); minimize g: f(1);", "f is defined in terms of itself"],
  ["function f(n) = f(n + 1); minimize g: f(1);", "10,000 calls of functions within each other"],
  ["function hypot(Reals, Reals);", "is not supported (external functions)"],
])("%s is refused", (text, message) => {
  expect(
    refusal(`${DATA.replaceAll("\n", "")} var x {1..3};\n${text}`).replace("line 2", "line 1"),
  ).toContain(message);
});

test("a mistyped option draws a warning, and another solver's does not", () => {
  const { warnings } = read("var x; option instance 20; option snopt_options 'a=1'; option solver ipopt;");
  expect(warnings.map(({ message }) => message)).toEqual([
    "option instance does nothing; did you mean instances?",
  ]);
});
