import { readNl } from "../language/nl/read.ts";
import { assemble } from "./assemble.ts";
import { openTable } from "./table.ts";
import type { Problem, ProblemInput } from "./types.ts";

/** Reads a model with its data and table, and prepares it for any back end. Bad input throws an `InputError`. */
export function compile(input: ProblemInput): Problem {
  return assemble(input, { readNl, openTable });
}
