/** The first sheet of an .xlsx file as CSV. Its library is loaded only when a workbook comes. */
import type { Unzipped } from "fflate";
import { InputError } from "../../model/source.ts";
import { refuseFile } from "./cells.ts";
import { TABLE_LIMITS } from "./limits.ts";

/** Excel's own limit. */
const MOST_SHEET_ROWS = 2 ** 20;
/** The address of a row or a cell, and the slash of one that holds nothing. */
const ADDRESS = /\sr\s*=\s*["']([A-Za-z]*)(\d+)["'][^>]{0,400}?(\/?)>/g;

/** Whether a file begins as a zip archive does, which an .xlsx file is. */
export function looksLikeWorkbook(bytes: Uint8Array): boolean {
  return [0x50, 0x4b, 3, 4].every((byte, i) => bytes[i] === byte);
}

/**
 * The values of a workbook's first sheet, as text for `compile`'s `table`. Formulas have the values that were
 * saved with them. Bad input throws an `InputError`.
 */
export async function readWorkbook(bytes: Uint8Array, file?: string): Promise<string> {
  const [{ unzipSync, zipSync }, { readSheet }] = await Promise.all([
    import("fflate"),
    import("read-excel-file/universal"),
  ]);
  let unpacked = 0;
  const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    if (!/\.(xml|rels)$/.test(name)) return false;
    if ((unpacked += originalSize) > TABLE_LIMITS.bytes)
      refuseFile(
        file,
        `unpacks to more than the limit of ${TABLE_LIMITS.bytes >> 20} MB; save the sheet as CSV`,
      );
    return true;
  };
  try {
    const parts = unzipSync(bytes, { filter });
    checkExtents(parts, file);
    // Given nothing to inflate, the library starts no threads, which a page's security policy may forbid.
    return asCsv(await readSheet(zipSync(parts, { level: 0 }).buffer as ArrayBuffer));
  } catch (error) {
    if (error instanceof InputError) throw error;
    return refuseFile(
      file,
      `is no .xlsx workbook, or a damaged one (${(error as Error).message}); save the sheet as CSV`,
    );
  }
}

/** The library fills in every empty cell up to the farthest one, so a tiny file could fill the memory. */
function checkExtents(parts: Unzipped, file?: string): void {
  for (const [name, part] of Object.entries(parts)) {
    if (/calcChain|sharedStrings/.test(name)) continue;
    let [rows, columns] = [0, 0];
    for (const [, letters, row, slash] of new TextDecoder().decode(part).matchAll(ADDRESS)) {
      if (Number(row) > MOST_SHEET_ROWS)
        refuseFile(file, `has more than the limit of ${TABLE_LIMITS.rows} rows`);
      if (slash || !letters) continue;
      const column = [...letters].reduce((total, letter) => 26 * total + parseInt(letter, 36) - 9, 0);
      [rows, columns] = [Math.max(rows, Number(row)), Math.max(columns, column)];
    }
    if (rows * columns > TABLE_LIMITS.cells)
      refuseFile(file, `has a sheet of more than the limit of ${TABLE_LIMITS.cells} cells`);
  }
}

function asCsv(rows: readonly (readonly unknown[])[]): string {
  // Beside a text such as 1,5, the number 1.234 could be read as 1234. With another 0 it cannot.
  const hasCommas = rows.some((row) =>
    row.some((value) => typeof value === "string" && /^\W?[\d.]+,\d/.test(value)),
  );
  const cell = (value: unknown): string => {
    if (value instanceof Date) return value.toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, "");
    if (typeof value === "number")
      return hasCommas ? String(value).replace(/\.\d{3}$/, "$&0") : String(value);
    const text = typeof value === "boolean" ? String(value).toUpperCase() : String(value ?? "");
    return /[",;|\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return rows.map((row) => `${row.map(cell).join(",")}\n`).join("");
}
