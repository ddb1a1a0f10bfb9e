import { InputError } from "../../index.ts";
import {
  analyzeAmpl,
  declaredParameters,
  parameterColumns,
  readTable,
  type Analysis,
  type ParameterColumn,
} from "../../tooling/index.ts";
import { roleOf } from "./files.ts";
import type { ProblemSource, TextFile } from "./protocol.ts";

export { completionsAt, definitionAt, hoverAt } from "../../tooling/index.ts";

let latest: { key: string; analysis: Analysis } | undefined;

/** The editor asks many questions of one text, so the last analysis is kept. */
export function analysisOf(source: ProblemSource): Analysis {
  const key = JSON.stringify(source);
  if (latest?.key !== key) latest = { key, analysis: analyze(source) };
  return latest.analysis;
}

function analyze({ model, files, set, seed }: ProblemSource): Analysis {
  const sources = [model, ...files.filter(({ name }) => roleOf(name) === "dat")];
  const table = files.find(({ name }) => roleOf(name) === "table");
  const columns = table ? columnsOf(table, sources) : [];
  const examples = Object.fromEntries(
    columns.flatMap(({ name, example }) => (example === undefined ? [] : [[name, example]])),
  );
  return analyzeAmpl(sources, {
    set: { ...set, ...examples },
    varying: columns.map(({ name }) => name),
    seed,
  });
}

/** A parameter that the table sets does not lack a value. The table's own faults are reported by a run. */
function columnsOf(table: TextFile, sources: readonly TextFile[]): ParameterColumn[] {
  try {
    return parameterColumns(readTable(table.text, { parameters: declaredParameters(sources) }));
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}
