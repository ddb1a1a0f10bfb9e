import type { Diagnostic, InputError } from "../../../model/source.ts";
import { enforceLimit, isRecoverable } from "../../limits.ts";
import { holdsSolve, sectionsOf } from "../sections.ts";
import type { CheckStatement, Command, Declaration, DrawingStatement } from "../syntax.ts";
import { Cursor } from "./cursor.ts";
import { drawingStretches, parseDrawing, unreadGoal } from "./drawing.ts";
import { FileParser, type Stage } from "./file.ts";
import { Names, type Mention } from "./names.ts";
import { SourceText } from "./source-text.ts";

export interface AmplSource {
  readonly name?: string;
  readonly text: string;
}

export interface Program {
  readonly sources: readonly SourceText[];
  readonly declarations: ReadonlyMap<string, Declaration>;
  readonly checks: readonly CheckStatement[];
  /** In the order in which they take effect. */
  readonly commands: readonly Command[];
  readonly stages: ReadonlyMap<Command, Stage>;
  readonly drawings: readonly DrawingStatement[];
  readonly warnings: readonly Diagnostic[];
}

/** Where the editor collects what it needs. With it, parsing goes on after an error. */
export interface Notes {
  readonly errors: InputError[];
  readonly mentions: Mention[];
}

/** The first source is the model; the others are data files. */
export function parseProgram(given: readonly AmplSource[], notes?: Notes): Program {
  const size = given.reduce((total, { text }) => total + text.length, 0);
  enforceLimit("characters", size, { file: given[0]?.name, line: 1, column: 1, endLine: 1, endColumn: 1 });
  const names = new Names(notes?.mentions);
  const sources = given.map((file) =>
    file instanceof SourceText ? file : new SourceText(file.text, file.name),
  );
  const stages = new Map<Command, Stage>();
  const files = sources.map((source, index) => {
    const known = new Set(names.declarations.keys());
    const file = new FileParser(
      new Cursor(source, names, "model"),
      index > 0 ? "data" : sources.length > 1 ? "model with data" : "model",
      notes?.errors,
    ).parse();
    // Data files are read before the model's solves.
    for (const stage of new Set(stages.values())) {
      const [own = { ...names, checks: file.checks }] = file.stages.values();
      for (const [name, declaration] of own.declarations)
        if (!known.has(name)) stage.declarations.set(name, declaration);
      for (const check of own.checks) stage.checks.push(check);
    }
    for (const [command, stage] of file.stages) stages.set(command, stage);
    return file;
  });
  // A `reset` after a solve leaves the names to settings and drawings.
  const [first] = stages.values();
  for (const [name, declaration] of first?.declarations ?? []) names.declarations.set(name, declaration);
  const { warnings } = names;
  return {
    sources: sources.flatMap(({ parts }) => parts),
    declarations: names.declarations,
    checks: files.flatMap((file) => file.checks),
    commands: withDataFirst(orderCommands(files.map((file) => file.commands))),
    stages,
    drawings: files.flatMap((file) => parseDrawings(file.cursor, warnings)),
    warnings,
  };
}

/** The names that a statement of data gives values to; none for any other command. */
function dataTargets(command: Command): Declaration[] | undefined {
  if (command.kind === "data") return command.values.map(({ declaration }) => declaration);
  return command.kind === "set-data" || command.kind === "data-default" ? [command.declaration] : undefined;
}

/** The model's commands may need the data files' values, and the data files' commands the model's. */
function orderCommands([model = [], ...dataFiles]: readonly (readonly Command[])[]): Command[] {
  const data = dataFiles.flat();
  const firstCommand = data.findIndex((command) => !dataTargets(command));
  const split = firstCommand < 0 ? data.length : firstCommand;
  const [values, commands] = [data.slice(0, split), data.slice(split)];
  const solve = model.findIndex(holdsSolve);
  if (solve < 0) return [...values, ...model, ...commands];
  // Where both end in a solve, they mean the same one.
  const theirs = commands.findIndex(holdsSolve);
  const [early, late] = theirs < 0 ? [commands, []] : [commands.slice(0, theirs), commands.slice(theirs)];
  const rest = late[0]?.kind === "solve" ? late.slice(1) : late;
  return [...values, ...model.slice(0, solve), ...early, ...model.slice(solve), ...rest];
}

/** GNU MathProg has the data last, after `solve` and the report. Data that replaces other data stays in its place. */
function withDataFirst(commands: readonly Command[]): readonly Command[] {
  const { before, solving, after } = sectionsOf(commands);
  if (
    after.every((command) => !dataTargets(command)) ||
    after.some(({ kind }) => /^(reset|update)/.test(kind))
  )
    return commands;
  const given = new Set([...before, ...solving].flatMap((command) => dataTargets(command) ?? []));
  const early = new Set(
    after.filter((command) => dataTargets(command)?.every((target) => !given.has(target))),
  );
  return [...early, ...commands.filter((command) => !early.has(command))];
}

/** A drawing is a comment to AMPL, so a fault in one does not refuse the model. */
export function drawingWarning(error: unknown, isGoal: boolean): Diagnostic {
  if (!isRecoverable(error)) throw error;
  return {
    message: `${isGoal ? "this goal cannot be checked" : "this is not drawn"}: ${error.reason}`,
    span: error.span,
  };
}

function parseDrawings({ source, names, drawings }: Cursor, warnings: Diagnostic[]): DrawingStatement[] {
  return drawingStretches(source, drawings).flatMap(({ start, end }) => {
    names.beginStatement();
    try {
      return [parseDrawing(new Cursor(source, names, "drawing", start, end))];
    } catch (error) {
      const goal = unreadGoal(source, { start, end });
      warnings.push(drawingWarning(error, goal !== undefined));
      return goal ?? [];
    }
  });
}
