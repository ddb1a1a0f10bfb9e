import { InputError, type Span } from "../../../model/source.ts";
import { enforceLimit, LimitError, LIMITS } from "../../limits.ts";
import { readToken, type Mode, type Token } from "./lexer.ts";
import type { Names } from "./names.ts";
import type { SourceText } from "./source-text.ts";

/** The parser's place in one file, or in a stretch of it. */
export class Cursor {
  /** The offsets of the `#@` comments passed so far. */
  readonly drawings = new Set<number>();
  /** The deepest nesting since it was last set to 0. */
  deepest = 0;
  private depth = 0;
  private ahead: Token[] = [];
  private previous: Token;

  constructor(
    readonly source: SourceText,
    readonly names: Names,
    private mode: Mode,
    start: number = 0,
    private readonly end: number = Infinity,
  ) {
    this.previous = { kind: "end", text: "", start, end: start };
  }

  setMode(mode: Mode): void {
    if (mode !== this.mode) this.ahead = [];
    this.mode = mode;
  }

  peek(distance: number = 0): Token {
    while (this.ahead.length <= distance) {
      const from = (this.ahead.at(-1) ?? this.previous).end;
      const token = readToken(this.source, from, this.mode, this.drawings);
      if (++this.names.tokens > LIMITS.tokens.most) throw new LimitError("tokens", this.spanOf(token));
      this.ahead.push(token.start < this.end ? token : { kind: "end", text: "", start: from, end: from });
    }
    return this.ahead[distance];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.previous = this.ahead.shift()!;
    return token;
  }

  /** The text of a word or sign ahead; nothing for a string or a number. */
  word(distance: number = 0): string {
    const token = this.peek(distance);
    return token.kind === "name" || token.kind === "symbol" ? token.text : "";
  }

  at(text: string, distance: number = 0): boolean {
    return this.word(distance) === text;
  }

  get atEnd(): boolean {
    return this.peek().kind === "end";
  }

  accept(text: string): boolean {
    const found = this.at(text);
    if (found) this.next();
    return found;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.unexpected(`"${text}"`);
  }

  expectName(wanted: string): Token {
    return this.peek().kind === "name" ? this.next() : this.unexpected(wanted);
  }

  /** A missing semicolon is reported where it belongs, not at the next statement. */
  endStatement(): void {
    if (this.accept(";")) return;
    const token = this.peek();
    if (token.kind === "end" || (token.kind === "name" && this.startsLine(token))) {
      this.fail(`expected ";" after ${this.describe(this.previous)}`, this.previous);
    }
    const follows = this.previous.kind === "number" || this.previous.text === ")";
    const isProduct = follows && (token.kind === "name" || token.text === "(");
    const isList = this.mode === "model" && this.previous.kind === "number" && token.kind === "number";
    this.unexpected(
      '";"',
      isProduct ? '; a product needs a "*"' : isList ? '; a list of values goes after "data;"' : "",
    );
  }

  /** Whether a line break stands between the last token taken and `token`. */
  startsLine(token: Token): boolean {
    return /[\r\n]/.test(this.source.plain.slice(this.previous.end, token.start));
  }

  /** Passes the next semicolon, whatever stands before it. */
  skipStatement(): void {
    while (!this.atEnd && !this.accept(";")) this.next();
  }

  /** Goes back to just before `token`. */
  rewind(token: Token): void {
    this.previous = { ...token, end: token.start };
    this.ahead = [];
  }

  list<Item>(parseItem: () => Item): Item[] {
    const items = [parseItem()];
    while (this.accept(",")) items.push(parseItem());
    return items;
  }

  /** Counts `levels` of nesting while `parse` runs. */
  nested<Result>(parse: () => Result, levels: number = 1): Result {
    this.depth += levels;
    try {
      if (this.depth > this.deepest) {
        this.deepest = this.depth;
        enforceLimit("nesting", this.depth, this.spanOf(this.peek()));
      }
      return parse();
    } finally {
      this.depth -= levels;
    }
  }

  spanOf(token: Token): Span {
    return this.source.span(token.start, token.end);
  }

  /** From `first` to the last token taken. */
  spanFrom(first: Token): Span {
    return this.source.span(first.start, Math.max(first.end, this.previous.end));
  }

  fail(reason: string, token: Token = this.peek()): never {
    throw new InputError(reason, this.spanOf(token));
  }

  unexpected(wanted: string, hint: string = ""): never {
    const token = this.peek();
    if (token.kind === "invalid") this.fail(token.text);
    const place = token.kind === "end" ? this.previous : token;
    this.fail(`expected ${wanted} but found ${this.describe(token)}${hint}`, place);
  }

  private describe(token: Token): string {
    if (token.kind === "end") return this.mode === "drawing" ? "the end of the line" : "the end of the text";
    const written = this.source.text.slice(token.start, Math.min(token.end, token.start + 40));
    return token.kind === "string" ? written : `"${written}"`;
  }
}
