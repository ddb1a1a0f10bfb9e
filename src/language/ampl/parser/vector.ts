/** Square brackets: vectors and matrices that are written out, and subscripts. */
import { InputError } from "../../../model/source.ts";
import type { Repeated, Subscript, ValueNode } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseCondition, parseTerm } from "./expression.ts";
import { parseRepeated } from "./indexing.ts";
import type { Token } from "./lexer.ts";
import { asValue, commonDimension, isSet, LEVEL } from "./terms.ts";

/** After one of these, a semicolon has ended the statement and not a row. */
const STATEMENT = /^(set|param|var|function|minimize|maximize|subject|s\.t\.|let|return|data|\})$/;

/** `[a, b, c]`, or `[a, b; c, d]`. */
export function parseBrackets(cursor: Cursor): ValueNode {
  const start = cursor.next();
  const rows: Repeated<ValueNode>[][] = [];
  const goesOn = (): boolean => !STATEMENT.test(cursor.word(1)) || !!cursor.names.find(cursor.word(1));
  do rows.push(cursor.list(() => parseRepeated(cursor, () => parseCondition(cursor))));
  while (cursor.at(";") && goesOn() && cursor.accept(";"));
  if (!cursor.accept("]")) cursor.unexpected('"," or "]"');
  const isRow = ({ item }: Repeated<ValueNode>): boolean =>
    item.kind === "brackets" && item.rows.length === 1;
  if (rows.length === 1 && rows[0].every(isRow))
    throw new InputError("a matrix is written [1, 2; 3, 4]", cursor.spanFrom(start));
  return { kind: "brackets", rows, span: cursor.spanFrom(start) };
}

/** None if no bracket follows. */
export function parseSubscripts(cursor: Cursor): Subscript[] {
  const start = cursor.peek();
  if (!cursor.accept("[")) return [];
  const subscripts = cursor.list((): Subscript => {
    if (cursor.accept("*")) return "*";
    const term = parseTerm(cursor, LEVEL.union);
    if (!isSet(term)) return asValue(term);
    commonDimension(1, term.dimension, term.span);
    return term;
  });
  cursor.expect("]");
  if (subscripts.filter((subscript) => !isSingle(subscript)).length > 2) {
    throw new InputError("a slice runs along one subscript or two, not more", cursor.spanFrom(start));
  }
  return subscripts;
}

export function isSingle(subscript: Subscript): subscript is ValueNode {
  return subscript !== "*" && !isSet(subscript);
}

/** `operand`, which began at `start`, or the part of it that subscripts after it pick. */
export function parsePart(cursor: Cursor, start: Token, operand: ValueNode): ValueNode {
  const subscripts = parseSubscripts(cursor);
  if (subscripts.length === 0) return operand;
  if (cursor.at("[")) cursor.fail("subscripts share one pair of brackets, as in [i,j]");
  return { kind: "part", operand, subscripts, span: cursor.spanFrom(start) };
}
