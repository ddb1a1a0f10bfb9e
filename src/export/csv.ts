import { BRANCHES } from "../model/solution.ts";
import { solvesOf } from "./json-lines.ts";
import { distinct, FORMAT_VERSION, type Row, type Sheet } from "./sheet.ts";

const NUMBER = /^\s*[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?\s*$/i;
/** Where a spreadsheet may begin a formula: at a cell's start, or after what it takes for a separator. */
const FORMULA_START = /(^|[;\t\r\n])(?=[ \u00a0"]*[=+\-@＝＋－＠])/g;

/** Text as a cell. An apostrophe keeps a spreadsheet from running what looks like a formula. */
export function textCell(text: string): string {
  const inert = NUMBER.test(text) ? text : text.replaceAll("\0", "").replace(FORMULA_START, "$1'");
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** Every digit is kept. NaN is an empty cell, and infinity a number too large: "-inf" would be a formula. */
function numberCell(value: number): string {
  if (Number.isFinite(value)) return String(value);
  return Number.isNaN(value) ? "" : value > 0 ? "1e999" : "-1e999";
}

export function csvHeader(sheet: Sheet): string {
  const own = ["instance", "status", "objective", "iterations"];
  const closing = [
    ...BRANCHES,
    "message",
    "warnings",
    ...(sheet.hasSolves ? ["solves"] : []),
    "format_version",
  ];
  const values = [...sheet.variableNames, ...sheet.constraintNames.map((name) => `${name}.dual`)];
  const modelled = [...(sheet.hasValues ? values : []), ...sheet.valueNames];
  // Of two equal names ours stays, so that no table can change what a script finds under `status`.
  const first = [...own, ...closing, ...sheet.parameterNames, ...modelled, ...sheet.columnNames];
  const extras = sheet.extras.flatMap(({ cells }) => cells.map(({ column }) => column));
  const names = distinct([...first, ...(sheet.hasSensitivities ? ["sensitivity_flag"] : []), ...extras]);
  const users = names.slice(own.length + closing.length, first.length);
  return `${[...own, ...users, ...closing, ...names.slice(first.length)].map(textCell).join(",")}\n`;
}

export function csvRow(sheet: Sheet, row: Row): string {
  const kept = sheet.valueNames.map((_, i) => row.values?.[i] ?? NaN);
  const values = sheet.hasValues ? [...row.variables, ...row.duals, ...kept] : kept;
  const cells = [
    row.instance,
    row.status,
    ...[row.objective, row.iterations, ...sheet.parametersAt(row.instance), ...values].map(numberCell),
    ...sheet.columnsAt(row.instance).map(textCell),
    ...BRANCHES.map((branch) => row.branches[branch]),
    textCell(row.message),
    textCell([...sheet.warnings, ...row.warnings].join(" | ")),
    ...(sheet.hasSolves ? [textCell(JSON.stringify(solvesOf(sheet, row) ?? []))] : []),
    FORMAT_VERSION,
    ...(sheet.hasSensitivities ? [row.sensitivityFlag ?? ""] : []),
    ...sheet.extras.flatMap(({ cells, of }) => {
      const numbers = of(row);
      return cells.map(({ place }) => numberCell(numbers?.[place] ?? NaN));
    }),
  ];
  return `${cells.join(",")}\n`;
}
