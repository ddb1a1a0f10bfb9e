import { existsSync, readFileSync } from "node:fs";
import Papa from "papaparse";
import { compileModel, type CompiledModel } from "../../src/compiler/compile.ts";
import { readNl } from "../../src/language/nl/read.ts";
import type { Instance } from "../../src/runtime/backend.ts";

export const SHARED = "../shared";
export const STRATEGIES = ["monotone", "adaptive"] as const;
export const ONLY_INSTANCE: Instance = { number: 0, parameters: new Float64Array() };

export type Row = Readonly<Record<string, string>>;

export function readRows(path: string): Row[] {
  return Papa.parse<Row>(readFileSync(`${SHARED}/${path}`, "utf8"), { header: true, skipEmptyLines: true })
    .data;
}

export function compileNl(name: string): CompiledModel {
  const paths = ["corpus/small", "corpus/large", "quadrotor/nl"].map(
    (folder) => `${SHARED}/${folder}/${name}.nl`,
  );
  return compileModel(readNl(readFileSync(paths.find((path) => existsSync(path))!)));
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
