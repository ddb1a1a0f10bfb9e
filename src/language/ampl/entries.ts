import { runSection } from "./expand/commands.ts";
import { Context } from "./expand/context.ts";
import { forEachEntry } from "./expand/iterate.ts";
import { prepare } from "./expand/model.ts";
import type { AmplSettings } from "./expand/settings.ts";
import type { Program } from "./parser/program.ts";
import { subscripted } from "./tuple.ts";

/** Gives the names of a parameter's entries, in the order of its indexing. The parameter need have no values. */
export function entryLister(program: Program, settings: AmplSettings): (name: string) => string[] {
  const context = new Context(program, settings.seed ?? 0);
  runSection(prepare(context, settings).before, context);
  return (name) => {
    const declaration = program.declarations.get(name);
    const entries: string[] = [];
    if (declaration?.kind === "param")
      forEachEntry(declaration, context, ({ tuple }) => void entries.push(subscripted(name, tuple)));
    return entries;
  };
}
