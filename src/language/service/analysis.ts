import { InputError, type Diagnostic } from "../../model/source.ts";
import { Context } from "../ampl/expand/context.ts";
import type { AmplSettings } from "../ampl/expand/settings.ts";
import type { Mention } from "../ampl/parser/names.ts";
import { parseProgram, type AmplSource, type Notes, type Program } from "../ampl/parser/program.ts";
import { parseLinked, readProgram, type FindFile } from "../ampl/script/index.ts";
import { LimitError } from "../limits.ts";

export interface Finding extends Diagnostic {
  readonly severity: "error" | "warning";
}

/** One version of the text, read once for all questions about it. */
export interface Analysis {
  readonly diagnostics: readonly Finding[];
  readonly program: Program;
  readonly mentions: readonly Mention[];
  /** The values, as far as they could be worked out. */
  readonly context: Context;
}

/** Expansion is given up after this many steps, without an error: a run may still succeed. */
export const EDITOR_STEPS = 3_000_000;

/** Never throws for bad input. It finds every statement's syntax error, or else the first other error. */
export function analyzeAmpl(
  sources: readonly AmplSource[],
  settings: AmplSettings = {},
  find?: FindFile,
): Analysis {
  const notes: Notes = { errors: [], mentions: [] };
  const attempt = <Result>(step: () => Result): Result | undefined => {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!(error instanceof LimitError && error.limit === "steps")) notes.errors.push(error);
      return undefined;
    }
  };
  const program = attempt(() => parseLinked(sources, find, notes)) ?? parseProgram([]);
  const syntaxErrors = notes.errors.length;
  let context = new Context(program, settings.seed ?? 0);
  const limit = (latest: Context): void => (context = latest).allowSteps(EDITOR_STEPS);
  limit(context);
  if (syntaxErrors === 0 && program.declarations.size > 0)
    attempt(() => readProgram(program, settings, limit));

  const diagnostics = [
    ...notes.errors.map(({ reason, span }): Finding => ({ severity: "error", message: reason, span })),
    ...context.warnings.map((warning): Finding => ({ severity: "warning", ...warning })),
  ];
  return { diagnostics, program, mentions: notes.mentions, context };
}
