import { describe, expect, test } from "vitest";
import { compile } from "../library/compile.ts";
import { openCpuBackend } from "../runtime/cpu/backend.ts";
import { solutionsOf } from "../testing/solver/jobs.ts";
import { CODES } from "../generated/layout.ts";
import { generateModelCode, GPU_BUDGET } from "./code/model-code.ts";
import { describeCompilation } from "./view.ts";

const shooting = (steps) => `param N := ${steps};
param h := 8 / N;
var u {0..N-1} >= -0.6, <= 0.6;
var s {k in 0..N, j in 1..2} =
  if k = 0 then (if j = 1 then 1 else 0)
  else if j = 1 then s[k-1,1] + h * s[k-1,2]
  else s[k-1,2] + h * (u[k-1] - sin(s[k-1,1]) - 0.1 * s[k-1,2]);
minimize effort: h * sum {k in 0..N-1} (s[k+1,1]^2 + s[k+1,2]^2 + u[k]^2);`;

/** A planar arm whose links are turned by products of rotations. */
const ARM = `var q {1..8} := 0.1;
var r {j in 0..8, i in 1..2} = if j = 0 then 2 - i
  else if i = 1 then r[j-1,1] * cos(q[j]) - r[j-1,2] * sin(q[j])
  else r[j-1,1] * sin(q[j]) + r[j-1,2] * cos(q[j]);
minimize bend: sum {j in 1..8} q[j]^2;
s.t. reach {i in 1..2}: sum {j in 1..8} r[j,i] = 4;
s.t. level: r[7,2] >= -1;
s.t. straight: q[1] = q[2];`;

const noteOn = (wgsl, line) =>
  wgsl
    .filter(({ text, spans }) => text.startsWith("//") && spans[0]?.line === line)
    .map(({ text }) => text.slice(3))
    .join(" ");
const compiledOf = (model) => compile({ model }).compiled;

describe("shared expressions", () => {
  test("single shooting takes IPOPT's iterations to IPOPT's cost", async () => {
    const [solution] = await solutionsOf(openCpuBackend, compile({ model: shooting(100) }));
    expect(solution).toMatchObject({ status: "optimal", iterations: 10 });
    expect(solution.objective).toBeCloseTo(1.8599570468, 9);
  });

  test("a chain of them takes a fixed number of products and cells for each entry of its Hessian", () => {
    for (const steps of [20, 200]) {
      const { chain, ends, hessianEntries } = compiledOf(shooting(steps)).functions;
      expect(hessianEntries).toBe((steps * (steps - 1)) / 2);
      expect(chain.work / hessianEntries).toBeLessThan(15);
      expect(ends.chain / hessianEntries).toBeLessThan(4);
    }
  });

  test("each sine and cosine in the layers is worked out once for all derivatives", () => {
    const { table } = generateModelCode(compiledOf(ARM).functions, GPU_BUDGET).tape;
    const operations = [];
    for (let level = table[0] + 1; level < table[table[0]]; level += 2)
      for (let step = table[level + 1]; step < table[level + 2]; step += 2)
        operations.push(table[table[step + 1]]);
    expect(operations.filter((code) => code === CODES.TAPE_SIN || code === CODES.TAPE_COS)).toHaveLength(16);
  });

  test("small terms are not cut, whatever they share", () => {
    const model = "var x {1..3}; var t = x[1]^2 + x[2]^2; s.t. c {i in 1..3}: t * x[i] <= 1;";
    expect(compiledOf(model).functions.cuts).toEqual([]);
  });
});

describe("what a user is told", () => {
  test("the layers, with their lines, and why a constraint has no code", () => {
    const { layers, wgsl, workload } = describeCompilation(compiledOf(ARM));
    expect(layers.length).toBeGreaterThan(6);
    expect(new Set(layers.flatMap(({ spans }) => spans.map(({ line }) => line)))).toEqual(new Set([3, 4]));
    expect(workload.interpreted).toBeLessThan(workload.summed);
    expect(noteOn(wgsl, 7)).toMatch(/level is a sum of shared expressions/);
    expect(noteOn(wgsl, 8)).toMatch(/straight is linear/);
  });

  test("the line that makes a model dense, or too dense", () => {
    const model = (size) =>
      `var x {1..${size}};\ns.t. c: x[1]^2 <= 1;\nminimize f: (sum {i in 1..${size}} x[i])^2;`;
    expect(compile({ model: model(50) }).warnings).toEqual([]);
    expect(compile({ model: model(250) }).warnings).toMatchObject([
      { message: expect.stringMatching(/dense/), span: { line: 3 } },
    ]);
    for (const size of [2000, 50_000])
      expect(() => compile({ model: model(size) })).toThrow(/^line 3, .*too large/);
  });

  test("the line that is most of a mostly interpreted model", () => {
    const { warnings, compiled } = compile({
      model: `var x {1..200};
        s.t. a {i in 1..199}: x[i] * x[i+1] <= 5;
        s.t. b {i in 1..198}: tanh(x[i]^x[i+1] * cos(x[i+2]))^1.5 * exp(sin(x[i])) <= 3;`,
    });
    expect(warnings).toHaveLength(1);
    expect(warnings[0].message).toMatch(/^a GPU interprets \d\d% /);
    expect(warnings[0].span.line).toBe(3);
    expect(noteOn(describeCompilation(compiled).wgsl, 3)).toMatch(/b has a term that is too long/);
  });
});
