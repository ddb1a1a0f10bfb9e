// What happened on the way, most telling first. Each finding quotes what it rests on.
import type { LoggedSolve } from "../../language/log/read.ts";
import { tagsOf } from "../../language/log/row.ts";
import { counted, formatCount } from "../../model/words.ts";
import { figure } from "../words.ts";
import type { End } from "./ending.ts";
import { longestRun, stretchOf, taking, type Finding } from "./finding.ts";

type Detector = (solve: LoggedSolve, end: End) => Finding | undefined;

/** So many rows in a stretch make a pattern. */
const RUN = 5;

function times(count: number): string {
  return ["once", "twice"][count - 1] ?? `${formatCount(count)} times`;
}

function wrongDerivatives({ figures: { derivativeErrors } }: LoggedSolve): Finding | undefined {
  if (!derivativeErrors) return undefined;
  return {
    text: `The derivative checker found ${counted(derivativeErrors, "entry", "entries")} at odds with finite differences.`,
    advice: "Check the derivatives that it marks with * before anything else.",
  };
}

function evaluationErrors({ rows, warnings }: LoggedSolve): Finding | undefined {
  const tagged = rows.filter(({ info }) => tagsOf(info).includes("e"));
  if (!warnings.evaluation && tagged.length === 0) return undefined;
  const often = warnings.evaluation
    ? times(warnings.evaluation)
    : `in ${counted(tagged.length, "iteration")}`;
  return {
    text: `A trial point could not be evaluated ${often}, and was given up for a shorter step.`,
    advice:
      "Bound the variables to where log, sqrt and powers have values. Unlike constraints, bounds hold at every trial.",
    branch: "backtracking",
    iteration: tagged[0]?.iteration,
  };
}

function noStep({ warnings }: LoggedSolve): Finding | undefined {
  if (!warnings.noStep) return undefined;
  return {
    text: `The computation of the Newton step failed ${times(warnings.noStep)}.`,
    advice: "Look for constraints that repeat others, and for derivatives that are huge or no numbers.",
  };
}

function restoration({ rows, status }: LoggedSolve, end: End): Finding | undefined {
  const inside = taking(rows, "restoration");
  if (inside.length === 0) return undefined;
  const nested = taking(rows, "nested-restoration").length;
  const entries = inside.filter(({ step }) => step === "R").length - nested;
  const entered = entries > 0 ? `, entered ${times(entries)}` : "";
  const stuck = nested > 0 ? ` Its own line search failed ${times(nested)}.` : "";
  const outcome = end.row?.restoration
    ? " The solve ended there."
    : rows.at(-1)!.restoration
      ? ""
      : ` The main algorithm was back at iteration ${rows[rows.indexOf(inside.at(-1)!) + 1].iteration}.`;
  return {
    text: `Restoration, which sets the objective aside to lower the violation, has ${counted(inside.length, "row")} from iteration ${inside[0].iteration} on${entered}.${stuck}${outcome}`,
    advice:
      entries > 2 && status !== "infeasible"
        ? "Start from a point that meets the constraints, such as a simulated trajectory."
        : undefined,
    branch: "restoration",
    iteration: inside[0].iteration,
  };
}

function failingSearch({ rows }: LoggedSolve): Finding | undefined {
  const run = longestRun(rows, ({ trials, branches }) => trials > 5 && branches.includes("backtracking"));
  if (run.length < RUN) return undefined;
  const most = run.reduce((largest, { trials }) => Math.max(largest, trials), 0);
  return {
    text: `In ${stretchOf(run)} every line search needed more than 5 trials, up to ${most}: the Newton step was a poor guide.`,
    advice: "Look for a kink, a wrong derivative or a sharply curved constraint.",
    branch: "backtracking",
    iteration: run[0].iteration,
  };
}

function pressedToBounds({ rows }: LoggedSolve): Finding | undefined {
  const run = longestRun(rows, (row) => !row.restoration && row.trials === 1 && row.alphaPrimal < 0.01);
  if (run.length < RUN) return undefined;
  return {
    text: `In ${stretchOf(run)} \`alpha_pr\` is below 0.01 with \`ls\` at 1: bounds or inequalities cut the steps short, not the line search.`,
    advice: "Start further inside the bounds and nearer to feasible, or raise `mu_init`.",
    iteration: run[0].iteration,
  };
}

function growingDuals({ rows }: LoggedSolve): Finding | undefined {
  const main = rows.filter((row) => !row.restoration && Number.isFinite(row.dualInfeasibility));
  if (main.length === 0) return undefined;
  const peak = main.reduce((most, row) => (row.dualInfeasibility > most.dualInfeasibility ? row : most));
  const { dualInfeasibility: first, iteration, objective } = main[0];
  // Where the objective runs off too, its own gradient is reason enough.
  const runsOff = Math.abs(peak.objective) > 1e3 * (1 + Math.abs(objective));
  if (runsOff || peak.dualInfeasibility < 1e8 * Math.max(1, first)) return undefined;
  return {
    text: `\`inf_du\` rose from ${figure(first)} at iteration ${iteration} to ${figure(peak.dualInfeasibility)} at iteration ${peak.iteration}, so a multiplier or a derivative became huge.`,
    advice:
      "Look for constraints that repeat or contradict each other, or whose slope vanishes, as that of `x^2=0` does.",
    iteration: peak.iteration,
  };
}

