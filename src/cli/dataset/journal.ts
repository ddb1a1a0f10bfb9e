/** A .npz file cannot grow, so its results wait in a journal: JSON lines that keep every bit of each number. */
import { bytesOf, type Row, type Sheet } from "../../tooling/index.ts";

export const JOURNAL_EXTENSION = ".partial";

function pack(numbers: Float64Array): string {
  return Buffer.from(bytesOf(numbers)).toString("base64");
}

function unpack(text: string = ""): Float64Array {
  return new Float64Array(new Uint8Array(Buffer.from(text, "base64")).buffer);
}

export function journalLine({ hasValues }: Sheet, row: Row): string {
  const { instance, status, objective, iterations, branches, message, warnings } = row;
  const values = hasValues && { variables: pack(row.variables), duals: pack(row.duals) };
  const line = {
    instance,
    status,
    objective: String(objective),
    iterations,
    branches,
    message,
    warnings,
    ...values,
    values: row.values && pack(row.values),
    solves: row.solves?.map((solve) => [
      solve.status,
      String(solve.objective),
      solve.iterations,
      solve.values && pack(solve.values),
    ]),
  };
  return `${JSON.stringify(line)}\n`;
}

/** The long arrays are unpacked only by those who ask for them. */
export function readJournalLine(line: Buffer): Row {
  const { objective, variables, duals, values, solves, ...rest } = JSON.parse(line.toString());
  return {
    ...rest,
    objective: Number(objective),
    get variables() {
      return unpack(variables);
    },
    get duals() {
      return unpack(duals);
    },
    get values() {
      return unpack(values);
    },
    get solves() {
      return solves?.map(([status, objective, iterations, values]: string[]) => ({
        status,
        objective: Number(objective),
        iterations,
        values: unpack(values),
      }));
    },
  };
}
