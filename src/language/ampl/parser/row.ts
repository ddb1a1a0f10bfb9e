/** Declarations of constraints and objectives, and `check`. Each parser starts after the keyword. */
import type { CheckStatement, ConstraintDeclaration, ObjectiveDeclaration, ValueNode } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { COMPARISONS, parseHead, parseSuffixValue } from "./declaration.ts";
import { parseCondition, parseValue } from "./expression.ts";
import { findClosing, parseIndexing } from "./indexing.ts";
import type { Token } from "./lexer.ts";

const LOGIC: readonly string[] = ["or", "||", "and", "&&", "==>", "<==", "<==>", "!=", "in"];

function requireName(cursor: Cursor, example: string): void {
  const isNamed =
    cursor.peek().kind === "name" && (cursor.peek(1).kind === "string" || !cursor.names.find(cursor.word()));
  if (!isNamed && !cursor.at(":", 1) && !cursor.at("{", 1))
    cursor.fail(`a name must come first, as in "${example}"`);
}

function parseSuffixValues(cursor: Cursor, row: { scale?: ValueNode }): void {
  while (cursor.at("suffix") || (cursor.at("suffix", 1) && cursor.accept(","))) parseSuffixValue(cursor, row);
}

export function parseObjective(cursor: Cursor, sense: ObjectiveDeclaration["sense"]): ObjectiveDeclaration {
  requireName(cursor, `${sense} cost: ...`);
  const objective = cursor.names.declare<ObjectiveDeclaration>({
    kind: "objective",
    sense,
    ...parseHead(cursor),
  });
  if (cursor.at(";")) return objective;
  cursor.expect(":");
  objective.body = parseValue(cursor);
  parseSuffixValues(cursor, objective);
  objective.placesColumns = cursor.names.placesColumns;
  return objective;
}

/** Also a `node`, which without a body balances its arcs. */
export function parseConstraint(cursor: Cursor, isNode: boolean = false): ConstraintDeclaration {
  requireName(cursor, "subject to limit: ...");
  const head = parseHead(cursor);
  const constraint = cursor.names.declare<ConstraintDeclaration>({
    kind: "constraint",
    ...head,
    sides: [],
    relation: "=",
  });
  if (isNode && cursor.at(";")) {
    constraint.sides.push(
      { kind: "columns", span: head.span },
      { kind: "literal", value: 0, span: head.span },
    );
    constraint.placesColumns = true;
    return constraint;
  }
  if (cursor.accept(":=") || cursor.accept("default")) constraint.dual = parseValue(cursor);
  cursor.expect(":");
  const close = cursor.at("(") ? findClosing(cursor, () => false, 1) : undefined;
  const isEnclosed = close !== undefined && cursor.at(";", close + 1) && cursor.accept("(");
  parseSides(cursor, constraint);
  if (isEnclosed) cursor.expect(")");
  parseSuffixValues(cursor, constraint);
  constraint.placesColumns = cursor.names.placesColumns;
  return constraint;
}

function parseSides(cursor: Cursor, constraint: ConstraintDeclaration): void {
  const parseSide = (): ValueNode => {
    const side = parseValue(cursor);
    if (cursor.at("complements")) cursor.fail("complements is not supported (complementarity constraints)");
    if (LOGIC.includes(cursor.word()))
      cursor.fail(`"${cursor.word()}" is not supported here (logical constraints)`);
    return side;
  };
  constraint.sides.push(parseSide());
  constraint.relation = parseRelation(cursor);
  constraint.sides.push(parseSide());
  if (!COMPARISONS.includes(cursor.word())) return;
  const token = cursor.peek();
  const second = parseRelation(cursor);
  constraint.sides.push(parseSide());
  if (second !== constraint.relation || second === "=") {
    cursor.fail('a double inequality has "<=" twice or ">=" twice', token);
  }
}

function parseRelation(cursor: Cursor): ConstraintDeclaration["relation"] {
  const word = cursor.word();
  if (word === "<" || word === ">") cursor.fail(`a constraint cannot be strict; write "${word}="`);
  if (word === "=" && (cursor.at("<", 1) || cursor.at(">", 1))) cursor.fail(`write "${cursor.word(1)}="`);
  if (word !== "<=" && word !== ">=" && word !== "=") return cursor.unexpected('"<=", ">=" or "="');
  cursor.next();
  return word;
}

export function parseCheck(cursor: Cursor, start: Token): CheckStatement {
  const indexing = cursor.at("{") ? parseIndexing(cursor) : undefined;
  cursor.accept(":");
  const condition = parseCondition(cursor);
  return { indexing, condition, uses: cursor.names.uses, span: cursor.spanFrom(start) };
}
