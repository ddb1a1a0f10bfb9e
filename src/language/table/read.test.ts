import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../model/source.ts";
import { readTable } from "./read.ts";

const parameters = ["start_x", "speed", "a", "n", "N"];

function read(input) {
  const table = readTable(input, { file: "t.csv", parameters });
  const texts = (column) => Array.from({ length: table.rows }, (_, row) => column.text(row));
  return Object.fromEntries(
    table.columns.map((column) =>
      column.parameter ? [column.parameter, [...column.numbers()]] : [column.heading, texts(column)],
    ),
  );
}

const CLEAN = "start_x,speed\n-1.5,1200.25\n0.002,3\n";
const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => new Uint8Array(Uint32Array.from(text, (letter) => letter.codePointAt(0)).buffer);

describe("gives the clean file's result", () => {
  test.each(
    Object.entries({
      "a byte-order mark": Buffer.from(`\ufeff${CLEAN}`),
      "UTF-16 with tabs": utf16(`\ufeff${CLEAN.replaceAll(",", "\t")}`),
      "big-endian UTF-16 with no mark": utf16(CLEAN).swap16(),
      "UTF-32": utf32(`\ufeff${CLEAN}`),
      "a Windows-1252 dash": Buffer.from(CLEAN.replace("-", "\x96"), "latin1"),
      "carriage returns": CLEAN.replaceAll("\n", "\r"),
      "semicolons and decimal commas": "start_x;speed\r\n-1,5;1.200,25\r\n2,000E-03;3\r\n",
      "quoted decimal commas": 'start_x,speed\n"-1,5","1 200,25"\n"0,002",3\n',
      "thousands separators": 'start_x,speed\n-1.5,"1,200.25"\n2d-3,3\n',
      "a sep line": "sep=|\nstart_x|speed\n-1.5|1200.25\n.002|3.",
      "a title": `Runs by speed, 2024\n,\n${CLEAN}`,
      "a title that is a parameter": `speed\n${CLEAN}`,
      "empty rows and columns": ",start_x,speed,\n\n,-1.5,1200.25,\n,,,\n,0.002,3,\n \n",
      "an index column": ",start_x,speed\n0,-1.5,1200.25\n1,0.002,3\n",
      "R's row numbers": '"start_x" "speed"\n"1" -1.5 1200.25\n"2" 0.002 3\n'.replaceAll(" ", "\t"),
      "NumPy's savetxt": "# start_x speed\n-1.5e+00 1.20025e+03\n2e-03 3e+00\n",
      "aligned columns": "  start_x    speed\n  -1.5    1200.25\n   0.002     3\n",
      "case and spaces": " Start X , SPEED\n\u22121.5\u00a0, 1200.25\n+0.002,\u200b3\n",
      "numbers kept as text": `start_x,speed\n'-1.5,="1200.25"\n0.002,3\n`,
      "joined files": "start_x,speed\n-1.5,1200.25\n# second run\nstart_x,speed\n0.002,3\n",
      Markdown: "| start_x | speed |\n|---|---|\n| -1.5 | 1200.25 |\n| 0.002 | 3 |\n",
    }),
  )("with %s", (_, input) => {
    expect(read(input)).toEqual({ start_x: [-1.5, 0.002], speed: [1200.25, 3] });
  });
});

test("reads decimal commas in a table of one column", () => {
  expect(read("speed\n1,5\n2,125\n")).toEqual({ speed: [1.5, 2.125] });
});

test("reads an ambiguous cell by the mark that the others prove", () => {
  expect(read("a;speed\n1.234;0,5\n").a).toEqual([1234]);
  expect(read("a;speed\n1.234;0.5\n").a).toEqual([1.234]);
  expect(read("a,speed\n1.234,5\n").a).toEqual([1.234]);
});

test("carries other columns as text", () => {
  expect(read('id,a,note\n#1,1,"x, ""y""\nz"\n007,2,=1+1\n')).toEqual({
    id: ["#1", "007"],
    a: [1, 2],
    note: ['x, "y"\nz', "=1+1"],
  });
});

test("keeps an unnamed first column that holds labels", () => {
  expect(read(",a\nnorth,1\n")).toEqual({ "column 1": ["north"], a: [1] });
});

test.each([
  ['"a","speed"\n"1",330,1\n"2",850,2\n', {}],
  ['"a" "speed"\n"7" 330 1\n"3" 850 2\n', {}],
  ['"a";"speed"\n"Mazda RX4";330;1\n"Fiat";850;2\n', { "column 1": ["Mazda RX4", "Fiat"] }],
  ["a,speed\nsoda,330,1\nsoup,850,2\n", { "column 1": ["soda", "soup"] }],
])("takes R's row names for an index in %j", (input, names) => {
  expect(read(input)).toEqual({ a: [330, 850], speed: [1, 2], ...names });
  expect(read('"a"\n"1",330\n"2",850\n')).toEqual({ a: [330, 850] });
});

