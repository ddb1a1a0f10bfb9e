import { enforceLimit } from "../../limits.ts";
import { RESERVED, UNSUPPORTED_NAMES } from "../builtins.ts";
import { arityOf, type Interval, type Reduction, type SetNode, type ValueNode } from "../syntax.ts";
import { parseCall } from "./call.ts";
import type { Cursor } from "./cursor.ts";
import { parseCondition, parseTerm, parseValue } from "./expression.ts";
import { parseBraces, parseRepeated, withIndexing } from "./indexing.ts";
import { numberValue, type Token } from "./lexer.ts";
import { parseDeclaredName, parseNamed } from "./reference.ts";
import { asSet, asTuple, asValue, commonDimension, isSet, LEVEL, type Term } from "./terms.ts";
import { parseBrackets, parsePart } from "./vector.ts";

/** The level at which each iterated operator reads its operand. */
const ITERATED: ReadonlyMap<string, number> = new Map([
  ...["sum", "prod", "product", "min", "max"].map((name) => [name, LEVEL.product] as const),
  ["exists", LEVEL.and],
  ["forall", LEVEL.and],
  ["setof", LEVEL.concatenation],
  ["union", LEVEL.inter],
  ["inter", LEVEL.cross],
]);

/** What can stand between two operators, with its prefix operators. */
export function parseOperand(cursor: Cursor): Term {
  const token = cursor.peek();
  if (token.kind === "number" || token.kind === "string") {
    const span = cursor.spanOf(cursor.next());
    if (token.kind === "string") enforceLimit("stringLength", token.text.length, span);
    return { kind: "literal", value: token.kind === "number" ? numberValue(token.text) : token.text, span };
  }
  switch (cursor.word()) {
    case "(": {
      const term = parseParentheses(cursor);
      return cursor.at("[") ? parsePart(cursor, token, asValue(term)) : term;
    }
    case "[":
      return parsePart(cursor, token, parseBrackets(cursor));
    case "{":
      return parseBraces(cursor);
    case "<<":
      return parsePiecewise(cursor);
    case "if":
      return parseIf(cursor);
    case "+":
      cursor.next();
      return parseValue(cursor, LEVEL.sign);
    case "-":
      return parsePrefix(cursor, "negate", LEVEL.sign);
    case "!":
    case "not":
      return parsePrefix(cursor, "not", LEVEL.comparison);
    default:
      return token.kind === "name" ? parseWord(cursor, token) : cursor.unexpected("an expression");
  }
}

function parsePrefix(cursor: Cursor, kind: "negate" | "not", level: number): ValueNode {
  const start = cursor.next();
  return { kind, operand: parseValue(cursor, level), span: cursor.spanFrom(start) };
}

function parseWord(cursor: Cursor, token: Token): Term {
  const name = token.text;
  if (ITERATED.has(name) && cursor.at("{", 1)) return parseIterated(cursor);
  const isDeclared = cursor.names.find(name) !== undefined;
  if (!isDeclared) {
    const unsupported = UNSUPPORTED_NAMES.get(name);
    if (unsupported) cursor.fail(`${name} is not supported (${unsupported})`);
    const builtin = parseBuiltinName(cursor, token);
    if (builtin) return builtin;
    if (RESERVED.has(name) && ITERATED.has(name))
      cursor.fail(`${name} needs an indexing, as in ${name} {i in I}`);
    if (RESERVED.has(name)) cursor.unexpected("an expression");
  }
  return cursor.at("(", 1) ? parsePart(cursor, token, parseCall(cursor)) : parseNamed(cursor);
}

function parseBuiltinName(cursor: Cursor, token: Token): Term | undefined {
  const take = (): ValueNode["span"] => cursor.spanOf(cursor.next());
  switch (token.text) {
    case "Infinity":
      return { kind: "literal", value: Infinity, span: take() };
    case "solve_result":
    case "solve_result_num":
      return { kind: "outcome", name: token.text, span: take() };
    case "solve_exitcode":
      return { kind: "literal", value: 0, span: take() };
    case "Reals":
    case "Integers":
      return { kind: "interval", integer: token.text === "Integers", dimension: 1, span: take() };
    case "ASCII":
    case "Display":
      return { kind: "everything", dimension: 1, span: take() };
    case "interval":
    case "integer":
      return cursor.at("[", 1) || cursor.at("(", 1) ? parseInterval(cursor) : undefined;
    case "card": {
      if (!cursor.at("{", 1)) return undefined;
      cursor.next();
      return {
        kind: "query",
        name: "card",
        set: parseBraces(cursor),
        args: [],
        span: cursor.spanFrom(token),
      };
    }
    case "indexarity": {
      cursor.next();
      cursor.expect("(");
      const value = arityOf(parseDeclaredName(cursor));
      cursor.expect(")");
      return { kind: "literal", value, span: cursor.spanFrom(token) };
    }
    case "to_come":
    case "net_in":
    case "net_out": {
      cursor.names.placesColumns = true;
      const operand: ValueNode = { kind: "columns", span: take() };
      return token.text === "net_out" ? { kind: "negate", operand, span: operand.span } : operand;
    }
    default:
      return undefined;
  }
}

