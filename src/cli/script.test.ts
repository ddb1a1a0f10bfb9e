/** Scripts, printing, other files and kept values, through the command line. */
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { Desk, ROOT } from "../testing/cli.ts";

const desk = new Desk();
cpSync(`${ROOT}src/testing/cases`, desk.folder, { recursive: true });
afterAll(() => desk.remove());

const run = (words) => desk.run(`webipm solve ${words} --workers 1`);

test.each([
  ["closed-loop.mod", 0.0112203742, 20],
  ["repeat-loop.mod", 1.01, 3],
  ["second-solve.mod", 16, 2],
  ["display-results.mod", 4, undefined],
  ["run-file/fit.run", 14, undefined],
  ["include-in-data/fit.mod", 14, undefined],
  ["data-after-solve.mod", 7, undefined],
])("%s gives AMPL's answer, in one line", (file, objective, solves) => {
  const line = JSON.parse(run(`${file} --json`).stdout);
  expect(line).toMatchObject({ status: "optimal", warnings: [] });
  expect(Math.abs(line.objective - objective)).toBeLessThan(1e-6 * Math.max(1, objective));
  expect(line.solves?.length).toBe(solves);
});

test("a lone instance prints", () => {
  expect(run("display-results.mod").stdout).toContain("\narea = 4\nfence.dual = 1\n");
  expect(run("second-solve.mod").stdout).toMatch(/solve 2: optimal.*\nf = 16\n/);
});

test("only the model's folder is read, and nothing that is read is overwritten", () => {
  desk.write("inner/up.run", "model ../second-solve.mod;");
  desk.write("inner/linked.run", "model link.mod;");
  symlinkSync(desk.path("second-solve.mod"), desk.path("inner/link.mod"));
  for (const file of ["up", "linked"])
    expect(run(`inner/${file}.run`).stderr).toMatch("lies outside the folder");
  expect(run("run-file/fit.run --trace run-file/fit.dat").stderr).toMatch("would be overwritten");
});

test("shards of scripts that solve unequally often merge into the whole batch's arrays", () => {
  desk.write(
    "steps.mod",
    `param instance default 0; param at default 0; var x {1..2};
    minimize f: sum {j in 1..2} (x[j] - j * at)^2;
    for {t in 0..instance} { let at := t + 1; solve; }`,
  );
  const words = "steps.mod --instances 3 --keep x";
  for (const flags of ["--out all.npz", "--shard 1/2 --out a.npz", "--shard 2/2 --out b.npz"])
    run(`${words} ${flags}`);
  expect(desk.run("webipm merge a.npz b.npz --out both.npz").status).toBe(0);
  const bytes = readFileSync(desk.path("all.npz"));
  expect(readFileSync(desk.path("both.npz")).equals(bytes)).toBe(true);
  const start = bytes.indexOf("\n", bytes.indexOf("'shape': (3, 3, 2)")) + 1;
  const x = Array.from({ length: 18 }, (_, i) => Math.round(bytes.readDoubleLE(start + 8 * i)));
  expect(x).toEqual([1, 2, NaN, NaN, NaN, NaN, 1, 2, 2, 4, NaN, NaN, 1, 2, 2, 4, 3, 6]);
  expect(run(`${words} --keep f --out all.npz`).stderr).toMatch("another choice of --keep");
});

test("a script that changes the model's shape reports its last", () => {
  desk.write(
    "grow.mod",
    "param n default 1; var x {1..n}; minimize f: sum {i in 1..n} (x[i] - i)^2; solve; let n := 2; solve;",
  );
  const { stdout } = run("grow.mod --json --values --out grow.jsonl");
  expect(JSON.parse(stdout).variables).toEqual({ "x[1]": 1, "x[2]": 2 });
  expect(desk.read("grow.jsonl")).toBe(stdout);
});
