/** The parts that data for sets and for parameters have in common: members, templates and tables. */
import { counted } from "../../../model/words.ts";
import { enforceLimit } from "../../limits.ts";
import type { Member, Tuple } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { numberValue, type Token } from "./lexer.ts";

/** A slice such as `[a,*,*]`: nothing stands for a star, and null for a colon, which a table's header fills. */
export type Template = readonly (Member | undefined | null)[];

export function openTemplate(dimension: number): Template {
  return new Array<undefined>(dimension).fill(undefined);
}

export function starsIn(template: Template): number {
  return template.filter((part) => part === undefined || part === null).length;
}

export function fill(template: Template, members: Tuple): Tuple {
  let next = 0;
  return template.map((part) => part ?? members[next++]);
}

export function memberOf({ kind, text }: Token): Member {
  return kind === "number" ? numberValue(text) : text;
}

/** Commas mean nothing in data. */
export function atItem(cursor: Cursor): boolean {
  while (cursor.accept(","));
  const { kind } = cursor.peek();
  return kind === "number" || kind === "name" || kind === "string";
}

export function takeItem(cursor: Cursor, wanted: string): Token {
  if (!atItem(cursor)) {
    if (/[*/^]/.test(cursor.source.plain[cursor.peek().start] ?? ""))
      cursor.fail("data holds plain numbers; a formula belongs in the model or in a let");
    cursor.unexpected(wanted);
  }
  const token = cursor.peek();
  if (token.kind === "name") {
    if (/^-?\w+\.\.\w+$|^\.\.$/.test(token.text))
      cursor.fail("data lists each member; a range belongs in the model");
    const isNextStatement = ["param", "set", "var"].includes(token.text) && cursor.startsLine(token);
    if (isNextStatement) cursor.endStatement();
  }
  if (token.kind !== "number") enforceLimit("stringLength", token.text.length, cursor.spanOf(token));
  return cursor.next();
}

export function takeMembers(cursor: Cursor, count: number, wanted: string): Tuple {
  const members: Member[] = [];
  while (members.length < count) members.push(memberOf(takeItem(cursor, wanted)));
  return members;
}

/** Starts at the opening bracket. */
export function parseTemplate(cursor: Cursor, name: string, dimension: number): Template {
  const start = cursor.next();
  const close = start.text === "[" ? "]" : ")";
  const template: Template[number][] = [];
  while (atItem(cursor) || !cursor.accept(close)) {
    template.push(
      cursor.accept("*") ? undefined : cursor.accept(":") ? null : memberOf(takeItem(cursor, `"${close}"`)),
    );
  }
  if (template.length === dimension) return template;
  return cursor.fail(`${name} needs ${counted(dimension, "component")} here, not ${template.length}`, start);
}

export function acceptTranspose(cursor: Cursor): boolean {
  const close = cursor.at("(") ? ")" : cursor.at("[") ? "]" : undefined;
  if (!close || !cursor.at("tr", 1) || !cursor.at(close, 2)) return false;
  for (let i = 0; i < 3; i++) cursor.next();
  return true;
}

/** `: columns := rows`. Several header lines, each after a colon, give several subscripts to a column. */
export function parseTable(
  cursor: Cursor,
  template: Template,
  transposed: boolean,
  visit: (tuple: Tuple, cell: Token) => void,
): void {
  const start = cursor.peek();
  const headers: Member[][] = [];
  cursor.accept(":");
  do {
    const labels: Member[] = [];
    while (atItem(cursor)) labels.push(memberOf(takeItem(cursor, "a label")));
    if (labels.length === 0) cursor.unexpected("the labels of the columns");
    if (headers.length > 0 && labels.length !== headers[0].length)
      cursor.fail("these header lines differ in length", start);
    headers.push(labels);
  } while (cursor.accept(":"));
  if (!cursor.accept("=")) cursor.expect(":=");

  const rowLabels = starsIn(template) - headers.length;
  if (rowLabels < 0) cursor.fail("this table gives more subscripts than are needed", start);
  const colons = template.filter((part) => part === null).length;
  if (colons > 0 && colons !== headers.length)
    cursor.fail("each colon of the slice needs one header line", start);
  const place = (row: Tuple, column: Tuple): Tuple => {
    if (colons === 0) return fill(template, transposed ? [...column, ...row] : [...row, ...column]);
    let next = 0;
    return fill(
      template.map((part) => (part === null ? column[next++] : part)),
      row,
    );
  };
  const columns = headers[0].map((_, column) => headers.map((labels) => labels[column]));
  const wanted = `a row of ${rowLabels ? counted(rowLabels, "label") : "no labels"} and ${counted(columns.length, "value")}`;
  while (atItem(cursor)) {
    const row = takeMembers(cursor, rowLabels, wanted);
    for (const column of columns) visit(place(row, column), takeItem(cursor, wanted));
  }
}
