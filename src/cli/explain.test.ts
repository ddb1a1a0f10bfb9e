import { afterAll, expect, test } from "vitest";
import { Desk, ROOT } from "../testing/cli.ts";

const LOG = `${ROOT}src/testing/fixtures/logs/c-3.11.txt`;
const desk = new Desk();
afterAll(() => desk.remove());

test("--json prints a line for each solve, and nothing else", () => {
  const lines = desk.must(`webipm explain '${LOG}' --json`).trimEnd().split("\n");
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { solve: 0, status: "optimal", iterations: 11, branches: { restoration: 0, "inertia-correction": 3 } },
    { solve: 1, status: "infeasible", iterations: 28, branches: { restoration: 16, backtracking: 8 } },
  ]);
});

test("it explains what solve prints, from a pipe", () => {
  const printed = desk.must(`webipm solve '${ROOT}public/examples/lessons/watchdog.mod' | webipm explain -`);
  expect(printed).toMatch(/^Solve 1 of 1, from line 1: optimal\n.*watchdog \d[^]*steps on trust/);
});

test("what is no log is refused", () => {
  desk.write("runs.csv", "a,b\n1,2\n");
  const { status, stderr } = desk.run("webipm explain runs.csv");
  expect([status, stderr]).toEqual([2, expect.stringContaining("runs.csv is no log of IPOPT")]);
});
