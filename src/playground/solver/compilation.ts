// What the Compiled view asks the worker. It is loaded on first use.
import { describeCompilation } from "../../tooling/index.ts";
import { problemOf } from "./problems.ts";
import type { ProblemSource } from "./protocol.ts";

export async function compilation(input: {
  source: ProblemSource;
}): Promise<ReturnType<typeof describeCompilation>> {
  return describeCompilation((await problemOf(input.source)).problem.compiled);
}
