/** Puts the files that `include`, `model`, `data` and `commands` name in their places, and finds those of `read`. */
import { InputError, MissingFileError, type Diagnostic, type Span } from "../../../model/source.ts";
import { enforceLimit } from "../../limits.ts";
import { readToken, type Token } from "../parser/lexer.ts";
import type { AmplSource } from "../parser/program.ts";
import { SourceText } from "../parser/source-text.ts";

/** Finds a file by its path from the first file's folder. It may throw an `InputError` for one that is out of bounds. */
export type FindFile = (path: string) => AmplSource | undefined;

const NAMES_FILES = /\b(include|read|commands)\b|\b(model|data)[ \t]+[^;\s#]/;
const FILE_NAME = /[ \t]*(?:"([^"\r\n]+)"|'([^'\r\n]+)'|([^\s;"'#(){}[\]:=,<>][^\s;#]*))/y;
/** What stands before and after a file's text. */
const WRAPPING: ReadonlyMap<string, readonly [string, string]> = new Map([
  ["include", [" ", "\n"]],
  ["commands", [" ", "\n"]],
  ["model", ["model;", "\n;model;"]],
  ["data", ["data;", "\n;model;"]],
]);

/** A stretch of the joined text, which begins at `at`. Words that were put in have no length in their source. */
interface Piece {
  readonly at: number;
  readonly source: SourceText;
  readonly start: number;
  readonly end: number;
}

class JoinedText extends SourceText {
  constructor(
    text: string,
    private readonly pieces: readonly Piece[],
    override readonly parts: readonly SourceText[],
  ) {
    super(text, parts[0].name);
  }

  override span(start: number, end: number): Span {
    let [low, high] = [0, this.pieces.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.pieces[middle].at <= start) low = middle;
      else high = middle;
    }
    const piece = this.pieces[low];
    const place = (offset: number): number => Math.min(piece.end, piece.start + offset - piece.at);
    return piece.source.span(place(start), place(end));
  }
}

/** Whether the statement ends there. */
function endsAt(source: SourceText, offset: number): boolean {
  const { kind, text } = readToken(source, offset, "model", new Set());
  return kind === "end" || (kind === "symbol" && text === ";");
}

function baseName(path: string = ""): string {
  return path.replace(/.*[\\/]/, "");
}

function normalized(path: string): string {
  const parts: string[] = [];
  for (const part of path.split(/[\\/]/)) {
    if (part === ".." && parts.length > 0 && !/^(\.\.)?$/.test(parts.at(-1)!)) parts.pop();
    else if (part !== "." && (part !== "" || parts.length === 0)) parts.push(part);
  }
  return parts.join("/");
}

class Linker {
  readonly warnings: Diagnostic[] = [];
  private text = "";
  private readonly pieces: Piece[] = [];
  private readonly parts = new Map<string | undefined, SourceText>();
  private readonly attached = new Map<number, SourceText>();
  private readonly open: SourceText[] = [];
  private inclusions = 0;
  private hasSolved = false;
  /** A file that is missing after a solve matters only if another solve follows. */
  private fault?: InputError;

  /** `data` are the files given with the model. One that the text names is taken from that list. */
  constructor(
    private readonly find: FindFile,
    private readonly data: AmplSource[],
    private readonly hasData: boolean,
  ) {}

  link({ text, name }: AmplSource): SourceText {
    const source = new SourceText(text, name);
    this.parts.set(name, source);
    this.add(source, "");
    const joined = new JoinedText(this.text, this.pieces, [...this.parts.values()]);
    for (const [at, file] of this.attached) joined.attached.set(at, file);
    return joined;
  }

  private append(source: SourceText, start: number, end: number, text = source.text.slice(start, end)): void {
    this.pieces.push({ at: this.text.length, source, start, end });
    enforceLimit("characters", (this.text += text).length, source.span(start, end));
  }

