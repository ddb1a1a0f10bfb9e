import { InputError, type Diagnostic, type Span } from "../../model/source.ts";
import { decodeText, detectEncoding, quote } from "../text.ts";
import { cellSpan, cleanCell, refuseFile, type Row } from "./cells.ts";
import { TABLE_LIMITS } from "./limits.ts";
import { createMatcher, type Match } from "./names.ts";
import { isNumber, provenMarks, readings, type DecimalMark } from "./numbers.ts";
import { splitTable, type Grid } from "./split.ts";
import { findTotal, isLabelledTotal } from "./totals.ts";

export interface Column {
  readonly heading: string;
  /** Of the heading. Its `column` counts cells. */
  readonly span: Span;
  /** The parameter that the heading names, in the model's spelling. */
  readonly parameter?: string;
  text(row: number): string;
  /** Throws an `InputError` for the first cell that is no number, or could be two. */
  numbers(): Float64Array;
}

export interface Table {
  readonly rows: number;
  readonly columns: readonly Column[];
  /** The file is in some legacy code page, so letters outside ASCII may be wrong. */
  readonly encodingGuessed: boolean;
  /** About a row that seems to sum up the others. */
  readonly total?: Diagnostic;
}

export interface TableSettings {
  readonly file?: string;
  /** The model's declared parameters, by which the header and its delimiter are recognised. */
  readonly parameters?: readonly string[];
}

/** Reads a table of instances in any of the ways that spreadsheets and scripts save one. */
export function readTable(input: Uint8Array | string, { file, parameters = [] }: TableSettings = {}): Table {
  const match = createMatcher(parameters);
  const grid = splitTable(tableText(input, file), (heading) => match(heading).names.length > 0, file);
  if (grid.header.cells.length > TABLE_LIMITS.columns) {
    refuseFile(file, `has more than the limit of ${TABLE_LIMITS.columns} columns`);
  }
  if (grid.header.cells.every((cell) => isNumber(cell) || cleanCell(cell) === "")) {
    const reason = "the table has no header: its first row must name the parameters";
    throw new InputError(reason, cellSpan(file, grid.header, 0));
  }
  const written = nameColumns(grid.header, grid.header.cells.map(match), file);
  const rows = dataRows(grid, written);
  if (rows.length === 0) refuseFile(file, "has a header but no rows");
  if (rows.length > TABLE_LIMITS.rows)
    refuseFile(file, `has more than the limit of ${TABLE_LIMITS.rows} rows`);
  const [header, names] = hasRowNames(grid, rows, written)
    ? [{ ...grid.header, cells: ["", ...grid.header.cells] }, [undefined, ...written]]
    : [grid.header, written];
  checkWidths(header, rows, grid.delimiter, file);

  let mark: { value?: DecimalMark } | undefined;
  const decimalMark = (): DecimalMark | undefined => (mark ??= { value: findMark(grid, rows, names) }).value;
  const columns = header.cells.flatMap((cell, index): Column[] => {
    const text = (row: number): string => rows[row].cells[index]?.trim() ?? "";
    const unnamed = /^(Unnamed: \d+)?$/.test(cleanCell(cell));
    const dispensable = index === 0 ? /^\d*$/ : /^$/;
    if (unnamed && rows.every((_, row) => dispensable.test(text(row)))) return [];
    const heading = unnamed ? `column ${index + 1}` : cleanCell(cell);
    const numbers = (): Float64Array =>
      Float64Array.from(rows, (row) => readNumber(row, index, heading, decimalMark, file));
    return [{ heading, span: cellSpan(file, header, index), parameter: names[index], text, numbers }];
  });
  const encodingGuessed = typeof input !== "string" && detectEncoding(input) === "windows-1252";
  const setting = [...names.keys()].filter((index) => names[index] !== undefined);
  return { rows: rows.length, columns, encodingGuessed, total: findTotal(rows, setting, file) };
}

type Names = readonly (string | undefined)[];

