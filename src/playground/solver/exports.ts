// What the Export menu asks the worker. It is loaded on first use.
import { exportResults, type ExportFormat } from "../../browser.ts";
import { writeNl, type Problem, type Result } from "../../index.ts";
import { OPTION_GROUPS, type Options } from "../../tooling/index.ts";
import { replayStep } from "./loop/replay.ts";
import { problemOf } from "./problems.ts";
import type { ProblemSource } from "./protocol.ts";
import type { TraceRequest } from "./trace.ts";

export async function results(input: {
  source: ProblemSource;
  results: readonly Result[];
  format: ExportFormat;
}): Promise<Blob> {
  const { problem } = await problemOf(input.source);
  return exportResults(withColumns(problem, input.source.set), input.results, input.format, {
    byteOrderMark: true,
  });
}

/** The same problem with what sliders and drags have set as columns of its table, which results files record. */
function withColumns(problem: Problem, set: ProblemSource["set"]): Problem {
  const parameters = [...problem.model.parameters];
  const columns = new Map(problem.batch.columns);
  for (const [name, value] of Object.entries(set)) {
    let index = parameters.findIndex((parameter) => parameter.name === name);
    if (index < 0) index = parameters.push({ name, value, source: "value" }) - 1;
    if (!columns.has(index)) columns.set(index, new Float64Array(problem.batch.count).fill(value));
  }
  return { ...problem, model: { ...problem.model, parameters }, batch: { ...problem.batch, columns } };
}

/** What IPOPT needs to solve one instance as the page did. */
export async function nl({
  source,
  backend,
  instance,
  flown,
}: TraceRequest): Promise<{ files: ReturnType<typeof writeNl>; options: string }> {
  const { model, instances, options } = flown
    ? (await replayStep({ source, backend, instance, changes: flown.changes }, flown.step)).own
    : (await problemOf(source)).problem;
  return { files: writeNl(model, instances.at(instance).parameters), options: optionsFile(options) };
}

function optionsFile(options: Options): string {
  const specs = new Map(Object.values(OPTION_GROUPS).flatMap((group) => Object.entries(group)));
  const lines = Object.entries(options).map(([name, value]) =>
    specs.get(name)?.description.startsWith("Not IPOPT's")
      ? `# ${name} ${value} is no option of IPOPT's`
      : `${name} ${value}`,
  );
  return ["# IPOPT reads this file from the folder in which it is run.", ...lines, ""].join("\n");
}
