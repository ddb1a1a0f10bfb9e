import { strToU8, zipSync } from "fflate";

const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/** An .xlsx file whose first sheet has these rows of XML. Style 1 is a date, and shared string 0 is "Köln". */
export function workbookOf(rows: string): Uint8Array {
  const sheet = (body: string): string => `<worksheet><sheetData>${body}</sheetData></worksheet>`;
  const parts = {
    "xl/workbook.xml": `<workbook xmlns:r="${RELATIONS}"><sheets><sheet name="Runs" sheetId="2" r:id="b"/><sheet name="Notes" sheetId="1" r:id="a"/></sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="${RELATIONS}/worksheet" Target="worksheets/sheet1.xml"/><Relationship Id="b" Type="${RELATIONS}/worksheet" Target="worksheets/sheet2.xml"/></Relationships>`,
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    "xl/sharedStrings.xml": "<sst><si><t>Köln</t></si></sst>",
    "xl/worksheets/sheet1.xml": sheet(""),
    "xl/worksheets/sheet2.xml": sheet(rows),
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)])));
}

/** Rows of XML from the second row on. A cell is a number, a text, or the XML that follows its address. */
export function sheetRows(rows: readonly (readonly (number | string)[])[]): string {
  const content = (value: number | string): string => {
    if (typeof value === "number") return `><v>${value}</v>`;
    return value.includes("<") ? value : ` t="inlineStr"><is><t>${value}</t></is>`;
  };
  const row = (cells: readonly (number | string)[], i: number): string[] =>
    cells.map((value, j) => `<c r="${String.fromCharCode(65 + j)}${i + 2}"${content(value)}</c>`);
  return rows.map((cells, i) => `<row r="${i + 2}">${row(cells, i).join("")}</row>`).join("");
}
