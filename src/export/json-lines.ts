import { BRANCHES } from "../model/solution.ts";
import type { Extra } from "./extras.ts";
import { FORMAT_VERSION, type Row, type Sheet } from "./sheet.ts";

function byName<Value>(names: readonly string[], values: ArrayLike<Value>): Record<string, Value> {
  return Object.fromEntries(names.map((name, i) => [name, values[i]]));
}

function keptOf({ valueNames }: Sheet, { values }: Pick<Row, "values">): Record<string, number> | undefined {
  return values && valueNames.length > 0 ? byName(valueNames, values) : undefined;
}

function nested({ cells, of }: Extra, row: Row): object | undefined {
  const numbers = of(row);
  if (!numbers || cells.length === 0) return undefined;
  // The keys are users' names.
  const root = Object.create(null);
  for (const { place, path } of cells) {
    const holder = path.length > 1 ? (root[path[0]] ??= Object.create(null)) : root;
    holder[path.at(-1)!] = numbers[place];
  }
  return root;
}

export function solvesOf(sheet: Sheet, { solves }: Row): object[] | undefined {
  return solves?.map((solve) => ({ ...solve, values: keptOf(sheet, solve) }));
}

/** One instance as a line of JSON, in which a number that is not finite is null. Files name no `backend`. */
export function jsonLine(sheet: Sheet, row: Row, backend?: string): string {
  const { instance, status, objective, iterations, branches, message } = row;
  const { parameterNames, columnNames, hasValues } = sheet;
  const line = {
    instance,
    status,
    objective,
    iterations,
    branches,
    backend,
    message,
    warnings: [...sheet.warnings, ...row.warnings],
    parameters: parameterNames.length > 0 ? byName(parameterNames, sheet.parametersAt(instance)) : undefined,
    columns: columnNames.length > 0 ? byName(columnNames, sheet.columnsAt(instance)) : undefined,
    variables: hasValues ? byName(sheet.variableNames, row.variables) : undefined,
    duals: hasValues ? byName(sheet.constraintNames, row.duals) : undefined,
    values: keptOf(sheet, row),
    solves: solvesOf(sheet, row),
    format_version: FORMAT_VERSION,
    sensitivity_flag: row.sensitivityFlag,
    ...Object.fromEntries(sheet.extras.map((extra) => [extra.name, nested(extra, row)])),
  };
  return `${JSON.stringify(line)}\n`;
}

/** The one line that stands for a model that was refused. */
export function refusalLine(message: string): string {
  const line = {
    instance: 0,
    status: "invalid-model",
    objective: null,
    iterations: 0,
    branches: Object.fromEntries(BRANCHES.map((branch) => [branch, 0])),
    message,
    warnings: [],
    format_version: FORMAT_VERSION,
  };
  return `${JSON.stringify(line)}\n`;
}