  private add(source: SourceText, folder: string): void {
    this.open.push(source);
    let [copied, position, statement, previous] = [0, 0, "", ""];
    for (let token; (token = readToken(source, position, "model", new Set())).kind !== "end";) {
      position = token.end;
      const word = token.kind === "name" || token.kind === "symbol" ? token.text : "?";
      const isFirst = statement === "";
      statement = word === ";" ? "" : statement || word;
      if (isFirst && word === "end" && endsAt(source, position))
        return this.close(source, copied, this.open.length > 1 ? token.start : source.text.length);
      if (word === "solve" && (isFirst || endsAt(source, position))) {
        if (this.fault) throw this.fault;
        this.hasSolved = true;
      }
      // In a loop, `read` follows the loop's head.
      if (word === "read" && /^(\{|\}|then|else)$/.test(previous)) statement = word;
      previous = word;
      const isRead = word === "<" && statement === "read";
      if (!isRead && !(WRAPPING.has(word) && (isFirst || word === "include"))) continue;
      FILE_NAME.lastIndex = position;
      const [written, ...forms] = FILE_NAME.exec(source.plain) ?? [];
      const name = forms.find(Boolean);
      if (!written || !name) continue;
      const end = position + written.length;
      const endsLine = /^[ \t]*(#|\r|\n|$)/.test(source.plain.slice(end, end + 200));
      if (word !== "include" && !endsLine && !endsAt(source, end)) continue;
      const isSure = isFirst || isRead || /^["']|\.[a-z]/i.test(written.trim());
      const span = source.span(token.start, end);
      const file = this.load(word, name, folder, span, isSure);
      if (file === undefined) continue;
      this.append(source, copied, token.start);
      [copied, position] = isRead ? [token.start, end] : [end, end];
      if (isRead) this.attached.set(this.text.length, file?.source ?? new SourceText("", name));
      else if (file) this.insert(file.source, file.folder, word, source, token, span);
      if (isFirst) statement = "";
    }
    this.close(source, copied, source.text.length);
  }

  private close(source: SourceText, from: number, to: number): void {
    this.append(source, from, to);
    this.open.pop();
  }

  private insert(
    file: SourceText,
    folder: string,
    word: string,
    into: SourceText,
    at: Token,
    span: Span,
  ): void {
    if (this.open.includes(file)) {
      const cycle = [...this.open.slice(this.open.indexOf(file)), file].map(({ name }) => baseName(name));
      throw new InputError(`these files name each other in a circle: ${cycle.join(", ")}`, span);
    }
    enforceLimit("nesting", this.open.length, span);
    const [before, after] = WRAPPING.get(word)!;
    this.append(into, at.start, at.end, before);
    this.add(file, folder);
    this.append(into, at.start, at.end, after);
  }

  /** Gives null for a file that is passed over, and nothing where the words are not about a file after all. */
  private load(
    word: string,
    name: string,
    folder: string,
    span: Span,
    isSure: boolean,
  ): { source: SourceText; folder: string } | null | undefined {
    if (word === "data" && this.hasData) {
      const index = this.data.findIndex((file) => baseName(file.name) === baseName(name));
      if (index >= 0) return { source: this.sourceOf(this.data.splice(index, 1)[0]), folder };
      if (!this.hasSolved) return null;
    }
    try {
      for (const path of new Set([normalized(folder + name), normalized(name)])) {
        const file = this.find(path);
        if (!file) continue;
        enforceLimit("files", ++this.inclusions, span);
        return { source: this.sourceOf(file), folder: path.replace(/[^/]*$/, "") };
      }
      if (!isSure) return undefined;
      throw new MissingFileError(name, span);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const placed = error.span ? error : new InputError(error.reason, span);
      if (!this.hasSolved || error.span !== span) throw placed;
      this.fault ??= placed;
      this.warnings.push({ message: `this is not run: ${placed.reason}`, span });
      return null;
    }
  }

  private sourceOf({ name, text }: AmplSource): SourceText {
    if (!this.parts.has(name)) this.parts.set(name, new SourceText(text, name));
    return this.parts.get(name)!;
  }
}

/** The model and its data files, each with the files that it names in place. */
export function linkFiles(
  [model, ...given]: readonly AmplSource[],
  find: FindFile = () => undefined,
): { sources: AmplSource[]; warnings: Diagnostic[] } {
  const sources: AmplSource[] = [];
  const warnings: Diagnostic[] = [];
  const hasData = given.length > 0;
  for (let next: AmplSource | undefined = model; next; next = given.shift()) {
    const linker = new Linker(find, given, hasData);
    sources.push(NAMES_FILES.test(next.text) ? linker.link(next) : next);
    warnings.push(...linker.warnings);
  }
  return { sources, warnings };
}
