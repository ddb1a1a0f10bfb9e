/** A model's own functions. */
import type { Dummy, FunctionDeclaration, Local } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { variableAmong } from "./declaration.ts";
import { parseCondition } from "./expression.ts";
import { findClosing } from "./indexing.ts";
import type { Token } from "./lexer.ts";

/** `name(a, b) = value;` or `name(a, b) { let c := value; return value; }`, with its end. */
export function parseFunction(cursor: Cursor): FunctionDeclaration {
  const { names } = cursor;
  const token = cursor.expectName("a name");
  const close = cursor.at("(") ? findClosing(cursor, () => false, 1) : 0;
  if (close !== undefined && ![":=", "=", "{"].includes(cursor.word(close && close + 1))) {
    const reason = `function without a body is not supported (external functions); write function ${token.text}(x) = ...`;
    cursor.fail(reason, token);
  }
  cursor.expect("(");
  const args = cursor.at(")") ? [] : parseNames(cursor);
  cursor.expect(")");
  const span = cursor.spanOf(token);
  const head = { name: token.text, span, extent: span, uses: names.uses, depth: 0 };
  const declaration = names.declare<FunctionDeclaration>({
    kind: "function",
    ...head,
    args: bindAll(cursor, args),
    locals: [],
  });

  const isBlock = cursor.next().text === "{";
  while (isBlock && !cursor.accept("return")) declaration.locals.push(parseLocal(cursor));
  const body = parseCondition(cursor);
  if (!(isBlock && cursor.at("}"))) cursor.endStatement();
  if (isBlock) cursor.expect("}");
  if (names.randomCalls > 0) {
    cursor.fail(`function ${token.text} cannot draw at random; draw in a parameter, and use that`, token);
  }
  declaration.body = body;
  declaration.variable = variableAmong(names.uses);
  return declaration;
}

function parseLocal(cursor: Cursor): Local {
  if (!cursor.accept("let")) cursor.unexpected('"let" or "return"');
  const start = cursor.peek();
  const unpacks = cursor.accept("[");
  const tokens = unpacks ? parseNames(cursor) : [cursor.expectName("a name")];
  if (unpacks) cursor.expect("]");
  const span = cursor.spanFrom(start);
  cursor.expect(":=");
  const value = parseCondition(cursor);
  cursor.endStatement();
  return { names: bindAll(cursor, tokens), unpacks, value, span };
}

function parseNames(cursor: Cursor): Token[] {
  const seen = new Set<string>();
  return cursor.list(() => {
    const token = cursor.expectName("a name");
    if (seen.has(token.text)) cursor.fail(`${token.text} stands twice in this list`, token);
    seen.add(token.text);
    return token;
  });
}

function bindAll(cursor: Cursor, tokens: readonly Token[]): Dummy[] {
  return tokens.map((token) => cursor.names.bind(token.text, cursor.spanOf(token)));
}
