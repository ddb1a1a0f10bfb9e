import { isSolved, type Result } from "../../index.ts";
import type { PlaygroundState } from "./store.ts";

/** The result that the page explains: the selected one, or else the first to fail, or else the first. */
export function focusedResult({ run, selection }: PlaygroundState): Result | undefined {
  if (!run) return undefined;
  if (selection !== undefined) return run.resultOf[selection];
  return run.solved < run.results.length
    ? run.results.find(({ status }) => !isSolved(status))
    : run.results[0];
}
