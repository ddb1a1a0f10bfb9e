import { openCpuBackend, type IterationRecord, type Trace } from "../index.ts";
import type { Solution } from "../model/solution.ts";
import { SUBJECT_OFF, type Case } from "../playground/lessons/lesson.ts";
import { CASES, mapCase, traceCase, type Change } from "./lessons.ts";

export const backend = openCpuBackend();
const GRID = { columns: 16, rows: 12 };

export interface Experiment {
  readonly shown: Case;
  /** What the lesson's switch does. */
  readonly off: Change;
  trace(change?: Change): Promise<Trace>;
  map(change?: Change): Promise<Solution[]>;
}

export function experiment(name: string): Experiment {
  const shown = CASES.find((other) => other.name === name)!;
  return {
    shown,
    off: { options: SUBJECT_OFF[shown.subject] },
    trace: (change) => traceCase(backend, shown, change),
    map: (change) => mapCase(backend, shown, GRID, change),
  };
}

/** The letters of IPOPT's log, one for each row. */
export function letters(records: readonly IterationRecord[]): string {
  return records.map(({ step }) => step || ".").join("");
}

export function share<Item>(items: readonly Item[], holds: (item: Item) => boolean): number {
  return items.filter(holds).length / items.length;
}