function tableText(input: Uint8Array | string, file?: string): string {
  if (input.length > TABLE_LIMITS.bytes) {
    refuseFile(file, `is larger than the limit of ${TABLE_LIMITS.bytes >> 20} MB`);
  }
  const text = decodeText(input);
  if (text.startsWith("PK\x03\x04"))
    refuseFile(
      file,
      "is a workbook or an archive; give the text of `await readWorkbook(bytes)` in its place",
    );
  if (text.startsWith("ÐÏ\x11à"))
    refuseFile(file, "is an .xls workbook, or one with a password; save the sheet as .xlsx or CSV");
  if (text.includes("\0")) refuseFile(file, "is not text; save it as CSV");
  if (/^\s*[[{<]\s*["{?!a-z]/.test(text.slice(0, 200)) && /[\]}>]$/.test(text.trimEnd())) {
    refuseFile(file, "looks like JSON or XML; save it as CSV");
  }
  return text;
}

/** A heading in the model's own spelling wins over one that differs from it in case or spacing. */
function nameColumns(header: Row, matches: readonly Match[], file?: string): Names {
  const exact = new Set(matches.flatMap((match) => (match.exact ? match.names : [])));
  const taken = new Map<string, number>();
  return matches.map((match, index) => {
    const names = match.exact ? match.names : match.names.filter((name) => !exact.has(name));
    const refuse = (reason: string): never => {
      throw new InputError(reason, cellSpan(file, header, index));
    };
    if (names.length > 1) refuse(`the heading ${quote(header.cells[index])} could be ${names.join(" or ")}`);
    if (names.length === 0) return undefined;
    if (taken.has(names[0]))
      refuse(`columns ${taken.get(names[0])! + 1} and ${index + 1} both set ${names[0]}`);
    taken.set(names[0], index);
    return names[0];
  });
}

/** Leaves out comments, Markdown's fences and rules, and the repeated headers of files that were joined. */
function dataRows({ header, rows }: Grid, names: Names): Row[] {
  const width = header.cells.length;
  const headings = header.cells.map(cleanCell);
  return rows.filter(({ cells }) => {
    if (cells[0].startsWith("```") || cells.every((cell) => /^ *(:?---+:? *)?$/.test(cell))) return false;
    if (cells.length === width && cells.every((cell, i) => cleanCell(cell) === headings[i])) return false;
    return (
      !cells[0].startsWith("#") || cells.some((cell, i) => names[i] && isNumber(cell)) || isError(cells[0])
    );
  });
}

/**
 * R heads no column for its row names. A cell too many could also be a decimal part or lack its heading, so
 * there must be a second sign: R's quotes, row numbers, or words where the first parameter would be.
 */
function hasRowNames({ delimiter, header }: Grid, rows: readonly Row[], names: Names): boolean {
  const width = header.cells.length;
  if (!rows.every(({ cells }) => cells.length === width + 1)) return false;
  if (rows.every(({ cells }) => cells[width].trim() === "")) return false;
  if (new Set(rows.map(({ cells }) => cells[0])).size < rows.length) return false;
  return (
    (header.opensQuoted && rows.every(({ opensQuoted }) => opensQuoted)) ||
    (delimiter !== "," && rows.every(({ cells }, i) => cells[0] === `${i + 1}`)) ||
    (names[0] !== undefined && rows.every(({ cells }) => !isNumber(cells[0])))
  );
}

function checkWidths(header: Row, rows: readonly Row[], delimiter: string, file?: string): void {
  const named = header.cells.findLastIndex((heading) => cleanCell(heading) !== "") + 1;
  for (const row of rows) {
    const filled = row.cells.findLastIndex((cell) => cell.trim() !== "") + 1;
    if (filled <= named) continue;
    const hint =
      delimiter === "," ? "; a number with a decimal comma needs quotes, or semicolons between cells" : "";
    const reason = `row ${row.number} has ${filled} cells, but the header names ${named}${hint}`;
    throw new InputError(reason, cellSpan(file, row, named));
  }
}

/** What a spreadsheet shows for a formula that failed or a number that does not fit, as `#DIV/0!`. */
function isError(cell: string): boolean {
  return /^#(N\/A|[A-Z][A-Z/0]+[!?]|##+)$/.test(cell.trim());
}

/** The mark by which to read a cell such as 1,234: the one that the other cells prove. */
function findMark({ delimiter }: Grid, rows: readonly Row[], names: Names): DecimalMark | undefined {
  function* cells(ofParameters: boolean): Generator<string> {
    for (const row of rows) yield* row.cells.filter((_, i) => (names[i] !== undefined) === ofParameters);
  }
  let marks = provenMarks(cells(true));
  if (marks.length === 0) {
    // Where commas are decimal marks, spreadsheets write semicolons; elsewhere a point is a point.
    const hasCommas = [...cells(true)].some((cell) => cell.includes(","));
    if (!hasCommas && delimiter !== ";") return ".";
    marks = provenMarks(cells(false));
  }
  return marks.length === 1 ? marks[0] : undefined;
}

function readNumber(
  row: Row,
  index: number,
  heading: string,
  decimalMark: () => DecimalMark | undefined,
  file?: string,
): number {
  const cell = row.cells[index]?.trim() ?? "";
  const refuse = (reason: string): never => {
    const hint = isLabelledTotal(row) ? "; if that row is a total, remove it" : "";
    throw new InputError(`${heading} in row ${row.number} ${reason}${hint}`, cellSpan(file, row, index));
  };
  const meanings = readings(cell);
  const { ".": point, ",": comma } = meanings;
  if (point === undefined || comma === undefined || Object.is(point, comma)) {
    return (
      point ?? comma ?? refuse(cell === "" ? "is empty" : `is ${quote(cell)}, which is not a plain number`)
    );
  }
  const mark = decimalMark();
  if (mark) return meanings[mark]!;
  return refuse(
    `is ${quote(cell)}, which could be ${point} or ${comma}; ` +
      "write it without a thousands separator, or add a 0 to its decimals",
  );
}
