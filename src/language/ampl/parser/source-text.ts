import type { Span } from "../../../model/source.ts";

/** What word processors and PDF files put in the place of plain characters. */
const LOOKALIKES: readonly (readonly [RegExp, string])[] = [
  [/[\u2010-\u2015\u2212\ufe63]/g, "-"],
  [/[\u00d7\u00b7\u2217\u22c5\u2219\u204e]/g, "*"],
  [/[\u00f7\u2044\u2215]/g, "/"],
  [/[\u02c6\u2303]/g, "^"],
  [/[\u2018-\u201b\u2032\u00b4`]/g, "'"],
  [/[\u201c-\u201f\u2033\u00ab\u00bb]/g, '"'],
  [/\u2236/g, ":"],
  [/\u037e/g, ";"],
  [/[\v\f\u0085\u2028\u2029]/g, "\n"],
];

const FULL_WIDTH_OFFSET = 0xfee0;

function toPlain(text: string): string {
  const narrow = text.replace(/[\uff01-\uff5e]/g, (wide) =>
    String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_OFFSET),
  );
  return LOOKALIKES.reduce((result, [pattern, plain]) => result.replace(pattern, plain), narrow);
}

/** One file of a model. */
export class SourceText {
  /** The text with lookalikes replaced one for one, so that offsets hold for both. */
  readonly plain: string;
  /** The files that its spans lie in. */
  readonly parts: readonly SourceText[] = [this];
  /** The files that `read` commands name, by the offsets of their `<`. */
  readonly attached = new Map<number, SourceText>();
  private readonly lineStarts: number[];

  constructor(
    readonly text: string,
    readonly name?: string,
  ) {
    this.plain = toPlain(text);
    this.lineStarts = [0];
    const lineBreak = /\r\n?|\n/g;
    while (lineBreak.test(text)) this.lineStarts.push(lineBreak.lastIndex);
  }

  span(start: number, end: number): Span {
    const line = this.lineAt(start);
    const endLine = end < (this.lineStarts[line] ?? Infinity) ? line : this.lineAt(end);
    const column = start - this.lineStarts[line - 1] + 1;
    const endColumn = end - this.lineStarts[endLine - 1] + 1;
    if (this.name === undefined) return { line, column, endLine, endColumn };
    return { file: this.name, line, column, endLine, endColumn };
  }

  offset(line: number, column: number): number {
    return (this.lineStarts[line - 1] ?? this.text.length) + column - 1;
  }

  slice(span: Span): string {
    return this.text.slice(this.offset(span.line, span.column), this.offset(span.endLine, span.endColumn));
  }

  private lineAt(offset: number): number {
    let [low, high] = [0, this.lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }
}
