/** `display`, `print`, `printf` and `read`. Each parser starts after the keyword. */
import { arityOf, type Command, type ListItem, type Print } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseTerm } from "./expression.ts";
import { findClosing, withIndexing } from "./indexing.ts";
import type { Token } from "./lexer.ts";
import { parseDeclaredName } from "./reference.ts";
import { LEVEL } from "./terms.ts";

const ENDS_ITEM = /^(,|;|\)|>>?|<)$/;

/** `{indexing}:` repeats the whole statement. GNU MathProg needs no colon before a format. */
function parseRepetition(
  cursor: Cursor,
  needsColon: boolean,
  parse: (indexing?: Print["indexing"]) => Command,
): Command {
  const close = cursor.at("{") ? findClosing(cursor, () => false, 1) : undefined;
  if (close === undefined || (needsColon && !cursor.at(":", close + 1))) return parse();
  return withIndexing(cursor, (indexing) => (cursor.accept(":"), parse(indexing)));
}

function parseItem(cursor: Cursor): ListItem {
  const start = cursor.peek();
  const close = cursor.at("{") ? findClosing(cursor, () => false, 1) : undefined;
  if (close !== undefined && !ENDS_ITEM.test(cursor.word(close + 1))) {
    return withIndexing(cursor, (indexing) => {
      const end = cursor.at("(") ? findClosing(cursor, () => false, 1) : undefined;
      const isList = end !== undefined && ENDS_ITEM.test(cursor.word(end + 1)) && cursor.accept("(");
      const items = isList ? cursor.list(() => parseItem(cursor)) : [parseItem(cursor)];
      if (isList) cursor.expect(")");
      return { kind: "items", indexing, items, span: cursor.spanFrom(start) };
    });
  }
  const named = cursor.names.find(cursor.word());
  const generic = named ? null : /^_(var|con|obj)(name)?$/.exec(cursor.word());
  if (generic && !cursor.at("[", 1)) {
    cursor.next();
    const suffix = cursor.accept(".") ? cursor.next().text : undefined;
    return {
      kind: "generic",
      of: generic[1],
      isName: Boolean(generic[2]),
      suffix,
      span: cursor.spanFrom(start),
    };
  }
  if (named && named.kind !== "index" && ENDS_ITEM.test(cursor.word(cursor.at(".", 1) ? 3 : 1))) {
    if (arityOf(named) > 0 || named.kind === "constraint") {
      const declaration = parseDeclaredName(cursor);
      const suffix = cursor.accept(".") ? cursor.next().text : undefined;
      return { kind: "whole", declaration, suffix, span: cursor.spanFrom(start) };
    }
  }
  const term = parseTerm(cursor, LEVEL.union);
  return term.kind === "tuple" ? { kind: "items", items: term.items, span: term.span } : term;
}

export function parsePrint(cursor: Cursor, start: Token): Command {
  const style = start.text as Print["style"];
  return parseRepetition(cursor, style !== "printf", (indexing) => {
    const items: ListItem[] = [];
    while (!/^(;|>>?)$/.test(cursor.word())) {
      items.push(parseItem(cursor));
      if (!cursor.accept(",") && (style !== "printf" || items.length > 1)) break;
    }
    const span = cursor.spanFrom(start);
    if (cursor.at(">") || cursor.at(">>")) {
      cursor.names.warnings.push({ message: "no file is written: this is printed instead", span });
      while (!cursor.atEnd && !cursor.at(";")) cursor.next();
    }
    return { kind: "print", style, indexing, items, span };
  });
}

export function parseRead(cursor: Cursor, start: Token): Command {
  return parseRepetition(cursor, true, (indexing) => {
    const items = cursor.list(() => parseItem(cursor));
    const file = cursor.source.attached.get(cursor.peek().start);
    if (!file) return cursor.unexpected('"<" and the name of a file');
    while (!cursor.atEnd && !cursor.at(";")) cursor.next();
    return { kind: "read", indexing, items, file, span: cursor.spanFrom(start) };
  });
}
