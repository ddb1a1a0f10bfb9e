import { describe, expect, test } from "vitest";
import { analyzeAmpl, completionsAt, definitionAt, hoverAt, referencesAt } from "./index.ts";

const HEAD = `param n default 20;  # stages
set K := 1..n;
param wind := Uniform(0, 1);
param gain {k in K} := k / 3;
# Where it is.
var x {k in K} >= 0, := k;
`;

/** Asks at the `|` in `text`. */
function ask(question, text) {
  const lines = (HEAD + text).split("|")[0].split("\n");
  const analysis = analyzeAmpl([{ text: HEAD + text.replace("|", "") }]);
  return question(analysis, { line: lines.length, column: lines.at(-1).length + 1 });
}

const findings = (text) =>
  analyzeAmpl([{ text }]).diagnostics.map(
    ({ severity, span, message }) => `${severity} ${span.line}: ${message}`,
  );

describe("diagnostics", () => {
  test("are absent for a sound model and for an empty page", () => {
    expect(findings(`${HEAD}minimize f: x[1];`)).toEqual([]);
    expect(findings("# to do")).toEqual([]);
  });

  test("give each faulty statement its own error, with no follow-on errors", () => {
    expect(findings("var speed >= ;\nvar y\nvar z;\nminimize f: sped + y;\nc: speed + z <= 1;")).toEqual([
      'error 1: expected an expression but found ";"',
      'error 2: expected ";" after "y"',
      "error 4: sped is not declared; did you mean speed?",
    ]);
  });

  test("include what only expansion finds, and warnings", () => {
    expect(findings("var x {1..2} integer;\nc: x[3] = 0;")).toEqual([
      "error 2: x[3] does not exist: x is declared over {1..2}",
      expect.stringMatching(/^warning 1: x is declared integer/),
    ]);
  });

  test("leave a heavy model to the run", () => {
    expect(findings("var x; minimize f: x * sum {i in 1..5000, j in 1..5000} 1;")).toEqual([]);
  });
});

describe("hover", () => {
  test.each([
    ["minimize f: |n;", "param n", ["stages", "n = 20"]],
    ["minimize f: wi|nd;", "param wind", ["wind = a value for each instance"]],
    ["c {K|}: x[1] = 0;", "set K", ["K = {1, 2, 3, 4, 5, 6, …, 20}, 20 members"]],
    ["c {j in K}: x[|j] = 0;", "j in K", []],
    ["|c {j in K: j > 5}: x[j] = 0;", "subject to c {j in K: j > 5}", ["15 constraints"]],
    ["minimize f: at|an2(1, 2);", "atan2(y, x)", ["The angle of the point (x, y), from -π to π."]],
    ["#@ sphere (0, 0) rad|ius (1)", "radius", ["The radius."]],
  ])("at %j shows %s", (text, signature, details) => {
    expect(ask(hoverAt, text)).toMatchObject({ signature, details });
  });

  test("shows a shape and first values, while another line is faulty too", () => {
    expect(ask(hoverAt, "minimize f: |x[1] + ;").details.slice(0, 3)).toEqual([
      "Where it is.",
      "20 variables",
      "x[1] in [0, Infinity], starts at 1",
    ]);
    expect(ask(hoverAt, "minimize f: oops + |gain[1];").details[1]).toBe("gain[1] = 0.3333333");
  });

  test("shows nothing in a comment", () => {
    expect(ask(hoverAt, "# the |wind")).toBeUndefined();
  });
});

describe("navigation", () => {
  test("goes to a declaration, or to the index that is in scope", () => {
    expect(ask(definitionAt, "minimize f: ga|in[1];")).toEqual({
      line: 4,
      column: 7,
      endLine: 4,
      endColumn: 11,
    });
    expect(ask(definitionAt, "minimize f: sum {n in K} x[n|];")).toMatchObject({ line: 7, column: 18 });
  });

  test("leads from a data file to the model", () => {
    const analysis = analyzeAmpl([
      { name: "a.mod", text: HEAD },
      { name: "a.dat", text: "param n := 3;" },
    ]);
    expect(definitionAt(analysis, { file: "a.dat", line: 1, column: 7 })).toMatchObject({
      file: "a.mod",
      line: 1,
    });
  });

  test("finds all uses", () => {
    expect(ask(referencesAt, "c {|K}: x[1] = 0;").map(({ line }) => line)).toEqual([2, 4, 6, 7]);
  });
});

describe("completion", () => {
  const labels = (text) => ask(completionsAt, text)?.items.map(({ label }) => label);

  test("offers statements at the start of one", () => {
    expect(labels("mini|")).toContain("minimize");
    expect(labels("mini|")).not.toContain("gain");
  });

  test("offers indices, then earlier names, then functions in an unfinished expression", () => {
    const offered = labels("c {j in K}: x[j] + g|\nparam later;");
    expect(offered.slice(0, 6)).toEqual(["j", "n", "K", "wind", "gain", "x"]);
    expect(offered).toContain("sqrt");
    expect(offered).not.toContain("later");
  });

  test("knows the parts of a drawing", () => {
    expect(labels("#@ |")).toContain("path");
    expect(labels("#@ sphere (0, 0)\n#@   |")).toContain("radius");
    expect(labels("#@ path {k in K} (|\nparam later;")).toEqual(expect.arrayContaining(["k", "x", "later"]));
  });

  test("keeps quiet in comments, strings and new names", () => {
    expect([labels("# a|"), labels("option a 'b|"), labels("var |")]).toEqual([undefined, undefined, []]);
  });
});

describe("functions", () => {
  const RATE = "# How it moves.\nfunction rate(s, u) {\n  let [p, v] := s;\n  return [v, u];\n}\n";
  const labels = (text) => ask(completionsAt, text).items.map(({ label }) => label);

  test("a fault in a body or a matrix is one error", () => {
    const text = "function f(a) {\n let b := c;\n return b;\n}\nparam A := [d, 1; 2, 3];\nvar y >= e;";
    expect(findings(text).map((finding) => finding.slice(0, 10))).toEqual([
      "error 2: c",
      "error 5: d",
      "error 6: e",
    ]);
  });

  test("hover tells of a function, an integrator and both kinds of cross", () => {
    expect(ask(hoverAt, `${RATE}minimize f: ra|te([1, 2], 3)[1];`)).toMatchObject({
      signature: "function rate(s, u)",
      details: ["How it moves."],
    });
    expect(ask(hoverAt, "minimize f: r|k4(").signature).toBe("rk4(f(x,…), step, substeps?)");
    expect(ask(hoverAt, "minimize f: cr|oss(").signature).toBe("cross(a, b)");
    expect(ask(hoverAt, "set P := K cr|oss K;").details[0]).toContain("pairs");
  });

  test("a local name leads to its let", () => {
    expect(ask(definitionAt, RATE.replace("[v, u]", "[|v, u]"))).toMatchObject({ line: 9, column: 11 });
  });

  test("completion knows a body's names within it, and only there", () => {
    const open = "function g(s) {\n  let turn := sum {k in K} s;\n  ";
    expect(labels(`${open}|`)).toEqual(["let", "return"]);
    expect(labels(`${open}let |`)).toEqual([]);
    expect(labels(`${open}return [1, 2; |`)).toEqual(expect.arrayContaining(["s", "turn", "gain", "dot"]));
    expect(labels(`${RATE}|`)).toContain("function");
    expect(labels(`${RATE}minimize f: |`)).toContain("rate");
    expect(labels(`${RATE}minimize f: |`)).not.toContain("v");
  });
});
