// What happened in an iteration. A step that was taken is told in its row's numbers, and only a rejected trial, which
// has no row, in the filter's θ and φ.
import { isSolved, type Branch, type IterationRecord, type Status, type Trace } from "../../../index.ts";
import { counted, type Decision, type Solution, type Test, type Trial } from "../../../tooling/index.ts";
import type { Sense } from "../../drawing/landscape.ts";
import { formatNumber } from "../../ui/format.ts";
import { entersRestoration, fires, toldBranch, type Subject } from "./steps.ts";

/** A violation below this is not worth a mention. */
const ROUNDING = 1e-13;
const SUMMED = " Unlike inf_pr, θ sums over all constraints, scaled and with their slacks.";

interface Moment {
  readonly record: IterationRecord;
  readonly previous: IterationRecord;
  readonly next?: IterationRecord;
  readonly status: Status;
  /** Whether the step was sought for restoration's own problem. */
  readonly isWithin: boolean;
  /** Whether a higher φ is a better one. */
  readonly rises: boolean;
  /** The iteration's last test of that kind. */
  readonly decided: (test: Test) => Decision | undefined;
}

/** `trace` is in the model's units. */
export function narrate(trace: Trace, position: number, sense: Sense, subject?: Subject): string {
  const { records, solution } = trace;
  const record = records[position];
  if (position === 0) {
    const [objective, violation] = [record.objective, record.primalInfeasibility].map(short);
    return `The start, with an objective of ${objective} and a violation of ${violation}.`;
  }
  const isWithin = record.restoration && !entersRestoration(record);
  const moment: Moment = {
    ...{ record, previous: records[position - 1], next: records[position + 1], status: solution.status },
    ...{ isWithin, rises: sense === "maximize" && !isWithin },
    decided: (wanted) => record.decisions.findLast(({ test }) => test === wanted),
  };
  const branch = toldBranch(record, subject);
  const isAboutBoundary = subject === "boundary" && fires(record, subject) && branch === "inertia-correction";
  const sentence = branch && !isAboutBoundary ? SENTENCES[branch](moment) : plainStep(moment);
  return `${branch === "barrier-switch" ? "" : movedMu(moment)}${sentence}${aboutTheta(sentence, moment)}`;
}

const ENDINGS: Readonly<Record<Status, string>> = {
  optimal: "optimal",
  acceptable: "acceptable",
  infeasible: "locally infeasible",
  diverging: "diverging",
  "iteration-limit": "out of iterations",
  "restoration-failed": "restoration failed",
  "tiny-step": "steps too small",
  "step-failed": "no step found",
  "evaluation-error": "cannot be evaluated",
  "invalid-model": "invalid model",
};

export function describeStatus(status: Status): string {
  return ENDINGS[status];
}

export function describeEnding({ status, iterations }: Solution): string {
  return `${ENDINGS[status]} after ${counted(iterations, "iteration")}`;
}

function short(value: number): string {
  return formatNumber(value, 3).replaceAll("-", "−");
}

/** Two numbers with enough digits to tell them apart. */
function apart(a: number, b: number): string[] {
  let digits = 3;
  while (digits < 12 && a !== b && formatNumber(a, digits) === formatNumber(b, digits)) digits++;
  return [a, b].map((value) => formatNumber(value, digits).replaceAll("-", "−"));
}

function change(from: number, to: number): string {
  const [before, after] = apart(from, to);
  return before === after ? `unchanged at ${short(to)}` : `from ${before} to ${after}`;
}

function movedMu({ record, previous }: Moment): string {
  if (record.restoration || previous.restoration || short(record.mu) === short(previous.mu)) return "";
  const verb = record.mu < previous.mu ? "fell" : record.mu < 10 * previous.mu ? "rose" : "jumped";
  return `μ ${verb} from ${short(previous.mu)} to ${short(record.mu)}. `;
}

/** Where a sentence quotes a θ that is not the table's violation. */
function aboutTheta(sentence: string, { record, previous, isWithin }: Moment): string {
  if (!/[θφ]/.test(sentence)) return "";
  if (isWithin) return " Here θ and φ are those of restoration's own problem.";
  const { primalInfeasibility, point } = previous;
  if (!sentence.includes("θ")) return "";
  if (previous.restoration) return SUMMED;
  const theta = record.attempts[0].reference.theta;
  const isOfPrevious = Math.abs(theta - primalInfeasibility) <= 1e-3 * theta + ROUNDING;
  // The watchdog measures from its saved iterate, which its sentence says.
  if (isOfPrevious || (theta !== point.theta && point.theta === primalInfeasibility)) return "";
  return primalInfeasibility < ROUNDING
    ? " The constraints held, but θ also counts the gap between an inequality and its slack."
    : SUMMED;
}

