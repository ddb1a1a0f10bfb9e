import Papa from "papaparse";
import { InputError } from "../../model/source.ts";
import { cellSpan, cleanCell, refuseFile, type Row } from "./cells.ts";
import { TABLE_LIMITS } from "./limits.ts";
import { isNumber } from "./numbers.ts";

/** A table cut into cells. Titles above the header and empty rows are gone. */
export interface Grid {
  readonly delimiter: string;
  readonly header: Row;
  readonly rows: readonly Row[];
}

/** Stands for the delimiter in a table of one column, whose commas are then decimal marks. */
const NO_DELIMITER = "\x1f";
const DELIMITERS = [NO_DELIMITER, ",", ";", "\t", "|", " "];
/** How far down the header is looked for. */
const HEAD = { rows: 100, characters: 2 ** 19 };

type IsParameter = (heading: string) => boolean;

export function splitTable(original: string, isParameter: IsParameter, file?: string): Grid {
  let text = original.replace(/\r\n?/g, "\n");
  const declared = /^"?sep=(.)"?[,;\t ]*$/im.exec(text.slice(0, 80));
  if (declared?.index === 0) text = text.slice(declared[0].length);

  const layouts = (declared?.index === 0 ? [declared[1]] : DELIMITERS).map((delimiter) => {
    const rows = parse(text.slice(0, HEAD.characters), delimiter, HEAD.rows).rows;
    return { delimiter, ...findHeader(rows, delimiter, isParameter) };
  });
  const { delimiter, header } = layouts.reduce((best, next) => (beats(next.score, best.score) ? next : best));
  if (!header) refuseFile(file, "is empty");

  checkSize(text, delimiter, file);
  const { rows, broken } = parse(text, delimiter, Infinity);
  if (broken) {
    const span = cellSpan(file, broken, broken.cells.length - 1);
    throw new InputError(`a quotation mark in row ${broken.number} is not closed where its cell ends`, span);
  }
  const body = rows.filter((row) => row.number > header.number);
  return { delimiter, header: joinSubscripts(rows.find((row) => row.number === header.number)!), rows: body };
}

/** Counts before parsing, as the cells of a large file would fill the memory. */
function checkSize(text: string, delimiter: string, file?: string): void {
  let lines = 0;
  let cells = 0;
  for (let i = 0; i < text.length; i++) {
    if (text[i] === "\n") lines++;
    else if (text[i] === delimiter && (delimiter !== " " || text[i + 1] !== " ")) cells++;
  }
  if (lines > TABLE_LIMITS.rows + HEAD.rows)
    refuseFile(file, `has more than the limit of ${TABLE_LIMITS.rows} rows`);
  if (lines + cells > TABLE_LIMITS.cells)
    refuseFile(file, `has more than the limit of ${TABLE_LIMITS.cells} cells`);
}

/** The first `most` rows that are not empty, and the first with a stray quotation mark. */
function parse(text: string, delimiter: string, most: number): { rows: Row[]; broken?: Row } {
  const rows: Row[] = [];
  let broken: Row | undefined;
  let number = 0;
  let line = 1;
  let start = 0;
  const source = delimiter === " " ? singleSpaced(text) : text;
  Papa.parse<string[]>(source, {
    delimiter,
    newline: "\n",
    step({ data: cells, errors, meta }, parser) {
      const row = { number: ++number, line: line++, cells, opensQuoted: source[start] === '"' };
      start = meta.cursor;
      for (const cell of cells) if (cell.includes("\n")) line += cell.split("\n").length - 1;
      // A title such as `"Best" runs` is no matter, as long as it swallows no further lines.
      if (errors.length > 0 && (line > row.line + 1 || rows.length > 0)) broken ??= row;
      if (cells.some((cell) => cleanCell(cell) !== "")) rows.push(row);
      if (rows.length >= most) parser.abort();
    },
  });
  return { rows, broken };
}

/** Also joins the `#` that NumPy puts before a header to the first heading. */
function singleSpaced(text: string): string {
  return text
    .replace(/[ \t]+/g, " ")
    .replace(/^ | $/gm, "")
    .replace(/^# /gm, "#");
}

function beats(score: readonly number[], other: readonly number[]): boolean {
  const first = score.findIndex((value, i) => value !== other[i]);
  return first >= 0 && score[first] > other[first];
}

/**
 * The header is the row that names the most parameters. Among equals it is one with no numbers, then one
 * that heads the most numbers in a row of its own width, then the first.
 */
function findHeader(
  rows: readonly Row[],
  delimiter: string,
  isParameter: IsParameter,
): { header?: Row; score: number[] } {
  let best: { header?: Row; score: number[] } = { score: [-1] };
  const numbers = rows.map((row) => row.cells.slice(0, TABLE_LIMITS.columns).filter(isNumber).length);
  rows.forEach((row, i) => {
    const cells = joinSubscripts(row).cells.slice(0, TABLE_LIMITS.columns);
    const surplus = rows[i + 1]?.cells.length - cells.length;
    const fits = surplus === 0 || (surplus === 1 && row.opensQuoted && rows[i + 1].opensQuoted);
    // Spaces cut any sentence into words, some of which are the names of parameters.
    if (delimiter === " " && !(fits && numbers[i + 1] > 0)) return;
    const score = [cells.filter(isParameter).length, Number(numbers[i] === 0), fits ? numbers[i + 1] : 0];
    if (beats(score, best.score)) best = { header: row, score };
  });
  return best;
}

/** Mends a heading such as x[0,1] that was written without quotes between commas. */
function joinSubscripts(row: Row): Row {
  const cells: string[] = [];
  let open = false;
  for (const cell of row.cells) {
    if (open) cells[cells.length - 1] += `,${cell}`;
    else cells.push(cell);
    open = (open || cell.includes("[")) && !cell.includes("]");
  }
  return open ? row : { ...row, cells };
}
