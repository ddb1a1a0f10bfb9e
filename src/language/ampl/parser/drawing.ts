import type { DrawingStatement, Repeated, ValueNode } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseCondition } from "./expression.ts";
import { parseIndexing, parseRepeated } from "./indexing.ts";
import type { SourceText } from "./source-text.ts";

export interface Stretch {
  readonly start: number;
  readonly end: number;
}

/** Groups `#@` comments into statements: one that is indented further continues that of the line above. */
export function drawingStretches({ plain }: SourceText, offsets: Iterable<number>): Stretch[] {
  const stretches: { start: number; end: number; indent: number }[] = [];
  const line = /#@([^\S\r\n]*)([^\r\n]*)/y;
  for (const start of offsets) {
    line.lastIndex = start;
    const [whole, blanks, content] = line.exec(plain)!;
    const indent = blanks.replaceAll("\t", "    ").length;
    const last = stretches.at(-1);
    const end = start + whole.length;
    if (last && indent > last.indent && /^(\r\n?|\n)[^\S\r\n]*$/.test(plain.slice(last.end, start)))
      last.end = end;
    else if (content !== "" && !content.startsWith("#")) stretches.push({ start, end, indent });
  }
  return stretches;
}

function parseValues(cursor: Cursor): Repeated<ValueNode>[] {
  cursor.expect("(");
  const values = cursor.at(")") ? [] : cursor.list(() => parseRepeated(cursor, () => parseCondition(cursor)));
  cursor.expect(")");
  return values;
}

/** What is left of a goal that cannot be read: its text, or else its first line. Undefined for other statements. */
export function unreadGoal(source: SourceText, { start, end }: Stretch): DrawingStatement | undefined {
  const [, text, line] = /^#@\s+goal\b\s*(?:"(.*?)"|(.*))/.exec(source.plain.slice(start, end)) ?? [];
  const says = text ?? line;
  if (says === undefined) return undefined;
  const empty = { position: [], attributes: new Map(), texts: {} };
  return { kind: "goal", span: source.span(start, end), says, isUnread: true, ...empty };
}

/** `kind {indexing}? (values)? { attribute (values) | attribute "text" }`. A goal has a text in place of an indexing. */
export function parseDrawing(cursor: Cursor): DrawingStatement {
  const start = cursor.expectName("what to draw, such as path");
  const isGoal = start.text === "goal";
  if (isGoal && cursor.peek().kind !== "string") cursor.unexpected("what the goal is, in quotes");
  const says = isGoal ? cursor.next().text : undefined;
  const indexing = !isGoal && cursor.at("{") ? parseIndexing(cursor) : undefined;
  const position = cursor.at("(") ? parseValues(cursor) : [];
  const attributes = new Map<string, Repeated<ValueNode>[]>();
  const texts = new Map<string, string>();
  while (!cursor.atEnd && !cursor.accept(";")) {
    const token = cursor.expectName("an attribute");
    const name = token.text;
    if (attributes.has(name) || texts.has(name)) cursor.fail(`${name} is given twice`, token);
    if (cursor.peek().kind === "string") texts.set(name, cursor.next().text);
    else if (cursor.at("(")) attributes.set(name, parseValues(cursor));
    else cursor.unexpected(`values in parentheses or a text in quotes after ${name}`);
  }
  if (!cursor.atEnd) cursor.unexpected("the end of the line");
  const span = cursor.spanFrom(start);
  return { kind: start.text, span, says, indexing, position, attributes, texts: Object.fromEntries(texts) };
}
