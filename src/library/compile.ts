import { readOtherOption } from "../model/other-options.ts";
import { assemble } from "./assemble.ts";
import { checkTypes } from "./input-types.ts";
import { nlReader } from "./nl-input.ts";
import { ScriptReader } from "./script/reader.ts";
import { openTable } from "./table.ts";
import type { Problem, ProblemInput } from "./types.ts";

/** Reads a model with its data and table, and prepares it for any back end. Bad input throws an `InputError`. */
export function compile(input: ProblemInput): Problem {
  checkTypes(input);
  return assemble(input, { nlReader, openTable, readOtherOption, ScriptReader });
}
