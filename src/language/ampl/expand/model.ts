import type { Model } from "../../../model/model.ts";
import { InputError } from "../../../model/source.ts";
import { sectionsOf, type Sections } from "../sections.ts";
import type { Command } from "../syntax.ts";
import { keyOf } from "../tuple.ts";
import { markAssigned, runSection } from "./commands.ts";
import type { Context } from "./context.ts";
import { expandDrawings, markDragged } from "./drawings.ts";
import { liftHinges } from "./epigraph.ts";
import { chooseObjective, distributeColumns, expandConstraints } from "./rows.ts";
import { applySettings, readOptions, resolveOverrides, type AmplSettings } from "./settings.ts";
import { listShifts } from "./shifts.ts";
import { startInsideSimpleRows } from "./simple-rows.ts";
import { validateData } from "./validate.ts";
import { expandVariables } from "./variables.ts";

export function drawnParameters(context: Context): Model["drawn"] {
  return [...context.drawn].flatMap(([name, value]) => (typeof value === "object" ? [{ name, value }] : []));
}

/** Of those that the model has used. */
function derivedParameters(context: Context): Model["derived"] {
  const open = [...context.program.declarations.values()].flatMap((declaration) => {
    const { kind, name, indexing } = declaration;
    const value = context.entity(declaration).values.get(keyOf([]));
    return kind === "param" && !indexing && name !== "instance" && typeof value === "object"
      ? [{ name, value }]
      : [];
  });
  const varying = context.live.varyingAmong(open.map(({ value }) => value));
  return open.filter(({ value }) => varying.has(value));
}

/** Gives a fresh context the settings, and returns the commands that are to be run before and among the solves. */
export function prepare(context: Context, settings: AmplSettings): Sections {
  const sections = sectionsOf(context.program.commands);
  applySettings(settings, context);
  markDragged(context);
  markAssigned([...sections.before, ...sections.solving], context);
  return sections;
}

/** Runs the program of a fresh context up to its first solve, and expands the problem that then stands. */
export function expandModel(context: Context, settings: AmplSettings): Model {
  const { before, solving } = prepare(context, settings);
  const [solve = solving[0]] = runSection([...before, ...solving], context);
  return expandProblem(context, solve);
}

/** Of the names that are declared before `solve`, if there is one. */
export function expandProblem(context: Context, solve?: Command, pins?: ReadonlySet<string>): Model {
  resolveOverrides(context);
  context.program = { ...context.program, ...(solve && context.program.stages.get(solve)) };
  validateData(context);

  const variables = expandVariables(context, pins);
  if (variables.length === 0) {
    const start = context.program.sources[0]?.span(0, 0);
    throw new InputError('the model has no variables; declare one as in "var x;"', start);
  }
  context.collocation.open(variables.length);
  distributeColumns(context);
  const objective = chooseObjective(context);
  const constraints = expandConstraints(context);
  const presolves = context.options.get("presolve")?.value !== "0";
  const started = presolves ? startInsideSimpleRows(variables, constraints, context.math) : variables;
  const problem = { ...context.collocation.close(started, constraints), objective };
  const { drawings, goals } = expandDrawings(context);
  const options = readOptions(context);
  const { live, checks, warnings, hinges, math } = context;
  return {
    ...liftHinges(problem, hinges, math.graph),
    shifts: listShifts(context),
    parameters: live.list,
    drawn: drawnParameters(context),
    derived: derivedParameters(context),
    checks,
    drawings,
    goals,
    seams: context.seams,
    ...options,
    warnings,
  };
}
