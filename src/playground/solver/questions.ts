// What the page can ask the worker, through `solver.ask(NAME, input)` or `useAnswer(NAME, input)`.
import { constraintValues, type ConstraintValues, type Result, type writeNl } from "../../index.ts";
import type { describeCompilation } from "../../compiler/view.ts";
import type { ExportFormat } from "../../export/index.ts";
import type { Completions, Finding, Hover, Position } from "../../language/service/index.ts";
import type { Span } from "../../model/source.ts";
import { listBrowserBackends } from "../../runtime/browser.ts";
import { problemOf } from "./problems.ts";
import type { ProblemSource } from "./protocol.ts";
import { traceInstance } from "./trace.ts";

interface About {
  readonly source: ProblemSource;
}

interface At extends About {
  readonly position: Position;
}

type Lessons = typeof import("../lessons/questions.ts");
type Ask<Name extends keyof Lessons> = Parameters<Lessons[Name]>[0];
type Reply<Name extends keyof Lessons> = Promise<Awaited<ReturnType<Lessons[Name]>>>;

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
  compilation: async ({ source }: About): Promise<ReturnType<typeof describeCompilation>> =>
    (await import("../../compiler/view.ts")).describeCompilation((await problemOf(source)).problem.compiled),
  results: async ({
    source,
    results,
    format,
  }: About & { results: readonly Result[]; format: ExportFormat }): Promise<Blob> =>
    (await import("../../export/index.ts")).exportResults((await problemOf(source)).problem, results, format),
  nl: async ({ source, instance }: About & { instance: number }): Promise<ReturnType<typeof writeNl>> => {
    const { model, instances } = (await problemOf(source)).problem;
    return (await import("../../language/nl/write.ts")).writeNl(model, instances.at(instance).parameters);
  },

  outline: async (input: Ask<"outline">): Reply<"outline"> =>
    (await import("../lessons/questions.ts")).outline(input),
  landscape: async (input: Ask<"landscape">): Reply<"landscape"> =>
    (await import("../lessons/questions.ts")).landscape(input),
  parity: async (input: Ask<"parity">, signal?: AbortSignal): Reply<"parity"> =>
    (await import("../lessons/questions.ts")).parity(input, signal),

  diagnostics: ({ source }: About): Promise<readonly Finding[]> =>
    withLanguage(({ analysisOf }) => analysisOf(source).diagnostics),
  completions: ({ source, position }: At): Promise<Completions | undefined> =>
    withLanguage(({ analysisOf, completionsAt }) => completionsAt(analysisOf(source), position)),
  hover: ({ source, position }: At): Promise<Hover | undefined> =>
    withLanguage(({ analysisOf, hoverAt }) => hoverAt(analysisOf(source), position)),
  definition: ({ source, position }: At): Promise<Span | undefined> =>
    withLanguage(({ analysisOf, definitionAt }) => definitionAt(analysisOf(source), position)),
};

export type Questions = typeof QUESTIONS;
