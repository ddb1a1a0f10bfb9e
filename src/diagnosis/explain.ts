import { isSolved, type Solution, type Status } from "../model/solution.ts";
import type { Diagnostic, Span } from "../model/source.ts";
import { counted } from "../model/words.ts";
import { explainEvaluation } from "./evaluation.ts";
import { explainInvalid } from "./invalid.ts";
import { explainKinks } from "./kinks.ts";
import { indicesAbove, largest, type Point } from "./point.ts";
import { describeRunaway, findRunaway, type Runaway } from "./runaway.ts";
import { likelyInflection, likelySaddle } from "./saddle.ts";
import { earlyStop, extremeCoefficients } from "./scaling.ts";
import { clip, type Subject } from "./subject.ts";
import { figure, joinFindings, listOf } from "./words.ts";

export interface Explained {
  readonly solution: Solution;
  readonly message: string;
  readonly warnings: readonly string[];
  readonly span?: Span;
}

const HEADLINES: Readonly<Record<Exclude<Status, "invalid-model">, string>> = {
  optimal: "Optimal solution found.",
  acceptable: "Solved to the acceptable tolerance only.",
  infeasible: "No feasible point was found: the violation cannot be lowered from here.",
  diverging: "The iterates diverge.",
  "iteration-limit": "The iteration limit (max_iter) was reached; the last point is reported.",
  "restoration-failed": "The restoration phase could not find a better point; the last point is reported.",
  "tiny-step": "The steps became too small to make progress; the last point is reported.",
  "step-failed": "No step could be computed; the last point is reported.",
  "evaluation-error": "A function or its derivative could not be evaluated.",
};

/** A solution with words for its status, and warnings where the status should not be trusted. */
export function explain(point: Point, onGpu: boolean): Explained {
  const { subject, solution } = point;
  if (solution.status === "invalid-model") return { solution, ...explainInvalid(subject), warnings: [] };

  const runaway = solution.status === "infeasible" ? undefined : findRunaway(point);
  const isUnbounded = runaway?.objective === "unbounded" && runaway.isSteady && !stoppedOnRequest(point);
  const status = isUnbounded ? "diverging" : solution.status;
  const findings = isUnbounded
    ? [{ message: describeRunaway(point, runaway), span: subject.model.objective?.span }]
    : causes(point, lateness(point) ?? HEADLINES[solution.status], onGpu, runaway);
  const warnings = [extremeCoefficients(point), ...(isSolved(status) ? doubts(point, runaway) : [])];
  const { message, span } = joinFindings(...findings, movedStart(subject, status), unusedVariables(subject));
  return {
    solution: isUnbounded ? { ...completed(point), status } : completed(point),
    message,
    span,
    warnings: warnings.filter((warning) => warning !== undefined),
  };
}

function lateness({ subject, solution: { timeLimit } }: Point): string | undefined {
  return (
    timeLimit &&
    `The time limit of ${subject.option(timeLimit)} s (${timeLimit}) was reached; the last point is reported.`
  );
}

/** A limit on time, or a lowered one on iterations, is a wish to stop, and no trouble that needs another verdict. */
export function stoppedOnRequest({ subject, solution }: Point): boolean {
  return (
    solution.status === "iteration-limit" &&
    (solution.timeLimit !== undefined || subject.option("max_iter") < 100)
  );
}

function causes(point: Point, text: string, onGpu: boolean, runaway?: Runaway): (Diagnostic | undefined)[] {
  const headline = { message: text };
  const escape = runaway && { message: describeRunaway(point, runaway) };
  switch (point.solution.status) {
    case "optimal":
      return [headline];
    case "acceptable":
      return [headline, explainKinks(point)];
    case "evaluation-error":
      return [explainEvaluation(point, onGpu) ?? headline, escape];
    case "infeasible": {
      const advice = "The constraints may contradict each other or the bounds; if not, try another start.";
      return [headline, violatedConstraints(point), { message: advice }, explainKinks(point)];
    }
    case "diverging":
      return [headline, escape, explainKinks(point, true)];
    default:
      return [
        headline,
        explainEvaluation(point, onGpu),
        explainKinks(point, !stoppedOnRequest(point)),
        violatedConstraints(point),
        escape,
      ];
  }
}

