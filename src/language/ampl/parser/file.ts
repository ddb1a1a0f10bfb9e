import type { InputError } from "../../../model/source.ts";
import { enforceLimit, isRecoverable } from "../../limits.ts";
import { allCommands, holdsSolve } from "../sections.ts";
import type { CheckStatement, Command, Declaration } from "../syntax.ts";
import { COMMAND_WORDS, isCommandWord, parseCommand } from "./command.ts";
import type { Cursor } from "./cursor.ts";
import { parseSetData, parseValueData } from "./data.ts";
import { parseParameterDeclaration, parseSetDeclaration, parseVariableDeclaration } from "./declaration.ts";
import { parseFunction } from "./function.ts";
import type { Token } from "./lexer.ts";
import { didYouMean } from "./names.ts";
import { parseCheck, parseConstraint, parseObjective } from "./row.ts";

const DECLARATIONS: ReadonlyMap<string, (cursor: Cursor) => Declaration> = new Map(
  Object.entries({
    set: parseSetDeclaration,
    param: parseParameterDeclaration,
    var: parseVariableDeclaration,
    function: parseFunction,
    arc: parseVariableDeclaration,
    minimize: (cursor: Cursor) => parseObjective(cursor, "minimize"),
    maximize: (cursor: Cursor) => parseObjective(cursor, "maximize"),
    node: (cursor: Cursor) => parseConstraint(cursor, true),
    "s.t.": (cursor: Cursor) => parseConstraint(cursor),
    subject: parseSubjectTo,
    subj: parseSubjectTo,
  }),
);

function parseSubjectTo(cursor: Cursor): Declaration {
  cursor.expect("to");
  return parseConstraint(cursor);
}

const MOST_ERRORS = 50;

/** What has been declared when a solve is reached. */
export interface Stage {
  readonly declarations: Map<string, Declaration>;
  readonly checks: CheckStatement[];
}

/** Reads the statements of one file. */
export class FileParser {
  readonly commands: Command[] = [];
  readonly checks: CheckStatement[] = [];
  /** By each command that is or holds a solve. */
  readonly stages = new Map<Command, Stage>();
  /** The latest stage, until something is declared. */
  private stage?: Stage;
  private faults = 0;
  /** A command ends a data section, but `param` of a declared name then takes it up again. */
  private section: "model" | "data" | "after data";
  /** The words for "no value here" in data; the last is in force. */
  private readonly omitted = ["."];
  private finished = false;

  constructor(
    readonly cursor: Cursor,
    private readonly role: "model" | "model with data" | "data",
    private readonly errors?: InputError[],
  ) {
    this.section = role === "data" ? "data" : "model";
  }

  parse(): this {
    const { cursor } = this;
    while (!cursor.atEnd && !this.finished) {
      const start = cursor.peek();
      cursor.names.beginStatement();
      cursor.deepest = 0;
      const { declarations } = cursor.names;
      const [declared, hasSolved] = [declarations.size, this.stages.size > 0];
      try {
        this.parseStatement(start);
      } catch (error) {
        if (!isRecoverable(error)) throw error;
        if (hasSolved) {
          if (declarations.size > declared) declarations.delete([...declarations.keys()].at(-1)!);
          this.passOver(start, error);
        } else {
          if (!this.errors) throw error;
          this.finished = this.errors.push(error) >= MOST_ERRORS;
          this.recover(start);
        }
      }
      cursor.setMode("model");
    }
    // The drawings in what is left count too.
    while (!cursor.atEnd) cursor.next();
    return this;
  }

  /** Goes on after the statement's last semicolon, or at the next line that begins a declaration. */
  private recover(start: Token): void {
    const { cursor } = this;
    cursor.rewind(start);
    cursor.setMode("model");
    cursor.next();
    // Semicolons also stand in a matrix and in a function's body.
    const [opening, closing] = start.text === "function" ? [/^[[{]$/, /^[\]}]$/] : [/^\[$/, /^]$/];
    let open = 0;
    while (!cursor.atEnd && !(open <= 0 && cursor.accept(";"))) {
      const word = cursor.word();
      const isDeclaration = DECLARATIONS.has(word) && cursor.peek(1).kind === "name";
      if ((isDeclaration || (word === "data" && cursor.at(";", 1))) && cursor.startsLine(cursor.peek()))
        return;
      open += Number(opening.test(word)) - Number(closing.test(word));
      cursor.next();
    }
    while (cursor.accept("}"));
  }

