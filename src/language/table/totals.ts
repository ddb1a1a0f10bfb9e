import type { Diagnostic } from "../../model/source.ts";
import { quote } from "../text.ts";
import { cellSpan, cleanCell, type Row } from "./cells.ts";
import { readings } from "./numbers.ts";

/** As spreadsheets and their users label such a row, in the commoner languages. */
const TOTAL =
  /^((grand |sub-? ?|sous-)?tota(l|ls|le|al|ux)|sum|summ[ae]|suma|somm[ae]|soma|gesamt(summe|ergebnis)?|(zwischen)summe|ergebnis|razem|итого|всего|合計|合计|总计|합계|[σ∑])( ?[:(].*| général| general| geral)?$/;
const AVERAGE = /^(average|avg|mean|mittelwert|durchschnitt|moyenne|promedio):?$/;
/** A sum with decimals is often saved as it was shown, rounded. */
const ROUNDED = 1e-3;

function labelOf({ cells }: Row, words: RegExp): string | undefined {
  return cells.find((cell) => cell.length < 40 && words.test(cleanCell(cell).toLowerCase()));
}

export function isLabelledTotal(row: Row): boolean {
  return labelOf(row, TOTAL) !== undefined;
}

/** A warning for a row that seems to sum up the others. `columns` are those that set parameters. */
export function findTotal(
  rows: readonly Row[],
  columns: readonly number[],
  file?: string,
): Diagnostic | undefined {
  const last = rows[rows.length - 1];
  const warn = (row: Row, reason: string): Diagnostic => ({
    message:
      `${row === last ? "the last row" : `row ${row.number}`} looks like a total, as ${reason}; ` +
      "it is solved as an instance, so remove it if it is none",
    span: cellSpan(file ?? "the table", row, 0),
  });
  if (rows.length < 2) return undefined;
  const labelled = rows.findLast(isLabelledTotal);
  if (labelled && !isLabelledTotal(rows[0]))
    return warn(labelled, `it says ${quote(labelOf(labelled, TOTAL)!)}`);
  if (rows.length < 3) return undefined;

  const fits = columns.map((column) => fitOf(rows, column));
  const sums = fits.filter((fit) => fit === "sum").length;
  const lacksLabel = rows[0].cells.some((cell, i) => cell.trim() !== "" && !last.cells[i]?.trim());
  // 1, 2, 3 is a sum too, so a short column needs a second sign.
  const isSum = sums > 0 && (lacksLabel || (!fits.includes(undefined) && (sums > 1 || rows.length > 3)));
  if (isSum) return warn(last, "it holds the sum of the rows above");
  return fits.includes("mean") && labelOf(last, AVERAGE) ? warn(last, "it holds their mean") : undefined;
}

function fitOf(rows: readonly Row[], column: number): "sum" | "mean" | undefined {
  for (const mark of [".", ","] as const) {
    const value = (row: Row): number => readings(row.cells[column] ?? "")[mark] ?? NaN;
    const last = value(rows[rows.length - 1]);
    let [sum, terms] = [0, 0];
    for (let i = 0; i < rows.length - 1 && !Number.isNaN(sum + last); i++) {
      const term = value(rows[i]);
      sum += term;
      if (term !== 0) terms++;
    }
    const isNear = (wanted: number): boolean =>
      Math.abs(last - wanted) <= (Number.isInteger(wanted) ? 0 : ROUNDED * Math.abs(wanted));
    if (terms > 1 && sum !== 0 && isNear(sum)) return "sum";
    if (isNear(sum / (rows.length - 1))) return "mean";
    if (!Number.isNaN(sum + last) && !rows.some(({ cells }) => cells[column].includes(","))) break;
  }
  return undefined;
}
