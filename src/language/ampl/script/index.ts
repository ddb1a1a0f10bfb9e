/** Reads a model with all that its commands ask for: other files, several solves, printing and kept values. */
import type { Model } from "../../../model/model.ts";
import type { Script } from "../../../model/script.ts";
import { drain, runSection } from "../expand/commands.ts";
import { Context } from "../expand/context.ts";
import { ShapeError } from "../expand/live.ts";
import { drawnParameters, expandProblem, prepare } from "../expand/model.ts";
import type { AmplSettings } from "../expand/settings.ts";
import { parseProgram, type AmplSource, type Notes, type Program } from "../parser/program.ts";
import { allCommands, holdsSolve, sectionsOf, type Sections } from "../sections.ts";
import { ScriptCompiler } from "./compile.ts";
import { addExtras } from "./extras.ts";
import { keepDeclared } from "./keep.ts";
import { linkFiles, type FindFile } from "./link.ts";
import { expansionOf, type Reading } from "./session.ts";

export type { FindFile, Reading };

export function parseLinked(given: readonly AmplSource[], find?: FindFile, notes?: Notes): Program {
  const { sources, warnings } = linkFiles(given, find);
  const program = parseProgram(sources, notes);
  return { ...program, warnings: [...warnings, ...program.warnings] };
}

/** A model is expanded again where its script turns out to need that. `onContext` hears of each attempt. */
export function readProgram(
  program: Program,
  settings: AmplSettings,
  onContext?: (context: Context) => void,
): Reading {
  const sections = sectionsOf(program.commands);
  const { before, solving } = sections;
  const prints = allCommands(program.commands).some(({ kind }) => kind === "print");
  const repeat = allCommands(solving).find(
    (command) => command.kind === "repeat" && holdsSolve(command),
  )?.span;
  const begin = (): Context => {
    const context = new Context(program, settings.seed ?? 0);
    onContext?.(context);
    prepare(context, settings);
    addExtras(context);
    drain(runSection(before, context));
    return context;
  };
  const finish = (model: Model, context: Context, compiler: ScriptCompiler, script?: Script): Reading => {
    const drawn = drawnParameters(context);
    const kept = settings.keep && keepDeclared(settings.keep, program.declarations, context);
    return {
      ...expansionOf({ ...model, drawn, script, kept }, context),
      program,
      settings,
      statements: compiler.statements,
      prints,
    };
  };
  const compile = (pins: ReadonlySet<string>): Reading => {
    const context = begin();
    const options = Object.fromEntries([...context.options].map(([name, { value }]) => [name, value]));
    markState(sections, context);
    const model = expandProblem(context, solving[0], pins);
    const compiler = new ScriptCompiler(model, context);
    if (solving.length <= 1 && (solving[0]?.kind ?? "solve") === "solve")
      return finish(model, context, compiler);
    refuseLateRows(program, sections);
    compiler.compile(solving);
    if (compiler.pins.size > pins.size) return compile(compiler.pins);
    return finish(model, context, compiler, { instructions: compiler.instructions, options, repeat });
  };
  try {
    return compile(new Set());
  } catch (error) {
    if (
      !(error instanceof ShapeError) ||
      solving.every(({ kind }) => kind === "solve" && solving.length === 1)
    )
      throw error;
    const context = begin();
    const [first = solving[0]] = runSection(solving, context, before);
    const model = expandProblem(context, first);
    const reshapes = { message: error.reason, span: error.span };
    return finish(model, context, new ScriptCompiler(model, context), {
      instructions: [],
      options: {},
      repeat,
      reshapes,
    });
  }
}

/** From here on, the parameters that the script assigns stand for their cells. */
function markState({ solving }: Sections, context: Context): void {
  for (const command of allCommands(solving)) {
    const targets =
      command.kind === "let"
        ? [command.target.declaration]
        : command.kind === "shift"
          ? command.declarations
          : [];
    for (const declaration of targets) {
      if (declaration.kind !== "param" || declaration.type === "symbolic") continue;
      context.entity(declaration).isState = true;
      context.invalidate(context.entity(declaration), command.span);
    }
  }
}

function refuseLateRows({ stages }: Program, { solving }: Sections): void {
  const [first, ...later] = solving.filter(holdsSolve).map((command) => stages.get(command)!);
  for (const stage of new Set(later)) {
    for (const declaration of stage.declarations.values()) {
      const { kind, name, span } = declaration;
      const isRow = kind === "constraint" || kind === "objective";
      const isUnknown =
        kind === "var" &&
        (!declaration.definition || declaration.lower.length + declaration.upper.length > 0);
      if ((isRow || isUnknown) && first.declarations.get(name) !== declaration)
        throw new ShapeError(`${name} is declared between solves, which changes the model's shape`, span);
    }
  }
}
