import type { ReactNode } from "react";
import { isSolved, type Result } from "../../index.ts";
import type { Answer } from "../solver/use-answer.ts";
import { formatNumber } from "../ui/format.ts";

type Trace = Answer<"trace">;

/** A trace repeats the first solve bit for bit, so a result that lies elsewhere is the library's second try. */
export function isSecondSolve({ status, backend, variables }: Result, trace: Trace): boolean {
  if (status === "invalid-model" || status === "evaluation-error" || backend !== trace.backend) return false;
  return variables.some((value, i) => value !== trace.solution.variables[i] && !Number.isNaN(value));
}

/** Why an instance failed, and how its result differs from the end of its iterates. */
export function Remarks({ result, trace }: { readonly result: Result; readonly trace: Trace }): ReactNode {
  const { status, objective } = trace.solution;
  const isSecond = isSecondSolve(result, trace);
  const isTold = isSecond || result.rechecked || !isSolved(result.status);
  const remarks = [
    isSecond && `The iterates are the first solve's, which ended ${status} at ${formatNumber(objective, 9)}.`,
    !isSecond && result.rechecked && "The iterates are those of a second solve.",
    isTold && result.message,
    ...result.warnings,
  ].filter(Boolean);
  return remarks.length > 0 && <p className="hint">{remarks.join(" ")}</p>;
}
