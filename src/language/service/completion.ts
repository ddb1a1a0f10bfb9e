import type { Span } from "../../model/source.ts";
import { findBuiltin, FUNCTION_NAMES } from "../ampl/builtins.ts";
import type { Declaration } from "../ampl/syntax.ts";
import type { Analysis } from "./analysis.ts";
import { signatureOf } from "./describe.ts";
import { drawingPlaceOf, KINDS } from "./drawing-line.ts";
import { isInComment, lineBefore, wordAt, type Position, type Word } from "./navigation.ts";
import { FUNCTION_STATEMENTS, KEYWORDS, STATEMENTS } from "./vocabulary.ts";

export interface Completion {
  readonly label: string;
  readonly kind: Declaration["kind"] | "index" | "function" | "keyword" | "drawing";
  readonly detail: string;
}

export interface Completions {
  /** The word that a chosen item replaces. */
  readonly span: Span;
  /** The likeliest first. They are not filtered by the word. */
  readonly items: readonly Completion[];
}

const FUNCTIONS = FUNCTION_NAMES.map((label): Completion => {
  const { args, meaning } = findBuiltin(label)!;
  return { label, kind: "function", detail: `${label}(${args.join(", ")}): ${meaning}` };
});

function fromGlossary(entries: Iterable<readonly [string, string]>): Completion[] {
  return [...entries].map(([label, detail]) => ({ label, kind: "keyword", detail }));
}

function fromRules(rules: Iterable<readonly [string, { readonly meaning: string }]>): Completion[] {
  return [...rules].map(([label, { meaning }]) => ({ label, kind: "drawing", detail: meaning }));
}

export function completionsAt(analysis: Analysis, position: Position): Completions | undefined {
  const word = wordAt(analysis, position);
  const isInString =
    word &&
    lineBefore(word)
      .replace(/"[^"]*"|'[^']*'/g, "")
      .search(/["']/) >= 0;
  if (!word || isInComment(word) || isInString || /^\d/.test(word.text)) return undefined;
  return { span: word.span, items: itemsAt(analysis, word) };
}

function itemsAt(analysis: Analysis, word: Word): Completion[] {
  const drawing = drawingPlaceOf(word);
  if (drawing?.expects === "kind") return fromRules(KINDS);
  if (drawing?.expects === "attribute") return fromRules(Object.entries(drawing.rule?.attributes ?? {}));
  if (drawing) return expressionItems(analysis, word, drawing.start, true);

  const code = word.source.plain
    .slice(0, word.start)
    .replace(/#.*/g, (comment) => " ".repeat(comment.length));
  const { start, outerStart } = findStatement(code);
  const written = code.slice(start).trim();
  const isInFunction = outerStart < start;
  if (written === "") return fromGlossary(isInFunction ? FUNCTION_STATEMENTS : STATEMENTS);
  if (/^function(\s[^)]*)?$/.test(written) || (isInFunction && /^let\b[^=]*$/.test(written))) return [];
  const isInData = word.source !== analysis.program.sources[0] || /\bdata\s*;/.test(code);
  const wantsNewName = /^(set|param|var|minimize|maximize|subject\s+to|s\.t\.)$/.test(written) && !isInData;
  return wantsNewName ? [] : expressionItems(analysis, word, outerStart, false);
}

/** Where the last statement of `code` starts, and where the function starts whose body holds it. */
function findStatement(code: string): { start: number; outerStart: number } {
  let [start, outerStart, brackets, braces] = [0, 0, 0, 0];
  const signs = /[;[\]{}]|\bfunction\s[^(){};]*\([^(){};]*\)\s*\{|^(?=set |param |var |subject )/gm;
  for (const { 0: sign, index } of code.matchAll(signs)) {
    const end = index + sign.length;
    if (sign.length > 1) [outerStart, start, braces] = [index, end, 1];
    // A declaration at the start of a line closes what has been left open.
    else if (sign === "") brackets = 0;
    else if (sign === "[" || sign === "]") brackets += sign === "[" ? 1 : -1;
    else if (sign === ";") start = brackets > 0 ? start : end;
    else if (braces > 0 && (braces += sign === "{" ? 1 : -1) === 0) start = end;
    if (braces === 0) outerStart = start;
  }
  return { start, outerStart };
}

/** A drawing may use names that are declared after it. */
function expressionItems(
  analysis: Analysis,
  word: Word,
  statementStart: number,
  seesAll: boolean,
): Completion[] {
  const { source } = word;
  const offsetOf = (span: Span): number =>
    span.file === source.name ? source.offset(span.line, span.column) : -1;
  const items = new Map<string, Completion>();
  for (const { span, target } of analysis.mentions) {
    if (target.kind !== "index" || offsetOf(span) < statementStart || offsetOf(span) >= word.start) continue;
    items.set(target.name, { label: target.name, kind: "index", detail: signatureOf(target, analysis) });
  }
  for (const declaration of analysis.program.declarations.values()) {
    const { name, kind, span } = declaration;
    if (items.has(name) || (!seesAll && offsetOf(span) >= word.start)) continue;
    items.set(name, { label: name, kind, detail: signatureOf(declaration, analysis) });
  }
  return [
    ...items.values(),
    ...[...FUNCTIONS, ...fromGlossary(KEYWORDS)].filter(({ label }) => !items.has(label)),
  ];
}
