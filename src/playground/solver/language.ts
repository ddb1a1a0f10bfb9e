import { InputError } from "../../index.ts";
import {
  analyzeAmpl,
  declaredParameters,
  finderOf,
  parameterColumns,
  readTable,
  type Analysis,
  type Parameter,
  type ParameterColumn,
} from "../../tooling/index.ts";
import { filesFor } from "./files.ts";
import type { ProblemSource, TextFile } from "./protocol.ts";

export { completionsAt, definitionAt, hoverAt } from "../../tooling/index.ts";

let latest: { key: string; analysis: Analysis } | undefined;

/** The editor asks many questions of one text, so the last analysis is kept. */
export function analysisOf(source: ProblemSource): Analysis {
  const key = JSON.stringify(source);
  if (latest?.key !== key) latest = { key, analysis: analyze(source) };
  return latest.analysis;
}

/** The bounded parameters with the values that the text alone gives them, unless it has an error. */
export function slidersOf(source: ProblemSource): Parameter[] | undefined {
  const { context, diagnostics } = analysisOf({ ...source, set: {} });
  if (diagnostics.some(({ severity }) => severity === "error")) return undefined;
  const isColumn = (name: string): boolean => {
    const declaration = context.program.declarations.get(name);
    return declaration !== undefined && context.entity(declaration).overrides.size > 0;
  };
  return context.live.list.filter(({ name, range }) => range && !isColumn(name));
}

function analyze({ model, files, set, seed }: ProblemSource): Analysis {
  const sources = [model, ...filesFor("dat", { model, files })];
  const [table] = filesFor("table", { model, files });
  const named = filesFor("named", { model, files });
  const columns = table
    ? columnsOf(table, [...sources, ...named.filter(({ name }) => /\.mod$/i.test(name))])
    : [];
  const examples = Object.fromEntries(
    columns.flatMap(({ name, example }) => (example === undefined ? [] : [[name, example]])),
  );
  return analyzeAmpl(
    sources,
    {
      set: { ...set, ...examples },
      varying: columns.map(({ name }) => name),
      seed,
    },
    finderOf({ files: named.map(({ name, text }) => ({ name, content: text })) }),
  );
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
