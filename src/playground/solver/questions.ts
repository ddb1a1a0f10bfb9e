// What the page can ask the worker, through `solver.ask(NAME, input)` or `useAnswer(NAME, input)`.
import { constraintValues, type ConstraintValues, type Result, type Span } from "../../index.ts";
import {
  listBrowserBackends,
  type Completions,
  type Finding,
  type Hover,
  type Parameter,
  type Position,
} from "../../tooling/index.ts";
import { problemOf } from "./problems.ts";
import type { ProblemSource } from "./protocol.ts";
import { traceInstance } from "./trace.ts";

interface About {
  readonly source: ProblemSource;
}

interface At extends About {
  readonly position: Position;
}

/** A question whose module is loaded when it is first asked. */
function late<Input, Answer>(
  load: () => Promise<(input: Input, signal?: AbortSignal) => Promise<Answer>>,
): (input: Input, signal?: AbortSignal) => Promise<Answer> {
  return async (input, signal) => (await load())(input, signal);
}

type Language = typeof import("./language.ts");

/** The language service is loaded only by the worker that the editor asks. */
async function withLanguage<Answer>(work: (language: Language) => Answer): Promise<Answer> {
  return work(await import("./language.ts"));
}

export const QUESTIONS = {
  adapters: listBrowserBackends as (input: object) => ReturnType<typeof listBrowserBackends>,
  trace: traceInstance,
  constraints: async ({
    source,
    result,
  }: About & { result: Pick<Result, "instance" | "variables"> }): Promise<ConstraintValues> =>
    constraintValues((await problemOf(source)).problem, result),
  printout: late(async () => (await import("./loop/replay.ts")).printout),
  compilation: late(async () => (await import("./compilation.ts")).compilation),
  particulars: late(async () => (await import("./particulars.ts")).particulars),
  sensitivities: late(async () => (await import("./sensitivities.ts")).sensitivities),
  results: late(async () => (await import("./exports.ts")).results),
  nl: late(async () => (await import("./exports.ts")).nl),

  outline: late(async () => (await import("./lesson-questions.ts")).outline),
  landscape: late(async () => (await import("./lesson-questions.ts")).landscape),
  goals: late(async () => (await import("./lesson-questions.ts")).goals),
  parity: late(async () => (await import("./lesson-questions.ts")).parity),

  diagnostics: ({ source }: About): Promise<readonly Finding[]> =>
    withLanguage(({ analysisOf }) => analysisOf(source).diagnostics),
  sliders: ({ source }: About): Promise<Parameter[] | undefined> =>
    withLanguage(({ slidersOf }) => slidersOf(source)),
  completions: ({ source, position }: At): Promise<Completions | undefined> =>
    withLanguage(({ analysisOf, completionsAt }) => completionsAt(analysisOf(source), position)),
  hover: ({ source, position }: At): Promise<Hover | undefined> =>
    withLanguage(({ analysisOf, hoverAt }) => hoverAt(analysisOf(source), position)),
  definition: ({ source, position }: At): Promise<Span | undefined> =>
    withLanguage(({ analysisOf, definitionAt }) => definitionAt(analysisOf(source), position)),
};

export type Questions = typeof QUESTIONS;
