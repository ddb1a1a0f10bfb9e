import { readFileSync } from "node:fs";
import Papa from "papaparse";

export type Row = Readonly<Record<string, string>>;

export function readRows(path: string): Row[] {
  return Papa.parse<Row>(readFileSync(path, "utf8"), { header: true, skipEmptyLines: true }).data;
}

/** `count` items, evenly spread. */
export function sample<T>(items: readonly T[], count: number): T[] {
  const length = Math.min(count, items.length);
  return Array.from({ length }, (_, i) => items[Math.floor(((i + 0.5) * items.length) / length)]);
}

/** Moves each number that it is given by up to two roundings, the same way on every run. */
export function jitter(seed: number): (value: number) => number {
  let state = seed;
  return (value) => value * (1 + (((state = (state * 48271) % 2147483647) % 5) - 2) * Number.EPSILON);
}