test.each([
  ["note,a\nx,1\ny,5\nTotal:,6\n", /^the last row looks like a total, as it says "Total:"/],
  ["note;a\nx;1,5\nSumme;1,5\ny;5\n", /^row 3 looks like a total/],
  ["a;speed\n1,5;2\n2,25;7\n3,75;9\n", /^the last row .* the sum/],
  ["note,a,speed\nx,1,3\ny,5,4\n,6,1\n", /^the last row .* the sum/],
  ["note,a\nx,1\ny,5\nAverage,3\n", /their mean/],
  ["a\n1\n2\n3\n", /^$/],
  ["a,speed\n0,1\n0,2\n0,4\n0,8\n", /^$/],
  ["note,a\ntotal,1\ntotal,5\nmean,9\n", /^$/],
])("looks for a total in %j", (input, message) => {
  expect(readTable(input, { parameters }).total?.message ?? "").toMatch(message);
});

test("matches subscripts, quoted or not, and tells n from N", () => {
  expect(read('a[1,2],"A[2, 1]",n,N\n1,2,3,4\n')).toEqual({ "a[1,2]": [1], "a[2,1]": [2], n: [3], N: [4] });
});

test.each([
  ["a;speed\n1.234;5\n", /line 2, column 1: a in row 2 is "1.234", which could be 1.234 or 1234/],
  ['a,speed\n1,"1,234"\n', /line 2, column 2: .*could be 1234 or 1.234/],
  ["a,speed\n1,5,2,5\n", /line 2, column 3: row 2 has 4 cells.*decimal comma/],
  ["a,speed\n1,2\n\n3,\n", /line 4, column 2: speed in row 4 is empty/],
  ["a,speed\n#DIV/0!,#N/A\n", /line 2, column 1: .*#DIV\/0!/],
  ["a\n10³\n", /not a plain number/],
  ["a\n50%\n", /not a plain number/],
  ['note,a\n"two\nlines",1\nx,one\n', /line 4, column 2: a in row 3/],
  ['a,note\n1,"open\n2,b\n', /line 2, column 2: a quotation mark/],
  ["speed,a,Speed ,speed\n1,2,3,4\n", /columns 1 and 4 both set speed/],
  ["a,speed\n1,5,2\n2,5,3\n", /row 2 has 3 cells.*decimal comma/],
  ["a,speed\n1,2\nTotal,2\n", /a in row 3 is "Total".*if that row is a total, remove it/],
  ["1,2\n3,4\n", /no header/],
  ["a,speed\n", /no rows/],
  ["\n\n", /t.csv is empty/],
  ["PK\x03\x04....", /workbook/],
  ['[{"a": 1}]', /JSON/],
  [`a\n${"1\n".repeat(1_000_001)}`, /limit of 1000000 rows/],
  [`a,speed\n${`1${",".repeat(999)}\n`.repeat(6000)}`, /limit of 5000000 cells/],
])("refuses bad table %#", (input, message) => {
  expect(() => read(input)).toThrow(message);
});

test("reads back any numbers under any delimiter and decimal mark", () => {
  const rows = fc.array(fc.tuple(fc.double({ noNaN: true }), fc.double({ noNaN: true })), { maxLength: 6 });
  const style = fc.constantFrom([",", "."], [";", ","], ["\t", ","], ["\t", "."], [";", "."]);
  fc.assert(
    fc.property(rows, style, (random, [delimiter, mark]) => {
      const values = [[0.5, 1], ...random].map((row) => row.map((value) => value + 0));
      const lines = [["a", "speed"], ...values].map((row) => row.map((cell) => `${cell}`.replace(".", mark)));
      expect(read(lines.map((cells) => cells.join(delimiter)).join("\n"))).toEqual({
        a: values.map(([a]) => a),
        speed: values.map(([, speed]) => speed),
      });
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("a damaged table is read or refused, and never crashes", () => {
  const edit = fc.tuple(fc.nat(60), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",;\n\t[].#'))));
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 6 }), fc.nat(70), (edits, length) => {
      const bytes = Buffer.from('sep=;\nTitle\nstart_x;a[1,2];note\n-1,5;2;"a;b"\n3e2;4;c\n');
      for (const [at, byte] of edits) bytes[at] = byte;
      try {
        read(bytes.subarray(0, length));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toContain("t.csv");
      }
    }),
    { seed: 2, numRuns: 1500 },
  );
});
