import type { Span } from "../../model/source.ts";
import { findBuiltin } from "../ampl/builtins.ts";
import type { Analysis } from "./analysis.ts";
import { commentOf, signatureOf, valuesOf } from "./describe.ts";
import { drawingPlaceOf, KINDS } from "./drawing-line.ts";
import { isInComment, targetOf, wordAt, type Position, type Word } from "./navigation.ts";
import { FUNCTION_STATEMENTS, KEYWORDS, STATEMENTS } from "./vocabulary.ts";

export interface Hover {
  readonly span: Span;
  /** As AMPL, such as `var x {k in K}`. */
  readonly signature: string;
  /** One line each. */
  readonly details: readonly string[];
}

export function hoverAt(analysis: Analysis, position: Position): Hover | undefined {
  const word = wordAt(analysis, position);
  if (!word?.text || isInComment(word)) return undefined;
  const { text, span } = word;
  const inDrawing = drawingMeaning(word);
  if (inDrawing) return { span, signature: text, details: [inDrawing] };

  const target = targetOf(analysis, word);
  if (target?.kind === "index") return { span, signature: signatureOf(target, analysis), details: [] };
  if (target) {
    const comment = commentOf(target, analysis);
    const details = [...(comment ? [comment] : []), ...valuesOf(target, analysis)];
    return { span, signature: signatureOf(target, analysis), details };
  }
  const builtin = findBuiltin(text);
  // `cross` is an operator on sets as well.
  const isOperator =
    KEYWORDS.has(text) && !/^\s*\(/.test(word.source.plain.substr(word.start + text.length, 9));
  if (builtin && !isOperator)
    return { span, signature: `${text}(${builtin.args.join(", ")})`, details: [builtin.meaning] };
  const meaning =
    KEYWORDS.get(text) ??
    STATEMENTS.get(text === "subject" ? "subject to" : text) ??
    FUNCTION_STATEMENTS.get(text);
  return meaning === undefined ? undefined : { span, signature: text, details: [meaning] };
}

function drawingMeaning(word: Word): string | undefined {
  const place = drawingPlaceOf(word);
  if (place?.expects === "kind") return KINDS.get(word.text)?.meaning;
  const attributes = place?.expects === "attribute" ? place.rule?.attributes : undefined;
  return attributes && Object.hasOwn(attributes, word.text) ? attributes[word.text].meaning : undefined;
}
