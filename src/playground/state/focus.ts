import { isSolved, type Result, type Status } from "../../index.ts";
import type { PlaygroundState } from "./store.ts";

/** The result that the page explains: the selected one, or else the first to fail, or else the first. */
export function focusedResult({ run, selection }: PlaygroundState): Result | undefined {
  if (!run) return undefined;
  if (selection !== undefined) return run.resultOf[selection];
  return run.solved < run.results.length
    ? run.results.find(({ status }) => !isSolved(status))
    : run.results[0];
}

/** For each way in which instances failed: how many did, and the selected one of them, or else the first. */
export function explainedFailures({ run, selection }: PlaygroundState): { result: Result; count: number }[] {
  if (!run || run.solved === run.results.length) return [];
  const kinds = new Map<Status, { result: Result; count: number }>();
  for (const result of run.results) {
    if (isSolved(result.status)) continue;
    const kind = kinds.get(result.status) ?? { result, count: 0 };
    kinds.set(result.status, {
      result: result.instance === selection ? result : kind.result,
      count: kind.count + 1,
    });
  }
  const isSelected = ({ result }: { result: Result }): number => Number(result.instance === selection);
  return [...kinds.values()].sort((a, b) => isSelected(b) - isSelected(a));
}
