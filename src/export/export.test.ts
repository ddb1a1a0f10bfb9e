import { unzipSync } from "fflate";
import fc from "fast-check";
import Papa from "papaparse";
import { beforeAll, describe, expect, test } from "vitest";
import { compile, openCpuBackend, solveAll } from "../index.ts";
import { textCell } from "./csv.ts";
import { exportResults } from "./index.ts";
import { decodeHeader, HEADER_BYTES } from "./npy.ts";
import { distinct } from "./sheet.ts";

const problem = compile({
  model: `param a, >= 0; param noise default Uniform(10, 11);
    var x {1..2}; minimize f: (x[1] - a)^2 + (x[2] - noise)^2; s.t. cap: x[1] <= 1;`,
  table: 'a,status,__proto__\n3,=1+1,"x,""y"""\n-1,-2.5,😀\n',
});
let results;
beforeAll(async () => void (results = (await solveAll(problem, { backend: openCpuBackend() })).reverse()));

const textOf = async (format, settings?) => (await exportResults(problem, results, format, settings)).text();

describe("CSV", () => {
  test("has a row for each instance in order, with every digit", async () => {
    const [first, second] = Papa.parse((await textOf("csv")).trim(), { header: true }).data;
    expect(first).toMatchObject({ instance: "0", status: "optimal", a: "3", "status.1": "'=1+1" });
    expect(Number(first["x[1]"])).toBe(results[1].variables[0]);
    expect(Number(first["cap.dual"])).toBeCloseTo(-4, 6);
    expect(second).toMatchObject({ status: "invalid-model", objective: "", "status.1": "-2.5" });
  });

  test.each(["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1", "\r=1", "＝1", "a;=1", "-inf"])(
    "disarms %j",
    (text) => {
      expect(textCell(text)).toMatch(/'\s*[=+\-@＝]/);
    },
  );

  test("holds no formula, whatever a spreadsheet takes for the separator", () => {
    const texts = fc.string({ unit: fc.constantFrom(...'=+@a1 ,;"\t\r\n\0') });
    fc.assert(
      fc.property(texts, fc.constantFrom(",", ";", "\t"), (text, delimiter) => {
        const cells = Papa.parse(`0,${textCell(text)},0`, { delimiter, newline: "\n" }).data.flat();
        expect(cells.filter((cell) => /^\s*[=@]|^\s*\+.*a/.test(cell))).toEqual([]);
      }),
      { seed: 1, numRuns: 2000 },
    );
  });

  test("tells equal names apart", () => {
    expect(distinct(["a", "a.1", "a", "a", "a.1"])).toEqual(["a", "a.1", "a.2", "a.3", "a.1.1"]);
  });
});

describe("JSON lines", () => {
  test("carry the table's text as it is, and the values that were drawn", async () => {
    const first = JSON.parse((await textOf("jsonl")).split("\n")[0]);
    expect(Object.values(first.columns)).toEqual(["=1+1", 'x,"y"']);
    expect(first.parameters).toEqual({ a: 3, noise: expect.closeTo(first.variables["x[2]"], 6) });
    expect(first.warnings).toEqual([expect.stringMatching(/carried through/)]);
  });

  test("can leave the values out", async () => {
    expect(await textOf("jsonl", { values: false })).not.toMatch(/"variables"|"duals"/);
  });
});

test(".npz holds arrays with a row for each instance", async () => {
  const files = unzipSync(new Uint8Array(await (await exportResults(problem, results, "npz")).arrayBuffer()));
  const items = (name) => files[`${name}.npy`].slice(HEADER_BYTES).buffer;
  expect(decodeHeader(files["variables.npy"])).toEqual({ type: "<f8", shape: [2, 2] });
  expect(new Float64Array(items("variables")).slice(0, 2)).toEqual(results[1].variables);
  expect(decodeHeader(files["columns.npy"])).toEqual({ type: "<U5", shape: [2, 2] });
  expect(String.fromCodePoint(...new Uint32Array(items("columns")))).toBe('=1+1\0x,"y"-2.5\0😀\0\0\0\0');
  expect([...new Int32Array(items("note_instances"))]).toEqual([1]);
});

test("marks a CSV file as UTF-8 when asked", async () => {
  const firstByte = async (byteOrderMark) =>
    new Uint8Array(await (await exportResults(problem, results, "csv", { byteOrderMark })).arrayBuffer())[0];
  expect([await firstByte(true), await firstByte(false)]).toEqual([0xef, "i".charCodeAt(0)]);
});

test("refuses an unknown format, and results of another shape", async () => {
  await expect(textOf("xlsx")).rejects.toThrow('one of csv, jsonl, npz, not "xlsx"');
  const other = (instances) => compile({ model: "var x; minimize f: x^2;", instances });
  await expect(exportResults(other(1), results, "csv")).rejects.toThrow("this one has 1 instance");
  await expect(exportResults(other(2), results, "npz")).rejects.toThrow("2 variables and 1 constraint, and");
});

test("refuses the results of a problem of the same shape, but takes those of one compiled anew", async () => {
  const of = (cap, reach = 2) =>
    compile({
      model: `param reach, >= 0, <= 9; var x; maximize f: reach * x; s.t. c: x <= ${cap};`,
      set: { reach },
    });
  const ours = await solveAll(of(1), { backend: openCpuBackend() });
  expect(await (await exportResults(of(1), ours, "csv")).text()).toContain("\n0,optimal,2");
  for (const other of [of(5), of(1, 3)])
    await expect(exportResults(other, ours, "csv")).rejects.toThrow("instance 0 is from another problem");
});