/** From the row before to this one. */
function progress({ record, previous }: Moment): string {
  const objective = `objective ${change(previous.objective, record.objective)}`;
  const violations = [previous.primalInfeasibility, record.primalInfeasibility] as const;
  return Math.max(...violations) < ROUNDING ? objective : `violation ${change(...violations)}, ${objective}`;
}

/** Continues "The trial …". */
function fault({ verdict, theta, phi, reference }: Trial, { rises }: Moment): string {
  const barrier = `barrier objective φ ${change(reference.phi, phi)}`;
  switch (verdict) {
    case "evaluation-error":
      return "could not be evaluated";
    case "violation-too-large":
      return `took θ to ${short(theta)}, beyond its ceiling`;
    case "no-armijo-decrease":
      return `missed the gain that Armijo's rule asks for (${barrier})`;
    case "dominated-by-filter":
      return `fell in the filter's region, no better in θ (${short(theta)}) or φ (${short(phi)}) than an earlier iterate`;
    default: {
      if (Math.max(theta, reference.theta) < ROUNDING) return `made too little progress (${barrier})`;
      const isWorse = theta > reference.theta && (rises ? phi < reference.phi : phi > reference.phi);
      return `${isWorse ? "was worse on both counts" : "made too little progress"} (θ ${change(reference.theta, theta)}, ${barrier})`;
    }
  }
}

function alphaOf({ alphaPrimal }: IterationRecord): string {
  return `α = ${apart(alphaPrimal, 1)[0]}`;
}

function plainStep(moment: Moment): string {
  const { record } = moment;
  if (record.attempts.length === 0)
    return `No step was taken; the violation is ${short(record.primalInfeasibility)}.`;
  const step =
    record.alphaPrimal < 1
      ? `The full step would come too near a boundary, or cross it, so the fraction-to-the-boundary rule allowed ${alphaOf(record)} of it`
      : `The full Newton step was taken${record.info.includes("MaxS") ? " unchecked" : ""}`;
  return `${step}: ${progress(moment)}.`;
}

function inertiaCorrection({ record, decided }: Moment): string {
  const wrong = record.decisions.find(({ test }) => test === "wrong-inertia");
  const cause = wrong
    ? `The matrix had ${counted(wrong.value, "negative pivot")} where a minimum has ${wrong.threshold}`
    : decided("singular-system")
      ? "The matrix was singular"
      : "The Hessian has needed help in every iteration so far";
  const tries = counted(record.factorizations.length, "factorisation");
  return `${cause}, so δ = ${short(record.regularization)} was added to the Hessian's diagonal (${tries}).`;
}

function backtracking(moment: Moment): string {
  const { record } = moment;
  const cuts = ["once", "twice"][record.trials - 2] ?? `${record.trials - 1} times`;
  return `The first trial ${fault(record.attempts[0], moment)}, so the step was cut ${cuts}, to ${alphaOf(record)}.`;
}

function secondOrderCorrection({ record }: Moment): string {
  const { attempts } = record;
  const [first, last] = [attempts[0], attempts.at(-1)!];
  const corrections = counted(attempts.length - 1, "correction");
  const taken = record.alphaPrimal < 1 ? ` with ${alphaOf(record)}` : "";
  return `The first trial was rejected (θ ${change(first.reference.theta, first.theta)}), so ${corrections} bent it back to θ = ${short(last.theta)}, which was accepted${taken}.`;
}

function watchdog(moment: Moment): string {
  const { record, decided } = moment;
  const start = decided("shortened-steps");
  if (decided("watchdog-expired")) {
    return `The gamble has failed, so the solver went back to the saved iterate and took ${alphaOf(record)} from there.`;
  }
  const opening = start
    ? `After ${start.value} shortened steps in a row the watchdog saved the iterate. `
    : "";
  const step = record.alphaPrimal < 1 ? `The longest step allowed, ${alphaOf(record)},` : "The full step";
  return record.step === "w"
    ? `${opening}${step} ${fault(record.attempts[0], moment)}${start ? "" : ", measured from the saved iterate"}, but was taken on trust.`
    : `${opening}${step} beats the saved iterate, so the watchdog stands down: ${progress(moment)}.`;
}