function doubts(point: Point, runaway?: Runaway): (string | undefined)[] {
  const { iterations, regularization } = point.solution;
  // At a saddle the last Hessian had the wrong inertia, unless the solver never looked at one.
  const maybeSaddle = regularization > 0 || iterations === 0;
  const early = runaway ? describeRunaway(point, runaway) : earlyStop(point);
  return [
    early,

    (maybeSaddle ? likelySaddle(point) : undefined) ?? (early ? undefined : likelyInflection(point)),
  ];
}

function violatedRows({ violations }: Point, least: number): number[] {
  return indicesAbove(violations, Math.max(least, 1e-4 * largest(violations)));
}

/** "disc by 0.5 and far by 0.1", of the violations above `least`. */
export function listViolations(point: Point, least: number): string {
  const { constraints } = point.subject.model;
  return listOf(
    violatedRows(point, least),
    (i) => `${constraints[i].name} by ${figure(point.violations[i])}`,
  );
}

function violatedConstraints(point: Point): Diagnostic | undefined {
  const { subject, solution } = point;
  const least = solution.status === "infeasible" ? 0 : subject.option("constr_viol_tol");
  const [worst] = violatedRows(point, least);
  if (worst === undefined) return undefined;
  const message = `The point violates ${listViolations(point, least)}.`;
  return { message, span: subject.model.constraints[worst].span };
}

/** A start of 0 is what a variable has when none is given, so moving it is news only if it did harm. */
function movedStart(subject: Subject, status: Status): Diagnostic | undefined {
  const { model, start, lower, upper } = subject;
  const mayHaveHarmed = status === "evaluation-error";
  const moved: number[] = [];
  for (let j = 0; j < start.length; j++) {
    if (lower[j] === upper[j]) continue;
    const isOutside = start[j] < lower[j] || start[j] > upper[j];
    const isOnBound = start[j] === lower[j] || start[j] === upper[j];
    if (mayHaveHarmed ? isOutside || isOnBound : isOutside && start[j] !== 0) moved.push(j);
  }
  if (moved.length === 0) return undefined;
  const named = listOf(moved, (j) => `${model.variables[j].name} (${figure(start[j], 6)})`);
  return { message: `The start of ${named} was moved inside its bounds.` };
}

function unusedVariables({ model, unused }: Subject): Diagnostic | undefined {
  if (unused.length === 0) return undefined;
  const names = listOf(unused, (j) => model.variables[j].name);
  return {
    message: `${counted(unused.length, "variable is", "variables are")} unused and left at the start: ${names}.`,
  };
}

/**
 * Completes the variables that the solver has no say on. The barrier pushes an unused one away from its bounds,
 * for no reason that a user would see. A fixed one's multiplier is what is left of the Lagrangian's gradient.
 */
function completed({ subject, solution, residual }: Point): Solution {
  const { unused, lower, upper, sign } = subject;
  if (unused.length === 0 && subject.free === lower.length) return solution;
  const variables = solution.variables.slice();
  const lowerMultipliers = solution.lowerMultipliers.slice();
  const upperMultipliers = solution.upperMultipliers.slice();
  for (const j of unused) {
    variables[j] = clip(subject, j, subject.start[j]);
    lowerMultipliers[j] = upperMultipliers[j] = 0;
  }
  residual.forEach((slope, j) => {
    if (lower[j] !== upper[j] || !Number.isFinite(slope)) return;
    (sign * slope > 0 ? lowerMultipliers : upperMultipliers)[j] += slope;
  });
  return { ...solution, variables, lowerMultipliers, upperMultipliers };
}
