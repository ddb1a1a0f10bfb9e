import { describe, expect, test } from "vitest";
import { postOrder } from "../../model/expression.ts";
import { compute, constraintsOf, objectiveAt, read, variablesOf } from "../../testing/ampl.ts";

describe("variables", () => {
  test("take bounds and starts in any order", () => {
    const model = read(`var a; var b 'alias' := 2 <= 3 >= 1, >= 0; var c in [1, 2], default b / 2;
      var d {i in 1..2, {'p'}} >= i; var e {if 1 > 2}; var 2nd <= Infinity;`);
    expect(variablesOf(model)).toEqual({
      a: [-Infinity, 0, Infinity],
      b: [1, 2, 3],
      c: [1, 1, 2],
      "d[1,'p']": [1, 0, Infinity],
      "d[2,'p']": [2, 0, Infinity],
      "2nd": [-Infinity, 0, Infinity],
    });
    expect(model.warnings).toEqual([]);
  });

  test("that are defined stand for their expression, recursively too", () => {
    const model = read("var x := 2; var p {k in 0..3} = if k = 0 then 1 else x * p[k-1]; minimize f: p[3];");
    expect(Object.keys(variablesOf(model))).toEqual(["x"]);
    expect(objectiveAt(model, { x: 3 })).toBe(27);
  });

  test("that are discrete are relaxed with a warning", () => {
    const text = "var n integer >= 1; var b binary; var s in {8, 4} union interval[2, 3];";
    const model = read(text);
    expect(variablesOf(model)).toEqual({ n: [1, 0, Infinity], b: [0, 0, 1], s: [2, 0, 8] });
    expect(model.warnings.map(({ message }) => /^\w+ is declared \w+, but is relaxed/.test(message))).toEqual(
      [true, true, true],
    );
    expect(read(`option relax_integrality 1; ${text}`).warnings).toEqual([]);
  });
});

describe("constraints", () => {
  test("come in all of AMPL's forms", () => {
    const model = read(`var x := 2; var y := 5;
      subject to a: x <= 3;  s.t. b: 3 <= x;  subj to c: x >= y;  d {i in 1..1}: 9 >= x * y >= i;
      s.t. e := 4: x == if y > 0 then 1 else 2;  objective: (x = 7);`);
    expect(constraintsOf(model)).toEqual({
      a: [-Infinity, 2, 3],
      b: [3, 2, Infinity],
      c: [0, -3, Infinity],
      "d[1]": [1, 10, 9],
      e: [0, 1, 0],
      objective: [7, 2, 7],
    });
    expect(model.constraints[4].dual).toBe(4);
    expect(model.constraints[4].lower).toBe(model.constraints[4].upper);
  });

  test.each([
    ["c: x >= 0;", 0.01],
    ["c: 3 - 2 * x >= 7;", -2.02],
    ["c: 1 <= (x + 1) / 4 <= 1.25;", 3.01],
    ["c: x >= -5; d: -x >= 0;", -0.01],
    ["c: 2 * x = 6;", 3],
    ["param least default 4, >= 0, <= 9; c: x >= least;", 4.04],
    ["c: x <= 5;", 0],
    ["c: x >= 2; d: x <= 1;", 0],
    ["c: x^3 >= 1;", 0],
    ["c: x >= 1; let c := 2;", 0],
    ["c: x >= 1; option presolve 0;", 0],
  ])("in one variable, as %s, put its start at %d", (rows, start) => {
    expect(variablesOf(read(`var x; ${rows}`)).x[1]).toBeCloseTo(start, 12);
  });

  test("without variables are dropped if they hold, and kept with a warning if not", () => {
    const model = read("var x; fix x := 0.1; var y; s.t. fine: x + 0.2 = 0.3; s.t. wrong: 0 * y >= 1;");
    expect(model.constraints.map(({ name }) => name)).toEqual(["wrong"]);
    expect(model.warnings[0].message).toBe("constraint wrong has no free variables and does not hold");
  });

  test("take terms from the declarations of variables and arcs", () => {
    const model = read(`set N := 1..2; minimize cost; node source: net_out = 4; node middle {N};
      s.t. cap: 1 + to_come <= 9;
      arc f {n in N} := n, from source, to middle[n] 0.5, obj cost 10 * n;
      var g := 3, coeff cap 2, {n in N} middle[n] -n;`);
    expect(constraintsOf(model)).toEqual({
      source: [4, 3, 4],
      "middle[1]": [0, -2.5, 0],
      "middle[2]": [0, -5, 0],
      cap: [-Infinity, 7, 9],
    });
    expect(objectiveAt(model)).toBe(50);
  });
});

describe("piecewise-linear terms", () => {
  const kinks = (model) =>
    postOrder([model.objective.body, ...model.constraints.map(({ body }) => body)]).filter(
      ({ op }) => op === "max",
    );

  test.each([
    "minimize f: 2 * <<1; -1, 3>> x;",
    "maximize f: -(<<1; -1, 3>> x) / 2;",
    "minimize f: x; s.t. c: 5 >= <<1; -1, 3>> x;",
  ])("become smooth in %s", (rows) => {
    const model = read(`var x; ${rows}`);
    expect(kinks(model)).toEqual([]);
    expect(constraintsOf(model, { x: 4, "_piece[1]": 3 })["_piece[1].above"]).toEqual([0, 0, Infinity]);
  });

  test("keep their value", () => {
    expect(objectiveAt(read("var x; minimize f: <<1; -1, 3>> x;"), { x: 4, "_piece[1]": 3 })).toBe(8);
  });

  test.each(["maximize f: <<1; -1, 3>> x;", "minimize f: x; s.t. c: <<1; -1, 3>> x = 2;"])(
    "keep their kink in %s",
    (rows) => {
      const model = read(`var x; ${rows}`);
      expect([kinks(model).length, model.variables.length]).toEqual([1, 1]);
    },
  );
});

