import { isRecoverable } from "../../limits.ts";
import type { Change, Command, Declaration, OptionPart, ValueNode } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseCondition, parseSet, parseValue } from "./expression.ts";
import { parseRepeated, withIndexing } from "./indexing.ts";
import type { Token } from "./lexer.ts";
import { parsePrint, parseRead } from "./print.ts";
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

const PRINTING = ["display", "print", "printf"];
/** Commands that report what we have no form for. */
const HARMLESS = "_display csvdisplay expand solexpand show xref close write".split(" ");

const REFUSED: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "external functions": "load unload reload call",
    "the system around AMPL": "shell cd remove solution",
    "changes to declarations": "delete purge redeclare",
    "named problems": "problem environ",
    databases: "table",
    "a file's name must be written out": "include commands",
  }).flatMap(([reason, words]) => words.split(" ").map((word) => [word, reason] as const)),
);

const OTHER_COMMANDS = "option options for repeat if break continue solve shift read reset update".split(" ");
export const COMMAND_WORDS: readonly string[] = [
  ...Object.keys(TARGETS),
  ...OTHER_COMMANDS,
  ...PRINTING,
  ...HARMLESS,
];

/** The names of the loops around a command, the innermost last. Most are empty. */
type Loops = readonly string[];

export function isCommandWord(word: string): boolean {
  return COMMAND_WORDS.includes(word) || REFUSED.has(word);
}

/** One command, as the steps that it stands for: none if it does nothing. */
export function parseCommand(cursor: Cursor, loops: Loops = []): Command[] {
  const word = cursor.word();
  if (REFUSED.has(word)) cursor.fail(`${word} is not supported (${REFUSED.get(word)})`);
  if (!COMMAND_WORDS.includes(word) && word !== "quit" && word !== "exit")
    cursor.unexpected("a command, such as let");
  const start = cursor.next();
  if (word === "for") return parseFor(cursor, start, loops);
  if (word === "repeat") return parseRepeat(cursor, start, loops);
  if (word === "if") return parseBranch(cursor, start, loops);
  if (PRINTING.includes(word)) return parseHarmlessly(cursor, start);
  if (HARMLESS.includes(word)) {
    cursor.skipStatement();
    return [];
  }
  const commands = parseSimpleCommand(cursor, start, loops);
  cursor.endStatement();
  return commands;
}

/** What cannot be printed is no reason to refuse a model. */
function parseHarmlessly(cursor: Cursor, start: Token): Command[] {
  try {
    const command = parsePrint(cursor, start);
    if (!cursor.atEnd) cursor.endStatement();
    return [command];
  } catch (error) {
    if (!isRecoverable(error)) throw error;
    cursor.names.warnings.push({ message: `this is not printed: ${error.reason}`, span: error.span });
    cursor.rewind(start);
    cursor.skipStatement();
    return [];
  }
}

