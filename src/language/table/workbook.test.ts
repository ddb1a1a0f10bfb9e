import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { sheetRows, workbookOf } from "../../testing/workbook.ts";
import { readTable } from "./read.ts";
import { readWorkbook } from "./workbook.ts";

const tableOf = async (rows) =>
  readTable(await readWorkbook(workbookOf(sheetRows(rows))), { parameters: ["a"] });

test("reads the first sheet's numbers, formulas, truths, texts and dates", async () => {
  const { columns } = await tableOf([
    ["a", "note"],
    [1.234, ' t="s"><v>0</v>'],
    ["><f>0.1+0.2</f><v>0.30000000000000004</v>", ' s="1"><v>45355</v>'],
    [' t="b"><v>1</v>', 'x; "y"'],
    ["1,5", 7],
  ]);
  expect([...columns[0].numbers()]).toEqual([1.234, 0.1 + 0.2, 1, 1.5]);
  expect([0, 1, 2, 3].map(columns[1].text)).toEqual(["Köln", "2024-03-04", 'x; "y"', "7"]);
});

test("names a bad cell by the sheet's own row", async () => {
  const { columns } = await tableOf([
    ["a", "note"],
    [1, "x"],
    [' t="e"><v>#DIV/0!</v>', "y"],
  ]);
  expect(() => columns[0].numbers()).toThrow(/a in row 4/);
});

test.each([
  ["a cut-off file", workbookOf("").subarray(0, 300), /book is no .xlsx workbook, or a damaged one/],
  ["another archive", zipSync({ "content.xml": new Uint8Array(1) }), /book is no .xlsx workbook/],
  ["a far cell", workbookOf('<row r="900000"><c r="XFD900000"><v>1</v></c></row>'), /limit of 5000000 cells/],
  ["a far row", workbookOf('<row r="90000000000"/>'), /limit of 1000000 rows/],
  ["a huge part", zipSync({ "a.xml": new Uint8Array(2 ** 26 + 1) }, { level: 0 }), /limit of 64 MB/],
])("refuses %s", async (_, bytes, message) => {
  await expect(readWorkbook(bytes, "book")).rejects.toThrow(message);
});
