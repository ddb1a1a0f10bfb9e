import type { Lesson } from "./lesson.ts";
import { BATCHING, FUSION, PARITY } from "./texts/batches.ts";
import { WARM_START } from "./texts/loops.ts";
import { BARRIER_SWITCH, RESTORATION, SOFT_RESTORATION, TINY_STEP, WATCHDOG } from "./texts/rescues.ts";
import { BACKTRACKING, BARRIER, INERTIA_CORRECTION, SECOND_ORDER_CORRECTION } from "./texts/steps.ts";

export const PARTS: readonly { readonly title: string; readonly lessons: readonly Lesson[] }[] = [
  { title: "Taking a step", lessons: [BARRIER, INERTIA_CORRECTION, BACKTRACKING, SECOND_ORDER_CORRECTION] },
  { title: "Getting unstuck", lessons: [WATCHDOG, TINY_STEP, SOFT_RESTORATION, RESTORATION, BARRIER_SWITCH] },
  { title: "Thousands at once", lessons: [FUSION, BATCHING, PARITY] },
  { title: "Again and again", lessons: [WARM_START] },
];

export const LESSONS: readonly Lesson[] = PARTS.flatMap(({ lessons }) => lessons);

export function findLesson(name: string): Lesson | undefined {
  return LESSONS.find((lesson) => lesson.name === name);
}

export function casesOf({ figure }: Lesson): Exclude<Lesson["figure"], string> {
  return typeof figure === "string" ? [] : figure;
}