function parseSimpleCommand(cursor: Cursor, start: Token, loops: Loops): Command[] {
  const word = start.text;
  const span = cursor.spanOf(start);
  switch (word) {
    case "option":
    case "options":
      return cursor.at(";") ? [] : cursor.list(() => parseOption(cursor)).flat();
    case "solve":
      cursor.names.solves++;
      // Scripts send the solver's own words elsewhere, as in `solve > /dev/null;`.
      if (cursor.at(">") || cursor.at(">>")) while (!cursor.atEnd && !cursor.at(";")) cursor.next();
      return [{ kind: word, span }];
    case "quit":
    case "exit":
      if (cursor.peek().kind === "number") cursor.next();
      return [{ kind: "quit", span }];
    case "break":
    case "continue": {
      if (loops.length === 0) cursor.fail(`${word} stands outside any loop`, start);
      const isNamed = cursor.peek().kind === "name" && !cursor.startsLine(cursor.peek());
      const place = isNamed ? loops.lastIndexOf(cursor.next().text) : loops.length - 1;
      if (place < 0) cursor.fail(`${word} stands in no loop of that name`, start);
      return [{ kind: word, levels: loops.length - place, span }];
    }
    case "read":
      return [parseRead(cursor, start)];
    case "shift": {
      const declarations = cursor.list(() => parseDeclaredName(cursor, ["var", "constraint", "param"]));
      const along = cursor.accept("along") ? cursor.next().text : "1";
      if (!/^[1-9]\d?$/.test(along)) cursor.fail("along takes the place of a subscript, such as 2", start);
      return [{ kind: word, declarations, axis: Number(along) - 1, span: cursor.spanFrom(start) }];
    }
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
  const parts: OptionPart[] = [];
  while (!cursor.at(";") && !cursor.at(",") && !cursor.atEnd) {
    const token = cursor.peek();
    if (token.kind === "invalid" && /^['"]/.test(cursor.source.plain[token.start])) cursor.fail(token.text);
    if (parts.length > 0 && token.kind === "name" && cursor.startsLine(token)) break;
    if (cursor.accept("$")) parts.push({ option: cursor.expectName("an option's name").text });
    else parts.push(cursor.at("(") ? parseOptionValue(cursor) : cursor.next().text);
  }
  return parts.length === 0
    ? []
    : [{ kind: "option", name: start.text, parts, span: cursor.spanFrom(start) }];
}

/** Other solvers' options may hold anything, so what is no expression stays a word. */
function parseOptionValue(cursor: Cursor): OptionPart {
  const start = cursor.peek();
  try {
    return parseValue(cursor);
  } catch (error) {
    if (!isRecoverable(error)) throw error;
    cursor.rewind(start);
    return cursor.next().text;
  }
}

function parseBlock(cursor: Cursor, loops: Loops): Command[] {
  return cursor.nested(() => {
    if (!cursor.accept("{")) return cursor.accept(";") ? [] : parseCommand(cursor, loops);
    const commands: Command[][] = [];
    while (!cursor.accept("}")) if (!cursor.accept(";")) commands.push(parseCommand(cursor, loops));
    return commands.flat();
  });
}

function parseLoopName(cursor: Cursor): string {
  return cursor.peek().kind === "name" && !cursor.at("while") && !cursor.at("until")
    ? cursor.next().text
    : "";
}

function parseFor(cursor: Cursor, start: Token, loops: Loops): Command[] {
  const name = cursor.at("{", 1) ? parseLoopName(cursor) : "";
  return withIndexing(cursor, (indexing) => {
    const span = cursor.spanFrom(start);
    const body = parseBlock(cursor, [...loops, name]);
    return body.length === 0 ? [] : [{ kind: "for", indexing, body, span }];
  });
}

function parseRepeat(cursor: Cursor, start: Token, loops: Loops): Command[] {
  const name = parseLoopName(cursor);
  const parseTest = (): ValueNode | undefined => {
    if (cursor.accept("while")) return parseCondition(cursor);
    const operand = cursor.accept("until") ? parseCondition(cursor) : undefined;
    return operand && { kind: "not", operand, span: operand.span };
  };
  const before = parseTest();
  const span = cursor.spanFrom(start);
  if (!cursor.at("{")) cursor.unexpected('"{"');
  const body = parseBlock(cursor, [...loops, name]);
  return [{ kind: "repeat", before, body, after: parseTest(), span }];
}

function parseBranch(cursor: Cursor, start: Token, loops: Loops): Command[] {
  const condition = parseCondition(cursor);
  const span = cursor.spanFrom(start);
  cursor.expect("then");
  const ifTrue = parseBlock(cursor, loops);
  if (cursor.at(";") && cursor.at("else", 1)) cursor.next();
  const ifFalse = cursor.accept("else") ? parseBlock(cursor, loops) : [];
  return ifTrue.length + ifFalse.length === 0 ? [] : [{ kind: "branch", condition, ifTrue, ifFalse, span }];
}
