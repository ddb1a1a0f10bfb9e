// What the Export menu asks the worker. It is loaded on first use.
import { exportResults, type ExportFormat } from "../../browser.ts";
import { writeNl, type Result } from "../../index.ts";
import { problemOf } from "./problems.ts";
import type { ProblemSource } from "./protocol.ts";

export async function results(input: {
  source: ProblemSource;
  results: readonly Result[];
  format: ExportFormat;
}): Promise<Blob> {
  return exportResults((await problemOf(input.source)).problem, input.results, input.format);
}

export async function nl(input: {
  source: ProblemSource;
  instance: number;
}): Promise<ReturnType<typeof writeNl>> {
  const { model, instances } = (await problemOf(input.source)).problem;
  return writeNl(model, instances.at(input.instance).parameters);
}
