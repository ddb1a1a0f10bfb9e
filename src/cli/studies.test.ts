import { cpSync, readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { readNpz } from "../language/table/npz.ts";
import { Desk } from "../testing/cli.ts";

const desk = new Desk();
const FIXTURES = new URL("../testing/fixtures/", import.meta.url);
const webipm = (words) => desk.run(`webipm ${words}`);
const solve = (words) => webipm(`solve m.mod --workers 1 ${words}`);
const lines = ({ stdout }) =>
  stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line))
    .sort((a, b) => a.instance - b.instance);
const arrays = (name) =>
  Object.fromEntries(
    [...readNpz(readFileSync(desk.path(name)))].map(([key, { shape, items }]) => [
      key,
      { shape, items: [...items] },
    ]),
  );
const near = (values) => values.map((value) => expect.closeTo(value, 5));

beforeAll(() => cpSync(new URL("datasets-1", FIXTURES), desk.folder, { recursive: true }));
afterAll(() => desk.remove());

test("a sweep with sensitivities, in JSON and in a .npz file that is a table again", () => {
  const words = "--sweep a=0.5:3:2 --sweep 'b[1]=0:1:2' --sensitivity a --keep x";
  const found = lines(solve(`${words} --json --out sweep.npz`));
  expect(found[1]).toMatchObject({
    parameters: { a: 0.5, "b[1]": 1 },
    values: { x: expect.closeTo(0.5) },
    sensitivities: { a: { objective: expect.closeTo(0), x: expect.closeTo(1) } },
  });
  expect(arrays("sweep.npz")).toMatchObject({
    parameters: { items: [0.5, 0, 0.5, 1, 3, 0, 3, 1] },
    sensitivities: { shape: [4, 1, 2], items: near([0, 1, 0, 1, 2, 0, 2, 0]) },
    sensitivity_output_names: { items: ["objective", "x"] },
    sensitivity_flag: { items: ["", "", "", ""] },
  });
  expect(lines(solve("--table sweep.npz --json")).map(({ objective }) => objective)).toEqual(
    near(found.map(({ objective }) => objective)),
  );
  expect(solve("--sweep a=1:2").stderr).toMatch(/FROM:TO:COUNT/);
});

test("NumPy's own files are tables, whatever their types, order and compression", () => {
  cpSync(new URL("table.npz", FIXTURES), desk.path("table.npz"));
  expect(
    lines(solve("--table table.npz --json")).map(({ parameters, columns }) => ({
      ...parameters,
      ...columns,
    })),
  ).toEqual([
    { a: 1, "b[0]": 0.5, "b[1]": 1.5, label: 'é, "one"' },
    { a: 3, "b[0]": 2.5, "b[1]": 3.5, label: "two" },
  ]);
});

test.each(["csv", "jsonl", "npz"])(
  "a .%s file warm-starts its instances, bound multipliers too",
  (format) => {
    const cold = lines(solve(`--sweep a=3:4:2 --json --values --out cold.${format}`));
    expect(cold[0].upper_multipliers).toEqual({ x: expect.closeTo(-2) });
    const warm = lines(solve(`--sweep a=3:4:2 --json --start cold.${format} --option max_iter=0 --values`));
    expect(warm.map((line) => line.upper_multipliers.x)).toEqual(near([-2, -4]));
    expect(warm.map((line) => line.variables.y)).toEqual(near(cold.map((line) => line.variables.y)));
  },
);

test("the summary of many starts counts problems and optima", () => {
  desk.write("wells.mod", "var x >= -2, <= 2, := 1; minimize f: (x^2 - 1)^2 + x / 4;");
  const { stdout } = webipm("solve wells.mod --instances 3 --starts 8 --workers 1");
  expect(stdout).toMatch(
    /^3 instances[^]*optimal +3\n +starts +24 of 24 solved\n +distinct optima +2 to 2[^]*objective +-0\.25/,
  );
});

// These were written by the release before bound multipliers: shard 1 whole, and shard 2 stopped after one instance.
test.each(["csv", "jsonl", "npz"])("older .%s shards resume, and merge with a new one", (format) => {
  for (const part of [1, 2, 3])
    expect(solve(`--table t.csv --shard ${part}/3 --out old-${part}.${format}`).status).toBe(0);
  expect(webipm(`merge old-?.${format} --out merged.${format}`).status).toBe(0);
  if (format === "npz") {
    const merged = arrays("merged.npz");
    expect(Object.keys(merged)).toEqual(Object.keys(arrays("old-1.npz")));
    expect(merged.variables.items.filter((_, i) => i % 2 === 0)).toEqual(
      near([0.5, 1, 1.5, 2, 2, 2]).with(3, expect.closeTo(2, 3)),
    );
  } else {
    expect(desk.read(`old-3.${format}`)).toMatch(/upper_multiplier/);
    const rows = desk.read(`merged.${format}`).trim().split("\n").slice(-6);
    expect(rows.map((row) => /(,|"format_version":)1\}?$/.test(row))).toEqual(Array(6).fill(true));
  }
});
