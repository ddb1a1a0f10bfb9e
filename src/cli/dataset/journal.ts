/** A .npz file cannot grow, so its results wait in a journal: JSON lines that keep every bit of each number. */
import type { Row, Sheet } from "../../tooling/index.ts";
import type { Range } from "../arguments.ts";
import { HeldRows, PackedRow, Packing, wordsOf } from "./packed.ts";
import type { RecordFile } from "./records.ts";

export const JOURNAL_EXTENSION = ".partial";

function pack({ buffer, byteOffset, byteLength }: Float64Array): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString("base64");
}

function unpack(text: string = ""): Float64Array {
  return new Float64Array(new Uint8Array(Buffer.from(text, "base64")).buffer);
}

export class Journal {
  private readonly packing: Packing;
  private readonly held?: HeldRows;
  private readonly scratch: Float64Array;

  /** `file` holds what earlier runs have left. */
  constructor(
    sheet: Sheet,
    { first, end }: Range,
    private readonly file: RecordFile,
  ) {
    this.packing = new Packing(sheet);
    this.scratch = new Float64Array(this.packing.cells);
    const held = HeldRows.of(sheet, this.packing, first, end - first);
    if (held) for (const row of this.rows()) held.put(row);
    this.held = held;
  }

  line(row: Row): string {
    const { instance, status, solves } = row;
    if (!this.held) this.packing.pack(row, this.scratch);
    const cells = pack(this.held?.put(row) ?? this.scratch);
    const words = wordsOf(row);
    const steps = solves?.map((solve) => [
      solve.status,
      String(solve.objective),
      solve.iterations,
      solve.values && pack(solve.values),
    ]);
    if (words || steps) return `${JSON.stringify({ instance, status, cells, words, solves: steps })}\n`;
    return `{"instance":${instance},"status":"${status}","cells":"${cells}"}\n`;
  }

  /** By instance. */
  *rows(): Generator<Row> {
    if (this.held) return yield* this.held.rows();
    for (const line of this.file.records()) {
      const record = JSON.parse(line.toString());
      const solves = record.solves?.map(([status, objective, iterations, values]: string[]) => ({
        status,
        objective: Number(objective),
        iterations,
        values: unpack(values),
      }));
      // Older journals spell each field out.
      yield record.cells
        ? new PackedRow(record.instance, this.packing, unpack(record.cells), 0, record.words, solves)
        : {
            ...record,
            objective: Number(record.objective),
            variables: unpack(record.variables),
            duals: unpack(record.duals),
          };
    }
  }
}