function regularization({ rows, status }: LoggedSolve, end: End): Finding | undefined {
  const corrected = taking(rows, "inertia-correction");
  if (corrected.length === 0) return undefined;
  const opening = `The Hessian needed a correction (\`lg(rg)\`) in ${counted(corrected.length, "row")}`;
  const last = corrected.at(-1)!;
  const about = { branch: "inertia-correction", iteration: last.iteration } as const;
  if (last !== end.row || (status !== "optimal" && status !== "acceptable")) {
    const text = `${opening}, where it did not curve upwards along the constraints or the matrix was nearly singular.`;
    return { text, ...about };
  }
  return {
    text: `${opening}, the last one included, so the final point need not be a strict minimum.`,
    advice: "Look for a variable that nothing pins down, and try another start.",
    ...about,
  };
}

function quasiNewton({ figures, status }: LoggedSolve, end: End): Finding | undefined {
  if (figures.hessians !== 0 || end.iterations < 2) return undefined;
  return {
    text: "No Hessian was evaluated, so IPOPT worked with an approximation of it.",
    advice:
      status !== "optimal" || end.iterations > 100
        ? "Use exact second derivatives, which usually need far fewer iterations and reach tighter tolerances."
        : undefined,
  };
}

function watchdog({ rows }: LoggedSolve): Finding | undefined {
  const trusted = rows.filter(({ step }) => step === "w");
  if (trusted.length === 0) return undefined;
  return {
    text: `After a run of shortened steps, the watchdog took ${counted(trusted.length, "step")} on trust (\`w\`). A leap in such a row is no harm, as the iterate before it is kept.`,
    branch: "watchdog",
    iteration: trusted[0].iteration,
  };
}

function softRestoration({ rows }: LoggedSolve): Finding | undefined {
  const soft = taking(rows, "soft-restoration");
  if (soft.length === 0) return undefined;
  return {
    text: `The line search failed, and soft restoration took ${counted(soft.length, "step")} (\`s\`, \`S\`) in its place.`,
    branch: "soft-restoration",
    iteration: soft[0].iteration,
  };
}

function corrections({ rows }: LoggedSolve): Finding | undefined {
  const corrected = taking(rows, "second-order-correction");
  if (corrected.length === 0) return undefined;
  return {
    text: `A second order correction saved ${counted(corrected.length, "step")} that a curved constraint had spoilt. That is no fault.`,
    branch: "second-order-correction",
    iteration: corrected[0].iteration,
  };
}

function backtracking({ rows }: LoggedSolve): Finding | undefined {
  const cut = taking(rows, "backtracking");
  if (cut.length === 0) return undefined;
  const text = `The line search rejected its first trial in ${counted(cut.length, "row")} (\`ls\` above 1).`;
  return { text, branch: "backtracking", iteration: cut[0].iteration };
}

const DETECTORS: readonly Detector[] = [
  wrongDerivatives,
  evaluationErrors,
  noStep,
  restoration,
  failingSearch,
  pressedToBounds,
  growingDuals,
  quasiNewton,
  regularization,
  watchdog,
  softRestoration,
  corrections,
  backtracking,
];
const MOST_FINDINGS = 4;

/** Those that come with advice go first, and a branch is spoken of once without it. */
export function describeCourse(solve: LoggedSolve, end: End): Finding[] {
  const all = DETECTORS.flatMap((detect) => detect(solve, end) ?? []);
  const fresh = all.filter(
    ({ branch, advice }, i) => advice || !branch || all.findIndex((other) => other.branch === branch) === i,
  );
  const weight = ({ advice, branch }: Finding): number => Number(!!advice || branch === "restoration");
  return fresh.sort((a, b) => weight(b) - weight(a)).slice(0, MOST_FINDINGS);
}

/** What this log cannot show, though another could. */
export function describeGaps({ rows, isAbridged }: LoggedSolve, end: End): Finding[] {
  const gaps: Finding[] = [];
  const missing = end.iterations + 1 - rows.length;
  if (rows.length === 0 && end.iterations > 0) {
    gaps.push({ text: "The log has no table of iterations.", advice: "`print_level=5` prints it." });
  } else if (rows.length > 0 && (missing > 0 || isAbridged)) {
    const text = `The log has only ${counted(rows.length, "row")} of the table, and branches are counted in those alone.`;
    gaps.push({ text });
  }
  const main = rows.filter((row) => !row.restoration);
  const rise = main.find((row, i) => i > 0 && row.mu > main[i - 1].mu);
  if (rise && rows.every(({ info }) => info === "")) {
    gaps.push({
      text: `μ rises at iteration ${rise.iteration}, as under \`mu_strategy=adaptive\`. Only \`print_info_string=yes\` would show the switches to monotone.`,
      branch: "barrier-switch",
      iteration: rise.iteration,
    });
  }
  return gaps;
}
