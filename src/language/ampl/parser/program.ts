import type { Diagnostic, InputError } from "../../../model/source.ts";
import { enforceLimit, isRecoverable } from "../../limits.ts";
import type { CheckStatement, Command, Declaration, DrawingStatement } from "../syntax.ts";
import { Cursor } from "./cursor.ts";
import { drawingStretches, parseDrawing, unreadGoal } from "./drawing.ts";
import { FileParser } from "./file.ts";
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
  const sources = given.map(({ text, name }) => new SourceText(text, name));
  const files = sources.map((source, index) => {
    const role = index > 0 ? "data" : sources.length > 1 ? "model with data" : "model";
    return new FileParser(new Cursor(source, names, "model"), role, notes?.errors).parse();
  });
  const warnings = files.flatMap((file) => file.warnings);
  return {
    sources,
    declarations: names.declarations,
    checks: files.flatMap((file) => file.checks),
    commands: orderCommands(files.map((file) => file.commands)),
    drawings: files.flatMap((file) => parseDrawings(file.cursor, warnings)),
    warnings,
  };
}

/** The model's commands may need the data files' values, and the data files' commands the model's. */
function orderCommands([model = [], ...dataFiles]: readonly (readonly Command[])[]): Command[] {
  const data = dataFiles.flat();
  const firstCommand = data.findIndex(
    ({ kind }) => kind !== "data" && kind !== "set-data" && kind !== "data-default",
  );
  const split = firstCommand < 0 ? data.length : firstCommand;
  return [...data.slice(0, split), ...model, ...data.slice(split)];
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