function tinyStep({ record, decided }: Moment): string {
  const { value, threshold } = decided("step-too-small")!;
  const again = record.step === "T" ? "; as the one before was tiny too, μ must fall or the solve end" : "";
  return `The step is ${short(value)} of the variables' size, below the ${short(threshold)} of rounding, so it was taken unchecked${again}.`;
}

function exhaustion({ value, threshold }: Decision): string {
  const [reached, limit] = apart(value, threshold);
  return `Backtracking came down to α = ${reached}, past its limit of ${limit}`;
}

function softRestoration(moment: Moment): string {
  const { record, decided } = moment;
  const [exhausted, error] = [decided("step-size-exhausted"), decided("primal-dual-error")];
  const opening = `${exhausted ? `${exhaustion(exhausted)}, but the` : "The"} longest step that the bounds allow`;
  if (!error) {
    const aside = record.alphaPrimal === 0 ? " IPOPT prints no step size in such a row." : "";
    return `${opening} passes the filter, which ends soft restoration: ${progress(moment)}.${aside}`;
  }
  const [now, allowed] = apart(error.value, error.threshold);
  return `${opening}, ${alphaOf(record)}, cuts the error E to ${now}, under the ${allowed} required, so it was taken.`;
}

function causeOfRestoration({ record, decided }: Moment): string {
  const [exhausted, error] = [decided("step-size-exhausted"), decided("primal-dual-error")];
  if (exhausted) return exhaustion(exhausted);
  if (error)
    return `The error E of a soft step would be ${apart(error.value, error.threshold).join(", above ")}`;
  return record.attempts.length > 0 ? "Soft restoration has come to an end" : "No usable step was found";
}

function restoration(moment: Moment): string {
  const { record, previous, next, status } = moment;
  if (record.step === "R") {
    return `${causeOfRestoration(moment)}, so restoration begins: it drops the objective and minimises the violation, now ${short(record.primalInfeasibility)}.`;
  }
  const step = `A step of restoration (violation ${change(previous.primalInfeasibility, record.primalInfeasibility)})`;
  if (!next) {
    if (isSolved(status))
      return `${step}. That meets the constraints, and the solve ends ${ENDINGS[status]}.`;
    return status === "infeasible"
      ? `${step}. No small move lowers it further, so the solve ends locally infeasible.`
      : `${step}, and the solve's last.`;
  }
  if (!next.restoration || entersRestoration(next))
    return `${step}. That is low enough, and passes the filter, so the main algorithm takes over.`;
  const hasRisen =
    short(record.primalInfeasibility) !== short(previous.primalInfeasibility) &&
    record.primalInfeasibility > previous.primalInfeasibility;
  return `${step}.${hasRisen ? " The violation need not fall every time." : ""}`;
}

function nestedRestoration(moment: Moment): string {
  return `Restoration itself is stuck. ${causeOfRestoration(moment)}, so the point stays and only p and n are set anew, to fit its violation of ${short(moment.record.primalInfeasibility)}.`;
}

function barrierSwitch({ record, previous, isWithin, decided }: Moment): string {
  const stall = decided("no-adaptive-progress");
  const last = isWithin
    ? "Restoration's last iterate"
    : `The last iterate, at an objective of ${short(previous.objective)},`;
  const mu = previous.restoration === isWithin ? change(previous.mu, record.mu) : `to ${short(record.mu)}`;
  if (!stall) return `${last} is beaten by no earlier one, so μ is free again: ${mu}.`;
  const cause =
    stall.value === stall.threshold
      ? "The steps have become tiny"
      : `${last} is no better than an earlier one that was no more infeasible`;
  return `${cause}, so μ is set (${mu}) and may now only fall.`;
}

const SENTENCES: Readonly<Record<Branch, (moment: Moment) => string>> = {
  backtracking,
  "second-order-correction": secondOrderCorrection,
  watchdog,
  "tiny-step": tinyStep,
  "soft-restoration": softRestoration,
  restoration,
  "nested-restoration": nestedRestoration,
  "barrier-switch": barrierSwitch,
  "inertia-correction": inertiaCorrection,
};
