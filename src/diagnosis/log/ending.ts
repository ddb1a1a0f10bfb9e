// How a logged solve ended. A log names no variable or constraint, so causes are offered, never asserted.
import type { LoggedSolve, LogStatus } from "../../language/log/read.ts";
import type { TableRow } from "../../model/trace.ts";
import { counted } from "../../model/words.ts";
import { figure } from "../words.ts";
import { FEASIBLE, stretchOf, type Finding } from "./finding.ts";

/** A trend is read from this many rows at the end. */
const RECENT = 20;

const CHECK_MODEL =
  "Look for kinks (abs, max, if), scale variables and constraints to about 1, and check any derivatives that you " +
  "wrote yourself with `derivative_test=first-order`.";

/** What is known of the end. The table's last row stands in for a summary that is missing. */
export interface End {
  readonly iterations: number;
  /** Whether the log shows where the solve ended, so that `iterations` is more than a least number. */
  readonly isKnown: boolean;
  /** The last iterate's row, if it was printed. */
  readonly row?: TableRow;
  readonly objective?: number;
  readonly violation?: number;
}

export function endOf({ rows, figures, status, isAbridged }: LoggedSolve): End {
  const last = rows.at(-1);
  const isKnown = figures.iterations !== undefined || (status !== "unfinished" && !isAbridged);
  const iterations = figures.iterations ?? last?.iteration ?? 0;
  const row = isKnown && last?.iteration === iterations ? last : undefined;
  const { objective = row?.objective, violation = row?.primalInfeasibility } = figures;
  return { iterations, isKnown, row, objective, violation };
}

export function describeEnding(solve: LoggedSolve, end: End): Finding[] {
  const { iterations, isKnown, row } = end;
  const hasCount = solve.rows.length > 0 || solve.figures.iterations !== undefined;
  const after = hasCount ? ` after ${isKnown ? "" : "at least "}${counted(iterations, "iteration")}` : "";
  const [first, ...others] = ENDINGS[solve.status]({ solve, end, after });
  return [{ iteration: row?.iteration, ...first }, ...others];
}

interface Facts {
  readonly solve: LoggedSolve;
  readonly end: End;
  /** As in " after 8 iterations". */
  readonly after: string;
}

function standing({ objective, violation }: End): string {
  if (objective === undefined || violation === undefined) return "";
  return `, with the minimised objective at ${figure(objective, 7)} and a violation of ${figure(violation)}`;
}

function acceptable({ solve, end, after }: Facts): Finding[] {
  if (solve.exit?.includes("square")) {
    const text = `IPOPT found a feasible point${after}. With as many equalities as variables, it sought no more.`;
    return [{ text }];
  }
  return [
    {
      text: `IPOPT stopped${after} at a point that meets its looser, acceptable tolerances but not the desired ones${standing(end)}.`,
      advice: `That may be accurate enough. ${CHECK_MODEL}`,
    },
  ];
}

function infeasible({ solve, end, after }: Facts): Finding[] {
  if (solve.exit?.includes("fixed variables")) {
    return [
      { text: "All variables are fixed, at values that break a constraint.", advice: "Check the bounds." },
    ];
  }
  const left = end.violation === undefined ? "" : ` of ${figure(end.violation)}`;
  const text = `IPOPT stopped${after} at a violation${left} that it could not lower by any small move. That is a verdict on this place, and no proof that the problem is infeasible.`;
  const best = solve.rows.reduce<TableRow | undefined>(
    (least, row) => (row.primalInfeasibility < (least?.primalInfeasibility ?? FEASIBLE) ? row : least),
    undefined,
  );
  if (best && best.primalInfeasibility < 0.01 * (end.violation ?? 0)) {
    return [
      { text, branch: "restoration" },
      {
        text: `Iteration ${best.iteration} had an \`inf_pr\` of only ${figure(best.primalInfeasibility)}, so the constraints can be met, at least that closely.`,
        advice:
          "Keep the iterates from straying: bound the variables, or start near that iterate with a smaller `mu_init`.",
        iteration: best.iteration,
      },
    ];
  }
  const advice =
    (end.violation ?? Infinity) < FEASIBLE
      ? "So small a violation may be rounding in the data, or constraints that only just touch: loosen them a little."
      : "Start elsewhere. If all fail, print the constraints at the last point to see which stay broken: a sign, a unit or a bound is often wrong.";
  return [{ text, advice, branch: "restoration" }];
}

