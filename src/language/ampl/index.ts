import type { Model } from "../../model/model.ts";
import { Context } from "./expand/context.ts";
import { expandModel } from "./expand/model.ts";
import type { AmplSettings } from "./expand/settings.ts";
import { parseProgram, type AmplSource, type Program } from "./parser/program.ts";

export type { AmplSettings, AmplSource };

/** Reads a model and then its data files, up to the first solve; script/ does the rest. Throws an `InputError` that names the cause and the place. */
export function readAmpl(sources: readonly AmplSource[], settings: AmplSettings = {}): Model {
  return expandModel(new Context(parseProgram(sources), settings.seed ?? 0), settings);
}

/** The names of the parameters that the text declares, without subscripts. */
export function declaredParameters(sources: readonly AmplSource[]): string[] {
  return declaredIn(parseProgram(sources));
}

export function declaredIn({ declarations }: Program): string[] {
  return [...declarations.values()].filter(({ kind }) => kind === "param").map(({ name }) => name);
}