describe("parameters", () => {
  test("may recurse far deeper than the stack, in either direction", () => {
    const up = "param f {i in 0..30000} := if i = 0 then 0 else f[i-1] + 1;";
    const down = "param g {i in 0..30000} := if i = 30000 then f[i] else g[i+1] + 1;";
    expect(compute("g[0]", up + down)).toBe(60000);
  });

  test("may be compared with their own other values", () => {
    expect(compute("d[1,2]", "param d {i in 1..2, j in 1..2} := i + j, >= d[j,i];")).toBe(3);
  });

  test("win over AMPL's names and ours", () => {
    expect(
      compute(
        "prod + arc + sin + card + time",
        "param prod := 1; param arc := 2; param sin := 3; param card := 4; param time := 5;",
      ),
    ).toBe(15);
    const model = read("param instance := 3; param instances default 2; var x {1..instances} := instance;");
    expect(model.variables.map(({ start }) => start.value)).toEqual([3, 3]);
    expect(model.parameters.filter(({ source }) => source !== "value")).toEqual([]);
  });
});

describe("commands", () => {
  test("let assigns starts, parameters and sets, and what is computed follows", () => {
    const model =
      read(`param n default 1; param twice := 2 * n; set S default {}; var x {1..2} := twice; var y {S};
      var both = x[1] + x[2];
      let x[1] := twice; let n := 5; let S := S union {n}; let {s in S} y[s] := both;`);
    expect(Object.values(variablesOf(model)).map(([, start]) => start)).toEqual([2, 10, 12]);
  });

  test("a set that is written out follows a let", () => {
    const model =
      "param n default 1; param s := sum {i in {0} union 1..n} i; param before; let before := s; let n := 3;";
    expect(compute("10 * before + s", model)).toBe(16);
  });

  test("an indexed let computes all values first, unless they need each other", () => {
    expect(
      compute("10 * a[1] + a[2]", "param a {i in 1..2} default i; let {i in 1..2} a[i] := a[3-i];"),
    ).toBe(21);
    expect(compute("a[4]", "param a {1..4}; let a[1] := 1; let {i in 2..4} a[i] := 2 * a[i-1];")).toBe(8);
  });

  test("for, if, break and continue steer assignments", () => {
    const script = `param s default 0;
      for {i in 1..9: s < 1} { if i = 2 then continue; else if i > 4 then break; let s := 10 * s + i; display s; }
      if s > 0 then { let s := s + 1000; } else let s := -1;`;
    expect(compute("s", script)).toBe(1134);
  });

  test("a fixed variable stands for its value", () => {
    const model = read(`var x {i in 1..3} := i, >= 0; minimize f: sqrt(x[1]) + x[2] * x[3];
      fix x; unfix x[3] := 7; fix x[1] := 0;`);
    expect(variablesOf(model)).toEqual({ "x[1]": [0, 0, 0], "x[2]": [2, 2, 2], "x[3]": [0, 7, Infinity] });
    expect(objectiveAt(model, { "x[1]": 9, "x[2]": 9 })).toBe(14);
  });

  test("drop, restore and objective choose the rows", () => {
    const text = "var x; minimize a: x; maximize b {i in 1..2}: i * x; c {i in 1..3}: x <= i;";
    expect(read(text).objective).toMatchObject({ name: "a", sense: "minimize" });
    expect(read(`${text} drop a;`).objective).toMatchObject({ name: "b[1]", sense: "maximize" });
    expect(read(`${text} objective b[2];`).objective.name).toBe("b[2]");
    expect(read(`${text} drop a; drop b;`).objective).toBeUndefined();
    expect(Object.keys(constraintsOf(read(`${text} drop c; restore {i in 2..3} c[i];`)))).toEqual([
      "c[2]",
      "c[3]",
    ]);
  });

  test("suffixes give bounds and take warm starts", () => {
    const model = read(`suffix ipopt_zL_in, IN; var x >= 1, <= 5; c: x^2 <= 9;
      let x := (x.lb + x.ub) / 2; let x.ipopt_zL_in := 0.5; let c.dual := -2;`);
    expect(model.variables[0]).toMatchObject({ start: { value: 3 }, lowerMultiplier: 0.5 });
    expect(model.constraints[0].dual).toBe(-2);
  });

  test("the problem is the one at the first solve", () => {
    const model = read(`var old; reset; var x := 1; printf "a;b %g\\n", x > out.txt; display {i in 1..2} x;
      solve; let x := 2; repeat { ? } until 1; solve;`);
    expect(variablesOf(model)).toEqual({ x: [-Infinity, 1, Infinity] });
    expect(model.warnings.map(({ span }) => span.line)).toEqual([1, 2]);
  });

  test("options give the batch's size and IPOPT's settings", () => {
    const model = read(`option solver ./ipopt, instances 12; option ipopt_options 'tol=1e-6 max_iter 5';
      option ipopt_options $ipopt_options " mu_strategy = adaptive"; var x;`);
    expect(model).toMatchObject({
      instances: 12,
      options: { tol: "1e-6", max_iter: "5", mu_strategy: "adaptive" },
    });
  });
});

test("operations know their place", () => {
  const model = read("var x;\nminimize f: 1 + log(x) / (x - 1);");
  const spans = Object.fromEntries(postOrder([model.objective.body]).map(({ op, span }) => [op, span]));
  expect(spans.log).toEqual({ line: 2, column: 17, endLine: 2, endColumn: 23 });
  expect(spans.div).toEqual({ line: 2, column: 17, endLine: 2, endColumn: 33 });
});