/** The word before the bracket is optional in declarations. */
export function parseInterval(cursor: Cursor): Interval {
  const start = cursor.peek();
  if (start.kind === "name") cursor.next();
  const openBelow = cursor.next().text === "(";
  const from = parseValue(cursor);
  cursor.expect(",");
  const to = parseValue(cursor);
  const openAbove = cursor.accept(")");
  if (!openAbove) cursor.expect("]");
  const integer = start.text === "integer";
  return {
    kind: "interval",
    integer,
    from,
    to,
    openBelow,
    openAbove,
    dimension: 1,
    span: cursor.spanFrom(start),
  };
}

function parseParentheses(cursor: Cursor): Term {
  const start = cursor.next();
  const items = cursor.list(() => parseTerm(cursor, LEVEL.or));
  cursor.expect(")");
  if (items.length === 1) return items[0];
  enforceLimit("dimension", items.length, cursor.spanFrom(start));
  return { kind: "tuple", items: items.map(asValue), span: cursor.spanFrom(start) };
}

function parseTest(cursor: Cursor): ValueNode {
  cursor.expect("if");
  const condition = parseCondition(cursor);
  cursor.expect("then");
  return condition;
}

function parseIf(cursor: Cursor): Term {
  const start = cursor.peek();
  const { recursions } = cursor.names;
  const condition = parseTest(cursor);
  const ifTrue = parseTerm(cursor, LEVEL.union);
  if (isSet(ifTrue)) {
    cursor.expect("else");
    const ifFalse = asSet(parseTerm(cursor, LEVEL.union));
    const dimension = commonDimension(ifTrue.dimension, ifFalse.dimension, ifFalse.span);
    return { kind: "choice", condition, ifTrue, ifFalse, dimension, span: cursor.spanFrom(start) };
  }
  const cases = [{ condition, value: asValue(ifTrue) }];
  while (cursor.at("else") && cursor.at("if", 1)) {
    cursor.next();
    cases.push({ condition: parseTest(cursor), value: parseValue(cursor) });
  }
  const otherwise = cursor.accept("else") ? parseValue(cursor) : undefined;
  const endsRecursion = cursor.names.recursions > recursions;
  return { kind: "if", cases, otherwise, endsRecursion, span: cursor.spanFrom(start) };
}

function parseIterated(cursor: Cursor): ValueNode | SetNode {
  const start = cursor.next();
  const name = start.text === "product" ? "prod" : start.text;
  return withIndexing(cursor, (indexing) => {
    const operand = parseTerm(cursor, ITERATED.get(name)!);
    const span = cursor.spanFrom(start);
    if (name === "setof") {
      const tuple = asTuple(operand);
      return { kind: name, indexing, tuple, dimension: tuple.length, span };
    }
    if (name === "union" || name === "inter") {
      return { kind: name, indexing, operand: asSet(operand), dimension: asSet(operand).dimension, span };
    }
    return { kind: "reduce", operator: name as Reduction, indexing, operand: asValue(operand), span };
  });
}

/** `<<breakpoints; slopes>> x`, or `<<…>> (x, zero)`. */
function parsePiecewise(cursor: Cursor): ValueNode {
  const start = cursor.next();
  const parseEntry = (): ValueNode => parseValue(cursor);
  const breakpoints = cursor.at(";") ? [] : cursor.list(() => parseRepeated(cursor, parseEntry));
  cursor.expect(";");
  const slopes = cursor.list(() => parseRepeated(cursor, parseEntry));
  cursor.expect(">>");
  const [argument, zero, extra] = asTuple(cursor.nested(() => parseOperand(cursor)));
  if (extra) cursor.fail("a piecewise-linear term takes a value and at most the place of its zero", start);
  return { kind: "piecewise", breakpoints, slopes, argument, zero, span: cursor.spanFrom(start) };
}
