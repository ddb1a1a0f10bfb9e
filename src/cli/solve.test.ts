import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { BRANCHES } from "../index.ts";
import { addSetting, parseShard, rangeOf, wholeNumber } from "./arguments.ts";
import { progressLine } from "./progress.ts";
import { Desk, ROOT } from "../testing/cli.ts";

const desk = new Desk();
const linesOf = (text) =>
  text
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));

beforeAll(() => {
  desk.write("folder.csv/kept", "");
  desk.write(
    "gain.mod",
    "param cap, >= 0; param w {1..2}; var x; maximize f: w[1] * x - w[2] * x^2; s.t. c: x <= cap;",
  );
  desk.write("gain.dat", "param cap := 1; param w := 1 8 2 1;");
});
afterAll(() => desk.remove());

describe("webipm solve", () => {
  test("prints JSON alone, in the model's own sense and names, and traces the iterates", () => {
    const { status, stdout, stderr } = desk.run(
      "cat gain.mod | webipm solve - --data gain.dat --set 'w[1]=6' --json --values --trace t.jsonl",
    );
    expect([status, stderr]).toEqual([0, ""]);
    const [line, ...others] = linesOf(stdout);
    expect(others).toEqual([]);
    expect(line).toMatchObject({
      instance: 0,
      status: "optimal",
      objective: expect.closeTo(5, 6),
      warnings: [],
    });
    expect([line.variables, line.duals]).toEqual([{ x: expect.closeTo(1, 6) }, { c: expect.closeTo(4, 6) }]);
    expect(Object.keys(line.branches)).toEqual(BRANCHES);

    const trace = linesOf(desk.read("t.jsonl"));
    expect(trace.map(({ iteration }) => iteration)).toEqual([...Array(line.iterations + 1).keys()]);
    expect(Object.keys(trace[0]).join(" ")).toBe(
      "iteration restoration step trials info mu x s y_c y_d z_L z_U v_L v_U",
    );
    expect(trace.at(-1).x).toEqual([line.variables.x]);
  });

  test("exits with 1 when one row fails, names it, and solves the others", () => {
    desk.write("caps.csv", "cap\n1\n-1\n2\n");
    const { status, stdout, stderr } = desk.run(
      "webipm solve gain.mod --data gain.dat --table caps.csv --slots 2 --batching solve --trace t.jsonl",
    );
    expect([status, stderr]).toEqual([1, ""]);
    expect(stdout).toMatch(
      /optimal +2\n +invalid-model +1\n[^]*instance 1, invalid-model: .*cap must be >= 0/,
    );
  });

  test.each([
    ["gain.mod", /gain.mod, line 1, column \d+: parameter .* has no value/],
    ["absent.mod", /cannot read absent.mod: no such file/],
    ["gain.mod --data gain.dat --out folder.csv --overwrite", /is a folder/],
    ["gain.mod --option tool=1", /did you mean tol\?/],
    ["gain.mod --instance 3", /Did you mean --instances\?/],
    ["gain.mod --backend gpu --lanes 48", /'48' is invalid. It must be a power of two from 1 to 256/],
    ["gain.mod --lanes 32", /--lanes is for --backend gpu/],
    ["gain.mod --data gain.dat --trace gain.mod", /would be overwritten/],
  ])("refuses %s with exit status 2 and one line", (words, cause) => {
    const { status, stdout, stderr } = desk.run(`webipm solve ${words} --json`);
    expect([status, stderr]).toEqual([2, expect.stringMatching(cause)]);
    expect(linesOf(stdout)).toMatchObject([
      { status: "invalid-model", message: expect.stringMatching(cause) },
    ]);
  });

  test("does not fall back from a GPU that is not there", () => {
    desk.write(
      "no-gpu.cjs",
      `require("node:module").register("./hooks.mjs", require("node:url").pathToFileURL(__filename));`,
    );
    desk.write(
      "hooks.mjs",
      `export const resolve = (name, at, next) => next(name === "webgpu" ? "absent" : name, at);`,
    );
    const outcome = desk.run(
      "NODE_OPTIONS='-r ./no-gpu.cjs' webipm solve gain.mod --data gain.dat --backend gpu --json",
    );
    expect(outcome).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(/npm install webgpu/),
    });
  });

  test("runs from a checkout through npm, with paths from where the user stands", () => {
    const { status, stdout } = desk.run(
      `npm --prefix '${ROOT}' run -s webipm -- solve gain.mod --data gain.dat --json`,
    );
    expect([status, linesOf(stdout)]).toMatchObject([0, [{ objective: expect.closeTo(7, 6) }]]);
  });

  test("ends quietly when its reader does", () => {
    const { stdout, stderr } = desk.run(
      "webipm solve gain.mod --data gain.dat --instances 1e6 --json | head -1",
    );
    expect([linesOf(stdout).length, stderr]).toEqual([1, ""]);
  });

  test.runIf(process.platform === "linux")("shows a bar on a terminal, and clears it for the summary", () => {
    const screen = desk.must(
      "TERM=xterm script -qec 'webipm solve gain.mod --data gain.dat --instances 50' /dev/null </dev/null",
    );
    expect(screen).toMatch(/░ 0\/50/);
    expect(screen).toContain("\r\x1b[K50 instances in");
  });
});

describe("the progress line", () => {
  const standing = { done: 600, total: 2000, resumed: 400, seconds: 20 };

  test("takes the time left from this run's pace", () => {
    expect(progressLine(standing, 80)).toBe(
      `${"█".repeat(9)}${"░".repeat(21)} 600/2,000  10/s  2 min 20 s left`,
    );
  });

  test("never wraps", () => {
    for (let columns = 1; columns < 100; columns++)
      expect(progressLine(standing, columns).length).toBeLessThan(columns);
  });
});

describe("arguments", () => {
  test("a setting splits at the first = outside its subscripts", () => {
    expect(addSetting("p['a=b', 2] = x=y", { q: "1" })).toEqual({ q: "1", "p['a=b', 2]": "x=y" });
    for (const text of ["a", "a=", "=1"]) expect(() => addSetting(text)).toThrow("name=value");
  });

  test.each(["", "1.5", "0x10", "3 4", "-1", "1e999"])("%j is no count", (text) => {
    expect(() => wholeNumber(1)(text)).toThrow("It must be");
  });

  test.each(["0/2", "3/2", "1", "1/0", "a/b"])("%j is no shard", (text) => {
    expect(() => parseShard(text)).toThrow("K from 1 to N");
  });

  test.each([
    [10, 3],
    [2, 5],
    [10_000_000, 997],
  ])("%i instances in %i shards have no gap or overlap", (instances, parts) => {
    const ranges = Array.from({ length: parts }, (_, i) => rangeOf({ part: i + 1, parts }, instances));
    expect([...ranges.map(({ first }) => first), instances]).toEqual([0, ...ranges.map(({ end }) => end)]);
    for (const { first, end } of ranges) expect(Math.abs(end - first - instances / parts)).toBeLessThan(1);
  });
});
