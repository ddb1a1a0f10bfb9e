import { readFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import {
  BackendError,
  compile,
  constraintValues,
  MissingFileError,
  openCpuBackend,
  printoutOf,
  problemAt,
  solve,
  withBatch,
  writeNl,
} from "../../index.ts";
import { GpuOnProbation, openAutoBackend } from "../../runtime/auto.ts";
import { GpuBackend } from "../../runtime/gpu/backend.ts";
import { blocksOf } from "../../testing/cli.ts";
import { caseText, testLoops } from "../../testing/scripts.ts";
import { ImitatedGpu } from "../../testing/solver/imitated-gpu.ts";
import { Flight } from "./flight.ts";

const backend = openCpuBackend();
afterAll(() => backend.close());

const BASE = "param a default 1; var x; minimize f: (x - a)^2;\n";

async function run(model, input = {}, settings = {}) {
  const problem = compile({ model, ...input });
  const [steps, results] = [[], []];
  for await (const event of solve(problem, { backend, ...settings })) {
    if (event.kind === "steps") steps.push(...event.steps);
    if (event.kind === "results") results.push(...event.results);
  }
  results.sort((a, b) => a.instance - b.instance);
  return { problem, steps, results, result: results[0] };
}

const printed = async (model, input) => (await run(model, input)).result.printed.text;
const rounded = (values) => Array.from(values, (value) => Number(value.toFixed(5)) + 0);
const xs = ({ steps }) => rounded(steps.map(({ variables }) => variables[0]));

testLoops(() => backend);

describe("compiled and word by word, a script does the same", () => {
  test.each([
    ["a loop's index", "for {t in 2..6 by 2} { let a := t; solve; }", [2, 4, 6]],
    ["members that are words", "for {s in {'p', 'qq'}} { let a := length(s); solve; }", [1, 2]],
    [
      "named loops",
      "for outer {i in 1..3} for {j in 1..3} { if j > i then continue outer; if i = 3 then break outer; let a := 10 * i + j; solve; }",
      [11, 21, 22],
    ],
    ["continue before until", "repeat { let a := a + 1; if a = 3 then continue; solve; } until a >= 3;", [2]],
    ["while", "solve; repeat while x < 2.5 { let a := x + 1; solve; }", [1, 2, 3]],
    ["a solve whose words are sent away", "for {t in 2..3} { let a := t; solve > /dev/null; }", [2, 3]],
    ["no solve reached", "for {i in 1..0} solve;", [1]],
    ["quit", "for {1..5} { solve; let a := a + 1; if a > 2 then quit; }", [1, 2]],
    [
      "a log by the loop's index",
      "param log {1..3}; for {t in 1..3} { solve; let log[t] := x; let a := a + log[max(t - 1, 1)]; }",
      [1, 2, 3],
    ],
    [
      "a subscript from a solved value",
      "param p {i in 1..9} := 2 * i; for {1..3} { solve; let a := p[round(x)]; }",
      [1, 2, 4],
    ],
    [
      "a default that follows the state",
      "param b default 2 * a; solve; let a := 3; let a := b; solve; let b := 0; let a := b; solve;",
      [1, 6, 0],
    ],
    [
      "fix and unfix",
      "var y; s.t. same: y = x; solve; fix y := 5; solve; let y := 7; solve; unfix y; solve;",
      [1, 5, 7, 1],
    ],
    [
      "duals and slacks",
      "s.t. c: x >= 3; s.t. far: x <= 10; solve; let a := c.dual + far.slack - far.body; solve;",
      [3, 8],
    ],
    ["bound multipliers", "var y >= 2; s.t. same: y = x; solve; let a := 3 * y.ipopt_zL_out; solve;", [2, 6]],
    [
      "the duals of vectors",
      "var y {1..2}; s.t. c: y[*] - [0, x] = [0, -3]; s.t. d: y[2] = 0; solve; let a := c[2] + c[1]; option presolve 0; solve; display c;",
      [3, 3],
    ],
    [
      "solve_result",
      "option ipopt_options 'max_iter=0'; solve; option ipopt_options ''; let a := if solve_result in {'limit'} then solve_result_num; solve; if solve_result = 'solved' then { let a := 2; solve; }",
      [0, 400, 2],
    ],
    ["options from the index", "for {n in 0..1} { option ipopt_options ('max_iter=' & n); solve; }", [0, 1]],
    [
      "a fault that is never reached",
      "param p {1..1} := 2; solve; if x > 5 then let a := p[7]; else let a := p[1]; solve;",
      [1, 2],
    ],
  ])("%s", async (_, script, expected) => {
    const compiled = await run(BASE + script, { instances: 2 }, { select: (instance) => instance === 1 });
    expect(xs(compiled)).toEqual(expected);
    // A string that is assigned is enough to have the script interpreted.
    const worded = await run(
      `${BASE} param word symbolic; ${script} for {0..1} { let word := 'w'; if x < -99 then solve; }`,
    );
    expect(worded.problem.model.script.reshapes).toBeDefined();
    expect(xs(worded)).toEqual(expected);
  });

  test.each(["", "let word := 'w';"])("shift moves values, duals and multipliers %s", async (line) => {
    const { steps } = await run(`
      param word symbolic; var y {i in 1..3} >= i; var v {1..2, 1..3, 1..2};
      minimize f: sum {i in 1..3} (y[i]^2 + sum {q in 1..2} norm(v[q,i,*])^2);
      s.t. c {q in 1..2, i in 1..3}: v[q,i,*] = [i, 10 * q + i];
      solve; shift y; shift v, c along 2; ${line} option ipopt_options 'warm_start_init_point=yes max_iter=0'
        ' warm_start_bound_push=1e-9 warm_start_mult_bound_push=1e-9'; solve;`);
    const { variables, duals, lowerMultipliers } = steps[1];
    expect(rounded(variables)).toEqual([2, 3, 3, 2, 12, 3, 13, 3, 13, 2, 22, 3, 23, 3, 23]);
    expect(rounded(duals)).toEqual([4, 24, 6, 26, 6, 26, 4, 44, 6, 46, 6, 46]);
    expect(rounded(lowerMultipliers.slice(0, 3))).toEqual([4, 6, 6]);
  });
});

describe("a batch", () => {
  const DRAWS = `${BASE} param own default Uniform(0, 1); for {1..4} { let a := own + Normal(0, 1); solve; }`;

  test("draws anew at each pass, the same in any shard", async () => {
    const all = await run(DRAWS, { instances: 3, keep: ["own"] });
    const part = await run(DRAWS, { instances: 3 }, { select: (instance) => instance === 2 });
    expect(new Set(xs(all)).size).toBe(12);
    expect(all.problem.model.drawn.map(({ name }) => name)).toEqual(["own"]);
    expect(new Set(all.steps.map(({ values }) => values[0])).size).toBe(3);
    expect(xs(part)).toEqual(xs({ steps: all.steps.filter(({ instance }) => instance === 2) }));
  });

  test("slides a window along a long table, in the script and in the model", async () => {
    const model = `param path {t in 0..3000, j in 1..2} := t * j; param now default 0; param ahead {0..29};
      var x {0..29}; minimize f: sum {k in 0..29} (x[k] - ahead[k] - path[now + k, 2])^2;
      for {t in 1..3001 by 1000} { let now := t; let {k in 0..29} ahead[k] := path[t + k, 1]; solve; }`;
    const outcome = await run(model, { instances: 2 }, { select: (instance) => instance === 0 });
    expect(xs(outcome)).toEqual([3, 3003, 6003]);
    expect(outcome.result.message).toMatch("ahead[0] cannot be assigned");
  });

  test("takes first values from a table or a setting", async () => {
    const model = `${BASE} for {1..2} { solve; let a := 2 * a; }`;
    expect((await run(model, { table: "a\n3\n5\n" })).results.map(({ variables }) => variables[0])).toEqual([
      6, 10,
    ]);
    expect(xs(await run(model, { set: { a: 4 } }))).toEqual([4, 8]);
  });

  test("lets one instance finish while another is held", async () => {
    let release;
    const held = new Promise((resolve) => (release = resolve));
    const pace = ({ instance }) => (instance === 0 ? held : undefined);
    const order = [];
    for await (const event of solve(compile({ model: DRAWS, instances: 2 }), { backend, pace })) {
      if (event.kind !== "results") continue;
      order.push(...event.results.map(({ instance }) => instance));
      release();
    }
    expect(order).toEqual([1, 0]);
  });

  test("is shared with a GPU, and outlives it", async () => {
    const gpu = new GpuBackend(
      new ImitatedGpu({ tickMs: 1, residentSlots: 8, passesExam: true, breaks: { how: "lost", after: 10 } }),
    );
    const auto = openAutoBackend(openCpuBackend(), new GpuOnProbation(async () => gpu), true);
    const both = await run(DRAWS, { instances: 8 }, { backend: auto });
    auto.close();
    expect(new Set(both.steps.map((step) => step.backend))).toEqual(new Set(["gpu", "cpu"]));
    expect(xs(both).sort()).toEqual(xs(await run(DRAWS, { instances: 8 })).sort());
  });

  test("goes on from where it was when its back end fails", async () => {
    let answers = 0;
    async function* failing(job) {
      for await (const event of backend.solve(job)) {
        if (event.kind === "solutions" && ++answers === 3) throw new BackendError("lost");
        yield event;
      }
    }
    const broken = await run(DRAWS, {}, { backend: { ...backend, solve: failing } });
    expect(answers).toBe(5);
    expect(xs(broken)).toEqual(xs(await run(DRAWS)));
  });

  test.each([
    [
      "param n default 1; var y {1..n}; solve; let n := 2; solve;",
      "line 2, column 30: n changes between solves",
    ],
    ["s.t. c: x >= 2; solve; drop c; solve;", "drop between solves"],
    ["solve; s.t. cut: x >= 2; solve;", "cut is declared between solves"],
  ])("refuses a change of shape: %s", (script, message) => {
    expect(() => compile({ model: BASE + script, instances: 2 })).toThrow(message);
    expect(() => withBatch(compile({ model: BASE + script }), { instances: 2 })).toThrow("a lone instance");
  });
});

describe("a lone instance changes shape", () => {
  test("by cutting planes", async () => {
    const { result } = await run(`
      param n default 0; param at {1..n}; var x >= -3, <= 3; var top >= -100; minimize f: top;
      s.t. cut {k in 1..n}: top >= (at[k] - 1)^2 + 2 * (at[k] - 1) * (x - at[k]);
      repeat { let n := n + 1; let at[n] := x; solve; } until (x - 1)^2 - top < 1e-4;`);
    expect(result.variables[0]).toBeCloseTo(1, 1);
    expect(result.posed.reshaped.result.duals).toHaveLength(result.solves.length);
  });

  test.each([
    ["s.t. c: x >= 2; solve; drop c; solve; restore c; solve;", [2, 1, 2]],
    ["maximize g: -(x - 7)^2; solve; objective g; solve;", [1, 7]],
    ["solve; s.t. cut: x >= 2; solve;", [1, 2]],
    ["solve; update data; data; param a := 5; solve;", [1, 5]],
    ["solve; reset; var x; minimize g: (x - 9)^2; solve;", [1, 9]],
  ])("%s", async (script, expected) => expect(xs(await run(BASE + script))).toEqual(expected));
});

describe("a script that goes wrong", () => {
  test.each([
    ["solve; repeat { let a := a + 1; } until a < 0; solve;", "limit of 10,000,000 operations"],
    ["solve; let a := sqrt(-x); solve;", "line 2, column 8: a cannot be assigned"],
    ["param log {1..2}; for {t in 1..3} { solve; let log[t] := x; }", "after solve 3"],
    ["param b default 1, > 0; for {1..9} { solve; let b := b - 1; }", "b must be > 0"],
  ])("ends its instance: %s", async (script, message) => {
    expect((await run(BASE + script)).result).toMatchObject({
      status: "invalid-model",
      message: expect.stringContaining(message),
    });
  });

  test.each([
    ["repeat { solve; }", 10_000],
    ["for {1..1e12} solve;", 100_000],
  ])("meets the limit on solves: %s", async (script, most) => {
    const flight = new Flight(compile({ model: BASE + script }), 0);
    const { result: answer } = await run(BASE);
    while (flight.advance()) flight.accept(answer);
    expect(flight.solves.length).toBe(most);
    expect(flight.result().message).toMatch(`limit of ${most.toLocaleString("en")} solves`);
  });

  test("is refused at once for a mistyped option", () => {
    expect(() => compile({ model: `${BASE} solve; option ipopt_options 'toll=1'; solve;` })).toThrow(
      /line 2.*toll/,
    );
  });

  test("stops when it is told to", async () => {
    const stop = new AbortController();
    const pace = ({ step }) => void (step === 5 && stop.abort());
    const { steps, results } = await run(`${BASE} repeat { solve; }`, {}, { signal: stop.signal, pace });
    expect([steps.length, results.length]).toEqual([5, 0]);
  });
});

describe("a step", () => {
  test("takes a changed parameter, has its time, and can be traced again", async () => {
    const model = `${caseText("closed-loop.mod").replace("default 0.3", "default 0.3, >= -1, <= 1")}\n#@ view step (2 * dt)`;
    const parameters = (_, step) => (step === 10 ? { push: -0.3 } : undefined);
    const [plain, changed] = [await run(model), await run(model, {}, { parameters })];
    expect(changed.steps.findIndex(({ objective }, i) => objective !== plain.steps[i].objective)).toBe(10);
    const step = changed.steps[12];
    expect(step.time).toBeCloseTo(2.4, 12);
    const { compiled, instances, options } = problemAt(changed.problem, step);
    expect((await backend.trace(compiled, instances.at(0), options)).solution.variables).toEqual(
      step.variables,
    );
    expect(Math.max(...constraintValues(changed.problem, step).violations)).toBeLessThan(1e-8);
    await expect(run(model, {}, { parameters: () => ({ N: 3 }) })).rejects.toThrow(
      "N is no parameter that can change",
    );
  });
});

describe("printing", () => {
  const TABLE = `set S := {'a', 'b c'}; var y {s in S, j in 1..2} ; var z {S} >= 1;
    minimize f: sum {s in S} (z[s] * length(s) + sum {j in 1..2} (y[s,j] - j / 3)^2); solve;`;

  test.each([
    ["display S, f;", "set S := a 'b c';\n\nf = 4\n\n"],
    ["display z;", "z [*] :=\na      1\n'b c'  1\n;\n\n"],
    ["display z, z.rc;", ":      z  z.rc :=\na      1     1\n'b c'  1     3\n;\n\n"],
    [
      "display y;",
      "y [*,*]\n:             1         2 :=\na      0.333333  0.666667\n'b c'  0.333333  0.666667\n;\n\n",
    ],
    ["display _objname, _obj;", ":  _objname  _obj :=\n1         f     4\n;\n\n"],
    ["display {s in S: z[s].rc > 2} z[s];", "z[s] [*] :=\n'b c'  1\n;\n\n"],
    ["print {j in 1..2}: j, round(y['a',j], 2);", "1 0.33\n2 0.67\n"],
    ["printf {s in S} '%-4s|%5.1f|%03d\\n', s, z[s], 7;", "a   |  1.0|007\nb c |  1.0|007\n"],
    [
      "printf '%g ', {j in 1..2} (j, 1e-5 * j); printf '%.2e %.0f %+i%%', 1234.5, 2.5, 3;",
      "1 1e-05 2 2e-05 1.23e+03 2 +3%",
    ],
    [
      "param total := sum {s in S} z[s]; for {s in S} if z[s] > 0 then printf '%s %.3g;', solve_result, total;",
      "solved 2;solved 2;",
    ],
  ])("%s", async (commands, text) => expect(await printed(TABLE + commands)).toBe(text));

  test("goes on through a script, with each instance's own numbers", async () => {
    const model = `${BASE} param instance default 0; param r default Uniform(0, 1); param log {1..2}; print 'go';
      for {t in 1..2} { let a := t + instance + r; solve; let log[t] := x - r; printf '%d:%g ', t, x - r; } print {t in 1..2} round(log[t]);`;
    const { results } = await run(model, { instances: 3 }, { print: (instance) => instance === 2 });
    expect(results.map((result) => result.printed?.text)).toEqual([
      undefined,
      undefined,
      "go\n1:3 2:4 3 4\n",
    ]);
  });

  test("is there for any result later, also without a solve in the text", async () => {
    const { problem, results } = await run(`${BASE} display a, x;`, { table: "a\n3\n5\n" });
    expect(printoutOf(problem, results[1]).text).toBe("a = 5\nx = 5\n\n");
  });

  test("knows an instance's number where the model has no use for it", async () => {
    const { problem, results } = await run(
      `${BASE} param instance; param instances; print instance, instances;`,
      { instances: 3 },
    );
    expect(printoutOf(problem, results[1]).text).toBe("1 3\n");
  });

  test("only warns of what cannot be run after the last solve", async () => {
    const { problem, result } = await run(
      `${BASE} solve; shell 'ls'; for {i in 1..2} { table t; print i; } display y; print 1 / 0; let a := 9; print a;`,
    );
    expect([result.status, result.printed.text]).toEqual(["optimal", "9\n"]);
    expect([...problem.warnings, ...result.printed.warnings].map(({ message }) => message)).toEqual(
      ["shell is not", "table is not", "y is not declared", "1 / 0"].map((part) =>
        expect.stringContaining(part),
      ),
    );
  });
});

describe("other files", () => {
  const filesOf = (texts) => Object.entries(texts).map(([name, content]) => ({ name, content }));

  test("are read in their places", async () => {
    const files = filesOf({
      "m.mod":
        "param n; param y {1..n}; param w {1..n}; var x; minimize f: sum {i in 1..n} w[i] * (x - y[i])^2; end; rubbish",
      "numbers.txt": "2\n1, 1\n4, 2 # a comment\n9",
      "step.run": "solve; let y[1] := y[1] + 3;",
      "unused.dat": "",
    });
    const script =
      "model sub/m.mod # no semicolon\nread n, {i in 1..n} (y[i], w[i]) < numbers.txt; for {1..2} {\ninclude step.run\n} read n < 'numbers.txt'; print n;";
    const outcome = await run(script, { files });
    expect([xs(outcome), outcome.result.printed.text]).toEqual([[3, 4], "9\n"]);
    expect(outcome.problem.files.map(({ name }) => name)).toEqual(["sub/m.mod", "numbers.txt", "step.run"]);
  });

  test("are named in errors", () => {
    const refusal = (model, texts) => {
      try {
        compile({ model, name: "a.run", files: filesOf(texts) });
      } catch (error) {
        return error;
      }
    };
    expect(refusal("model m.mod; data m.dat;", { "m.mod": BASE })).toSatisfy(
      (error) => error instanceof MissingFileError && error.file === "m.dat",
    );
    expect(refusal("\n\nmodel m.mod;", { "m.mod": "var x;\nminimize f: y;" }).message).toMatch(
      "m.mod, line 2, column 13",
    );
    expect(refusal("include b;", { b: "include c;", c: "include b;" }).message).toMatch(
      "in a circle: b, c, b",
    );
  });

  test("may be missing after the last solve, and a member may be called include", () => {
    const { warnings } = compile({
      model: `set S; ${BASE} data; set S := include exclude; solve; include report.run;`,
    });
    expect(warnings).toMatchObject([{ message: expect.stringContaining("report.run is missing") }]);
  });
});

describe("kept values", () => {
  const MODEL = `param p {i in 1..2} := 10 * i; var y {i in 1..2, j in i..3}; var total = sum {i in 1..2} y[i,3];
    minimize f: sum {i in 1..2, j in i..3} (y[i,j] - p[i] - j)^2; s.t. c: y[1,1] = 0;`;

  test("have their natural shapes", async () => {
    const { problem, result } = await run(MODEL, { keep: ["y[*, 2..3]", "y", "total", "p[2]", "c"] });
    expect(problem.model.kept.map(({ shape }) => shape)).toEqual([[2, 2], [2, 3], [], [], []]);
    expect(problem.model.kept[1].entries.map(({ place }) => place)).toEqual([0, 1, 2, 4, 5]);
    expect(rounded(result.values)).toEqual([12, 13, 22, 23, 0, 12, 13, 22, 23, 36, 20, -22]);
  });

  test("are found by name in a .nl file", async () => {
    const { model, instances } = compile({ model: MODEL });
    const { nl, row, col } = writeNl(model, instances.at(0).parameters);
    expect(rounded((await run(nl, { row, col, keep: ["y[2,*]", "c"] })).result.values)).toEqual([
      22, 23, -22,
    ]);
  });

  test.each([
    ["totl", "did you mean total?"],
    ["y[1]", "takes 2 subscripts"],
    ["y[2,1]", "no such member"],
  ])("refuse %s", (name, message) => expect(() => compile({ model: MODEL, keep: [name] })).toThrow(message));
});

test("the manual's loop runs", async () => {
  const { result } = await run(blocksOf("scripts.md")[0].text);
  expect(result.solves.map(({ status }) => status)).toEqual(Array(20).fill("optimal"));
  expect(Math.abs(result.variables[0])).toBeLessThan(0.1);
});

test("fly.mod falls back on its last plan where a step fails", async () => {
  const model = readFileSync("public/examples/fly.mod", "utf8");
  const failing = model.replace(
    "  solve;",
    "  if initial[1] < 4.2 then option ipopt_options 'max_iter=0 bound_push=0.5 bound_frac=0.5'; solve;",
  );
  const { steps } = await run(failing, {
    instances: 1,
    set: { steps: 10, gusts: 0, wind: 0, load: 0 },
    keep: ["plan_u[0,*]", "u[1..3,*]"],
  });
  const first = steps.findIndex(({ status }) => status !== "optimal");
  expect(first).toBeGreaterThan(0);
  expect([0, 1, 2].flatMap((k) => [...steps[first + k].values.slice(0, 4)])).toEqual([
    ...steps[first - 1].values.slice(4),
  ]);
});
