import { useMemo } from "react";
import type { Trace } from "../../../index.ts";
import { printedRecords, type Options } from "../../../tooling/index.ts";
import type { Frame, Point } from "../../drawing/frame.ts";
import type { Outline } from "../../drawing/landscape.ts";
import type { Failure, ProblemSource } from "../../solver/protocol.ts";
import { useAnswer } from "../../solver/use-answer.ts";
import { inModelUnits, type Subject } from "./steps.ts";

/** One instance of a model of two variables, and how to look at it. Its fields must keep their identity. */
export interface Setting {
  readonly source: ProblemSource;
  readonly instance: number;
  readonly outline: Outline;
  readonly frame: Frame;
  readonly subject?: Subject;
  /** Draws the central path, and the contours of the current barrier objective. */
  readonly showsBarrier?: boolean;
}

export const AS_WRITTEN: Options = {};

export function withOptions(source: ProblemSource, options: Options): ProblemSource {
  return { ...source, options: { ...source.options, ...options } };
}

/**
 * The rows of IPOPT's table from one start; nothing without `options`. While the start moves, the last solve
 * stays. The CPU answers, as a trace on a GPU waits for the device at every step.
 */
export function useSolve(
  { source, instance, outline }: Pick<Setting, "source" | "instance"> & { readonly outline?: Outline },
  start: Point | undefined,
  options: Options | undefined,
): { solve?: Trace; failure?: Failure; isPending: boolean } {
  const request = useMemo(
    () =>
      options && {
        source: withOptions(source, options),
        backend: "cpu" as const,
        instance,
        start: start && Float64Array.from(start),
      },
    [source, options, instance, start],
  );
  const { answer, failure, isPending } = useAnswer("trace", request);
  const sense = outline?.sense ?? "minimize";
  const solve = useMemo(
    () =>
      answer && inModelUnits({ solution: answer.solution, records: printedRecords(answer.records) }, sense),
    [answer, sense],
  );
  return { solve, failure, isPending };
}