/** Where a solve that was stopped from outside was heading. */
function trend({ rows, isAbridged }: LoggedSolve, goOn: string): Finding[] {
  const restoration = rows.at(-1)?.restoration;
  const phaseStart = rows.findLastIndex((row) => row.restoration !== restoration) + 1;
  const recent = rows.slice(phaseStart).slice(-RECENT);
  if (recent.length < 5 || isAbridged) return [];
  const [from, to] = [recent[0], recent.at(-1)!];
  const moved = (name: string, value: (row: TableRow) => number, digits?: number): string => {
    const [before, after] = [from, to].map((row) => figure(value(row), digits));
    return before === after ? `${name} was ${after} at both ends` : `${name} went from ${before} to ${after}`;
  };
  const error = (row: TableRow): number =>
    Math.max(row.primalInfeasibility, restoration ? 0 : row.dualInfeasibility);
  const columns = [
    moved("`inf_pr`", (row) => row.primalInfeasibility),
    ...(restoration ? [] : [moved("`inf_du`", (row) => row.dualInfeasibility)]),
  ];
  const opening = `Over ${stretchOf(recent)}${restoration ? ", in restoration" : ""}, ${columns.join(" and ")}`;
  const { iteration } = from;
  if (error(to) < 0.1 * error(from))
    return [{ text: `${opening}: it was making progress.`, advice: goOn, iteration }];
  const isFalling = !restoration && from.objective - to.objective > 1e-3 * Math.abs(from.objective);
  if (isFalling && to.primalInfeasibility <= Math.max(FEASIBLE, from.primalInfeasibility)) {
    const text = `${opening}, while ${moved("the objective", (row) => row.objective, 5)}.`;
    return [{ text, advice: `${goOn} If the objective never stops falling, a bound is missing.`, iteration }];
  }
  const advice = `More iterations alone may not help. ${restoration ? "Start nearer to feasible." : CHECK_MODEL}`;
  return [{ text: `${opening}: no sign of convergence yet.`, advice, iteration }];
}

function failure(what: string): (facts: Facts) => Finding[] {
  return ({ solve, end, after }) => {
    const { almostFeasible, restoredInVain } = solve.warnings;
    const isFeasible = almostFeasible || restoredInVain || (end.violation ?? Infinity) < FEASIBLE;
    const cause = almostFeasible
      ? " The point is almost feasible, so restoration could not help."
      : restoredInVain
        ? " Restoration came to a point that is almost feasible, but the main algorithm could not go on from it."
        : "";
    return [
      {
        text: `${what}${after}${standing(end)}.${cause}`,
        advice: isFeasible
          ? `${CHECK_MODEL} If \`inf_du\` is small too, the point may be good and \`tol\` too tight.`
          : "Start nearer to feasible, remove constraints that repeat others, and scale variables and constraints to about 1.",
      },
    ];
  };
}

function evaluationError({ solve, end }: Facts): Finding[] {
  const isAtStart = end.isKnown && end.iterations === 0 && solve.figures.iterations !== undefined;
  return [
    {
      text: `A function or a derivative gave NaN or infinity${isAtStart ? " at the start" : ""}, and IPOPT could not go on.`,
      advice: isAtStart
        ? "Give every variable a start: most tools use 0, where log, sqrt, a norm or a division has no value or no slope."
        : "Bound the variables away from where log, sqrt, a norm or a division has no value or no slope. `check_derivatives_for_naninf=yes` tells which derivative it is.",
    },
  ];
}

function invalidModel({ solve: { exit } }: Facts): Finding[] {
  if (exit?.includes("degrees")) {
    const advice = "Remove equalities that repeat others, and check that no variable is fixed by mistake.";
    return [{ text: "IPOPT did not begin: there are more equalities than free variables.", advice }];
  }
  const text = `The solve did not begin${exit ? ": a lower bound lies above its upper bound" : ""}.`;
  return [{ text, advice: "Check the bounds of the variables and the sides of the constraints." }];
}

const ENDINGS: Readonly<Record<LogStatus, (facts: Facts) => Finding[]>> = {
  optimal: ({ end, after }) => [
    {
      text: `IPOPT met its tolerances${after}${standing(end)}. Its test is local: a log cannot show whether a better solution lies elsewhere.`,
    },
  ],
  acceptable,
  infeasible,
  diverging: ({ end, after }) => [
    {
      text: `A variable grew past \`diverging_iterates_tol\`${after}${standing(end)}. The problem may be unbounded.`,
      advice:
        "Check the objective's sign. Then give every variable wide bounds, and see which one ends on its bound.",
    },
  ],
  "iteration-limit": ({ solve, end, after }) => [
    { text: `IPOPT reached \`max_iter\`${after}${standing(end)}. That point is not a solution.` },
    ...trend(solve, "Raise `max_iter`."),
  ],
  "time-limit": ({ solve, end, after }) => [
    { text: `IPOPT ran out of time${after}${standing(end)}. That point is not a solution.` },
    ...trend(solve, "Give it more time."),
  ],
  stopped: ({ solve, end, after }) => [
    { text: `The calling program stopped IPOPT${after}${standing(end)}.` },
    ...trend(solve, "Let it run on."),
  ],
  unfinished: ({ solve, after }) => [
    { text: `The log stops${after} without an EXIT line, so it does not show how the solve ended.` },
    ...trend(solve, "Let it run on."),
  ],
  "restoration-failed": failure("IPOPT reports that restoration failed"),
  "step-failed": failure("IPOPT found no step to take"),
  "tiny-step": ({ end, after }) => [
    {
      text: `The steps shrank to the size of rounding${after}, before the tolerances were met${standing(end)}.`,
      advice:
        "The point is often as good as the arithmetic allows. Scale the model to about 1, or loosen `tol`.",
      branch: "tiny-step",
    },
  ],
  "evaluation-error": evaluationError,
  "invalid-model": invalidModel,
  error: ({ solve, after }) => [
    {
      text: `IPOPT broke off${after}, saying "${solve.exit}"`,
      advice:
        "The cause, such as an option or a linear solver that is not installed, is printed above that line.",
    },
  ],
};