  /** After a solve there is a result to give, so a fault is a warning. No later solve could be trusted. */
  private passOver(start: Token, { reason, span }: InputError): void {
    const { cursor } = this;
    const rest = cursor.source.plain.slice(start.start).replace(/#.*/g, "");
    const solvesAgain = /(^|[\s;{}])solve\s*[;>]/.test(rest);
    const what = solvesAgain ? "the script ends here, and its later solves are ignored" : "this is not run";
    cursor.names.warnings.push({ message: `${what}: ${reason}`, span });
    this.finished = solvesAgain || ++this.faults >= MOST_ERRORS;
    cursor.rewind(start);
    cursor.setMode("model");
    for (let [depth, hasBody] = [0, false]; !cursor.atEnd;) {
      const word = cursor.word();
      cursor.next();
      depth += Number(word === "{") - Number(word === "}");
      hasBody ||= word === ";";
      if (hasBody && depth <= 0 && !/^(else|while|until)$/.test(cursor.word())) return;
    }
  }

  private parseStatement(start: Token): void {
    const { cursor } = this;
    const word = cursor.word();
    if (cursor.accept(";")) return;
    if (start.kind !== "name") cursor.unexpected("a declaration or a command");
    if (this.atData(word)) return this.parseData();
    if (this.section === "data") this.section = "after data";

    const parseDeclaration = DECLARATIONS.get(word);
    if (word !== "check" && cursor.at(":", 1)) this.declare(start, parseConstraint);
    else if (parseDeclaration) this.declare(cursor.next(), parseDeclaration);
    else if (["end", "quit", "exit"].includes(word)) this.finished = true;
    else if (this.parseDirective(start)) cursor.endStatement();
    else if (isCommandWord(word)) this.add(parseCommand(cursor));
    else if (cursor.at("{", 1) || cursor.peek(1).kind === "string") this.declare(start, parseConstraint);
    else this.refuseStatement(word);
  }

  private refuseStatement(word: string): never {
    const hint = this.cursor.names.find(word)
      ? '; a constraint is written "subject to name: ...", and an assignment "let name := ..."'
      : didYouMean(word, [...DECLARATIONS.keys(), ...COMMAND_WORDS, "data", "check"]) ||
        "; each line of a comment starts with #";
    return this.cursor.fail(`no statement begins with ${word}${hint}`);
  }

  private add(commands: readonly Command[]): void {
    const { names } = this.cursor;
    for (const command of commands) this.commands.push(command);
    for (const command of allCommands(commands).filter(holdsSolve)) {
      if (!this.stage)
        enforceLimit("tokens", (names.tokens += names.declarations.size + this.checks.length), command.span);
      this.stages.set(
        command,
        (this.stage ??= { declarations: new Map(names.declarations), checks: [...this.checks] }),
      );
    }
  }

  private declare(start: Token, parse: (cursor: Cursor) => Declaration): void {
    this.stage = undefined;
    const declaration = parse(this.cursor);
    if (declaration.kind !== "function") this.cursor.endStatement();
    declaration.extent = this.cursor.spanFrom(start);
    declaration.depth = this.cursor.deepest;
  }

  private atData(word: string): boolean {
    if (this.section === "model" || !["param", "var", "set", "defaultsym", "nodefaultsym"].includes(word))
      return false;
    const name = this.cursor.word(1);
    const isNew =
      !word.endsWith("sym") &&
      this.cursor.peek(1).kind === "name" &&
      name !== "default" &&
      !this.cursor.names.find(name);
    return this.section === "data" || !isNew;
  }

  private parseData(): void {
    const { cursor } = this;
    const word = cursor.next().text;
    cursor.setMode("data");
    if (word === "set") this.add(parseSetData(cursor));
    else if (word === "nodefaultsym") this.omitted.push("");
    else if (word !== "defaultsym") this.add(parseValueData(cursor, this.omitted.at(-1) ?? "."));
    else if (cursor.at(";")) this.omitted.pop();
    else this.omitted.push(cursor.next().text);
    cursor.endStatement();
  }

  /** Statements that steer the reading itself. Leaves their semicolon. */
  private parseDirective(start: Token): boolean {
    const { cursor } = this;
    const word = start.text;
    const isReset = word === "reset" && cursor.at(";", 1);
    if (!isReset && !["data", "model", "suffix", "check"].includes(word)) return false;
    cursor.next();
    if (word === "check") {
      this.stage = undefined;
      if (!cursor.at(";")) this.checks.push(parseCheck(cursor, start));
      return true;
    }
    if (isReset) this.reset();
    else if (word === "data" || word === "model") this.enterSection(start, word);
    while (!cursor.atEnd && !cursor.at(";")) cursor.next();
    return true;
  }

  private reset(): void {
    this.cursor.names.declarations.clear();
    this.checks.length = 0;
    this.stage = undefined;
    if (this.stages.size > 0) return;
    const options = this.commands.filter((command) => command.kind === "option");
    this.commands.length = 0;
    this.add(options);
  }

  private enterSection(start: Token, section: "data" | "model"): void {
    const { cursor } = this;
    if (cursor.at(";")) this.section = section;
    else if (cursor.atEnd || cursor.startsLine(cursor.peek())) cursor.endStatement();
    else if (section === "model" || this.role === "model")
      cursor.fail(`after ${section}, a file's name must be written out`, start);
  }
}
