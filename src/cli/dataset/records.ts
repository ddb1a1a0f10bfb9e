import { closeSync, fstatSync, ftruncateSync, openSync, readSync, writeFileSync } from "node:fs";
import { STATUSES, type Status } from "../../index.ts";
import type { ExportFormat } from "../../node.ts";
import type { Range } from "../arguments.ts";
import type { StatusCounts } from "../report.ts";

const CHUNK_BYTES = 2 ** 20;
const [NEWLINE, QUOTE] = [10, 34];
/** A record begins with its instance and status, within this many bytes. */
const OPENING_BYTES = 64;
const CSV_OPENING = /^(\d+),([a-z-]+),/;
const JSON_OPENING = /^\{"instance":(\d+),"status":"([a-z-]+)"/;

/**
 * A file of one record for each instance, in the order in which they were solved. A record counts once its
 * closing newline is there, so a process may be killed in the middle of any write.
 */
export class RecordFile {
  readonly statuses: StatusCounts = {};
  /** The CSV header; empty in the other formats. */
  header: Buffer = Buffer.alloc(0);
  count = 0;
  /** Whether the file holds just its records, by instance. */
  isInOrder = true;
  /** Whether it holds records of instances outside its range. */
  hasStrangers = false;
  private readonly file: number;
  private readonly starts: Float64Array;
  /** 0 for an instance that is missing. */
  private readonly lengths: Uint32Array;
  /** Where the last whole record ends. */
  private end = 0;
  private isOpen = true;

  constructor(
    path: string,
    mode: "r" | "a+",
    private readonly format: ExportFormat,
    private readonly range: Range,
  ) {
    this.starts = new Float64Array(range.end - range.first);
    this.lengths = new Uint32Array(range.end - range.first);
    this.file = openSync(path, mode);
    this.scan();
  }

  get isEmpty(): boolean {
    return this.end === 0;
  }

  get isComplete(): boolean {
    return this.count === this.lengths.length;
  }

  has(instance: number): boolean {
    return this.lengths[instance - this.range.first] > 0;
  }

  /** Cuts off a record that was left half written. */
  mend(): void {
    if (fstatSync(this.file).size > this.end) ftruncateSync(this.file, this.end);
  }

  append(records: readonly string[]): void {
    writeFileSync(this.file, records.join(""));
    for (const record of records) {
      if (this.end === 0 && this.format === "csv") this.note(Buffer.from(record));
      else this.place(record, Buffer.byteLength(record), true);
    }
  }

  /** The records, by instance. */
  *records(): Generator<Buffer> {
    for (let i = 0; i < this.lengths.length; i++) {
      if (this.lengths[i] === 0) continue;
      const record = Buffer.allocUnsafe(this.lengths[i]);
      readSync(this.file, record, 0, record.length, this.starts[i]);
      yield record;
    }
  }

  close(): void {
    if (this.isOpen) closeSync(this.file);
    this.isOpen = false;
  }

  /** In CSV, a newline between quotes is part of a cell. */
  private scan(): void {
    const hasQuoting = this.format === "csv";
    let [open, isQuoted]: [Buffer[], boolean] = [[], false];
    for (let position = 0; ;) {
      const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
      const chunk = buffer.subarray(0, readSync(this.file, buffer, 0, CHUNK_BYTES, position));
      if (chunk.length === 0) return;
      position += chunk.length;
      let from = 0;
      for (let i = 0; i < chunk.length; i++) {
        if (hasQuoting && chunk[i] === QUOTE) isQuoted = !isQuoted;
        if (chunk[i] !== NEWLINE || isQuoted) continue;
        this.note(Buffer.concat([...open, chunk.subarray(from, i + 1)]));
        [open, from] = [[], i + 1];
      }
      open.push(chunk.subarray(from));
    }
  }

  /** Takes in the record that lies at `end`. A repeated or damaged one is passed over. */
  private note(record: Buffer): void {
    if (this.end === 0 && this.format === "csv") {
      [this.header, this.end] = [record, record.length];
      return;
    }
    // After a power cut, blocks that never reached the disk read as zeros.
    this.place(record.toString("latin1", 0, OPENING_BYTES), record.length, !record.includes(0));
  }

  private place(text: string, bytes: number, isIntact: boolean): void {
    const start = this.end;
    this.end += bytes;
    const opening = this.format === "csv" ? CSV_OPENING : JSON_OPENING;
    const [, instance, word] = opening.exec(text) ?? [];
    const [index, status] = [Number(instance) - this.range.first, word as Status];
    const isSound = STATUSES.includes(status) && this.lengths[index] === 0 && isIntact;
    this.hasStrangers ||= STATUSES.includes(status) && this.lengths[index] === undefined;
    this.isInOrder &&= isSound && index === this.count;
    if (!isSound) return;
    this.starts[index] = start;
    this.lengths[index] = bytes;
    this.statuses[status] = (this.statuses[status] ?? 0) + 1;
    this.count++;
  }
}
