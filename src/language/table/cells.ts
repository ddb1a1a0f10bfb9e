import { InputError, type Span } from "../../model/source.ts";

/** One row of the file. `number` is the row's in a spreadsheet; `line` differs after a cell of several lines. */
export interface Row {
  readonly number: number;
  readonly line: number;
  readonly cells: readonly string[];
  /** Its first cell stood in quotes. */
  readonly opensQuoted: boolean;
}

export function cellSpan(file: string | undefined, row: Row, column: number): Span {
  return { file, line: row.line, column: column + 1, endLine: row.line, endColumn: column + 2 };
}

export function refuseFile(file: string | undefined, reason: string): never {
  throw new InputError(`${file ?? "the table"} ${reason}`);
}

/** A cell without what a spreadsheet or a word processor adds: odd spaces, quotes, `="…"`, typographic minus. */
export function cleanCell(cell: string): string {
  if (/^[\w.+-]*$/.test(cell)) return cell;
  // Superscripts stay as they are: the compatible form of 10³ would be 103.
  return cell
    .replace(/[\uff01-\uff5e\ufb00-\ufb06]/g, (wide) => wide.normalize("NFKC"))
    .replace(/\p{Cf}/gu, "")
    .replace(/[\u2010-\u2015\u2212\ufe63]/g, "-")
    .replace(/\s+/g, " ")
    .trim()
    .replace(/^=?["“'‘](.*)["”'’]$/, "$1")
    .replace(/^'/, "")
    .trim();
}
