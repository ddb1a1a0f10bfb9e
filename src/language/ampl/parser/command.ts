import type { Change, Command, Declaration } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseCondition, parseSet } from "./expression.ts";
import { parseRepeated, withIndexing } from "./indexing.ts";
import type { Token } from "./lexer.ts";
import { parseDeclaredName, parseReference, refuseSlice } from "./reference.ts";
import { commonDimension } from "./terms.ts";

const TARGETS: Readonly<Record<Change["kind"], readonly Declaration["kind"][]>> = {
  let: ["param", "var", "set", "constraint", "objective"],
  fix: ["var"],
  unfix: ["var"],
  drop: ["constraint", "objective"],
  restore: ["constraint", "objective"],
  objective: ["objective"],
};

/** Commands that only report. */
const HARMLESS = "display _display csvdisplay print printf expand solexpand show xref close write".split(" ");

const REFUSED: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "external functions": "load unload reload call",
    scripts: "repeat commands shell cd remove delete purge redeclare solution",
    "named problems": "problem environ",
    "reading other files": "include read table",
  }).flatMap(([reason, words]) => words.split(" ").map((word) => [word, reason] as const)),
);

const OTHER_COMMANDS = ["option", "options", "for", "if", "break", "continue", "solve", "reset", "update"];
export const COMMAND_WORDS: readonly string[] = [...Object.keys(TARGETS), ...OTHER_COMMANDS, ...HARMLESS];

export function isCommandWord(word: string): boolean {
  return COMMAND_WORDS.includes(word) || REFUSED.has(word);
}

/** One command, as the steps that it stands for: none if it only reports. */
export function parseCommand(cursor: Cursor, inLoop: boolean = false): Command[] {
  const word = cursor.word();
  if (REFUSED.has(word)) cursor.fail(`${word} is not supported (${REFUSED.get(word)})`);
  if (!COMMAND_WORDS.includes(word)) cursor.unexpected("a command, such as let");
  const start = cursor.next();
  if (word === "for") return parseFor(cursor, start);
  if (word === "if") return parseBranch(cursor, start, inLoop);
  if (HARMLESS.includes(word)) {
    cursor.skipStatement();
    return [];
  }
  const commands = parseSimpleCommand(cursor, start, inLoop);
  cursor.endStatement();
  return commands;
}

function parseSimpleCommand(cursor: Cursor, start: Token, inLoop: boolean): Command[] {
  const word = start.text;
  const span = cursor.spanOf(start);
  switch (word) {
    case "option":
    case "options":
      return cursor.at(";") ? [] : cursor.list(() => parseOption(cursor)).flat();
    case "solve":
      if (inLoop)
        cursor.fail(
          "solve in a loop is not supported (scripts); a table gives each instance its values",
          start,
        );
      return [{ kind: word, span }];
    case "break":
    case "continue":
      if (!inLoop) cursor.fail(`${word} stands outside any loop`, start);
      return [{ kind: word, span }];
    case "reset":
    case "update": {
      if (word === "reset" && cursor.accept("options")) return [];
      cursor.expect("data");
      const declarations = cursor.at(";") ? [...cursor.names.declarations.values()] : [];
      while (!cursor.at(";")) if (!cursor.accept(",")) declarations.push(parseDeclaredName(cursor));
      return [{ kind: `${word}-data`, declarations, span }];
    }
    default:
      return cursor.list(() => parseChange(cursor, start, word as Change["kind"]));
  }
}

function parseChange(cursor: Cursor, start: Token, kind: Change["kind"]): Change {
  const { indexing, item } = parseRepeated(cursor, () => {
    const target = parseReference(cursor, TARGETS[kind], kind !== "let" && kind !== "objective");
    if (kind === "objective") refuseSlice(target);
    if (kind === "let" && !cursor.at(":=")) cursor.unexpected('":="');
    const takesValue = kind === "let" || kind === "fix" || kind === "unfix";
    if (!takesValue || !cursor.accept(":=")) return { target };
    if (target.declaration.kind !== "set") return { target, value: parseCondition(cursor) };
    const set = parseSet(cursor);
    commonDimension(target.declaration.dimension ?? 1, set.dimension, set.span);
    return { target: refuseSlice(target), set };
  });
  return { kind, indexing, ...item, span: cursor.spanFrom(start) };
}

/** `name value`. Strings and `$name` that follow each other are joined. */
function parseOption(cursor: Cursor): Command[] {
  const start = cursor.expectName("an option's name");
  const parts: (string | { option: string })[] = [];
  while (!cursor.at(";") && !cursor.at(",") && !cursor.atEnd) {
    const token = cursor.peek();
    if (token.kind === "invalid" && /^['"]/.test(cursor.source.plain[token.start])) cursor.fail(token.text);
    if (parts.length > 0 && token.kind === "name" && cursor.startsLine(token)) break;
    if (cursor.accept("$")) parts.push({ option: cursor.expectName("an option's name").text });
    else parts.push(cursor.next().text);
  }
  return parts.length === 0
    ? []
    : [{ kind: "option", name: start.text, parts, span: cursor.spanFrom(start) }];
}

function parseBlock(cursor: Cursor, inLoop: boolean): Command[] {
  return cursor.nested(() => {
    if (!cursor.accept("{")) return cursor.accept(";") ? [] : parseCommand(cursor, inLoop);
    const commands: Command[][] = [];
    while (!cursor.accept("}")) if (!cursor.accept(";")) commands.push(parseCommand(cursor, inLoop));
    return commands.flat();
  });
}

function parseFor(cursor: Cursor, start: Token): Command[] {
  if (cursor.peek().kind === "name" && cursor.at("{", 1))
    cursor.fail("named loops are not supported (scripts)");
  return withIndexing(cursor, (indexing) => {
    const span = cursor.spanFrom(start);
    const body = parseBlock(cursor, true);
    return body.length === 0 ? [] : [{ kind: "for", indexing, body, span }];
  });
}

function parseBranch(cursor: Cursor, start: Token, inLoop: boolean): Command[] {
  const condition = parseCondition(cursor);
  const span = cursor.spanFrom(start);
  cursor.expect("then");
  const ifTrue = parseBlock(cursor, inLoop);
  if (cursor.at(";") && cursor.at("else", 1)) cursor.next();
  const ifFalse = cursor.accept("else") ? parseBlock(cursor, inLoop) : [];
  return ifTrue.length + ifFalse.length === 0 ? [] : [{ kind: "branch", condition, ifTrue, ifFalse, span }];
}
