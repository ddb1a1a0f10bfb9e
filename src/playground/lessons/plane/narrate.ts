// One sentence on an iteration, from the numbers that the solver's tests compared.
import type { Branch, IterationRecord, Status } from "../../../index.ts";
import { counted, type Decision, type Solution, type Test, type Trial } from "../../../tooling/index.ts";
import { formatNumber } from "../../ui/format.ts";
import { fires, leadingBranch, type Subject } from "./steps.ts";

/** A violation below this is not worth a mention. */
const ROUNDING = 1e-13;

interface Moment {
  readonly record: IterationRecord;
  readonly previous: IterationRecord;
  readonly next?: IterationRecord;
  /** The iteration's last test of that kind. */
  readonly decided: (test: Test) => Decision | undefined;
}

export function narrate(records: readonly IterationRecord[], position: number, subject?: Subject): string {
  const record = records[position];
  if (position === 0) {
    const [objective, violation] = [record.objective, record.primalInfeasibility].map(short);
    return `The start, with an objective of ${objective} and a violation of ${violation}.`;
  }
  const moment: Moment = {
    record,
    previous: records[position - 1],
    next: records[position + 1],
    decided: (wanted) => record.decisions.findLast(({ test }) => test === wanted),
  };
  const branch = leadingBranch(record.branches, subject);
  const isAboutBoundary = subject === "boundary" && fires(record, subject) && record.trials === 1;
  return branch && !isAboutBoundary ? SENTENCES[branch](moment) : plainStep(moment);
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

function changes(
  { reference, theta, phi }: Trial,
  isFeasible: boolean = Math.max(theta, reference.theta) < ROUNDING,
): string {
  const objective = `objective φ ${change(reference.phi, phi)}`;
  return isFeasible ? objective : `violation θ ${change(reference.theta, theta)}, ${objective}`;
}

/** Continues "The trial …". */
function fault(trial: Trial): string {
  switch (trial.verdict) {
    case "evaluation-error":
      return "could not be evaluated";
    case "violation-too-large":
      return `took the violation θ to ${short(trial.theta)}, beyond its ceiling`;
    case "no-armijo-decrease":
      return `missed the fall that Armijo's rule asks for (${changes(trial, true)})`;
    case "dominated-by-filter":
      return `fell in the filter's region, worse in both θ (${short(trial.theta)}) and φ (${short(trial.phi)}) than an earlier iterate`;
    default: {
      const isWorse = trial.theta > trial.reference.theta && trial.phi > trial.reference.phi;
      return `${isWorse ? "was worse on both counts" : "made too little progress"} (${changes(trial)})`;
    }
  }
}

function plainStep({ record, previous }: Moment): string {
  const [trial] = record.attempts;
  if (!trial) return `No step was taken; the violation is ${short(record.primalInfeasibility)}.`;
  const lowered = record.mu < previous.mu ? `μ fell to ${short(record.mu)}. ` : "";
  const step =
    trial.alpha < 1
      ? `The full step would reach or cross a bound, so the fraction-to-the-boundary rule allowed α = ${apart(trial.alpha, 1)[0]} of it`
      : `The full Newton step was taken${record.info.includes("MaxS") ? " unchecked" : ""}`;
  // θ also counts slacks that are out of step with their inequalities, which no column of the log shows.
  const isFeasible = Math.max(record.primalInfeasibility, previous.primalInfeasibility) < ROUNDING;
  return `${lowered}${step}: ${changes(trial, isFeasible)}.`;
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

function backtracking({ record }: Moment): string {
  const cuts = ["once", "twice"][record.trials - 2] ?? `${record.trials - 1} times`;
  return `The first trial ${fault(record.attempts[0])}, so the step was cut ${cuts}, to α = ${short(record.alphaPrimal)}.`;
}

function secondOrderCorrection({ record: { attempts } }: Moment): string {
  const [first, last] = [attempts[0], attempts.at(-1)!];
  const corrections = counted(attempts.length - 1, "correction");
  return `The Newton step was rejected (violation θ ${change(first.reference.theta, first.theta)}), so ${corrections} bent it back to θ = ${short(last.theta)}, which was accepted.`;
}

function watchdog({ record, decided }: Moment): string {
  const [trial] = record.attempts;
  const [start, expiry] = [decided("shortened-steps"), decided("watchdog-expired")];
  if (expiry) {
    return `No step on trust got past the saved iterate (the limit is ${expiry.threshold}), so the solver went back there and took α = ${short(record.alphaPrimal)}.`;
  }
  const opening = start
    ? `After ${start.value} shortened steps in a row the watchdog saved the iterate. `
    : "";
  return record.step === "w"
    ? `${opening}The full step ${fault(trial)}, but was taken on trust.`
    : `${opening}This full step beats the saved iterate (${changes(trial)}), so the watchdog stands down.`;
}

function tinyStep({ record, decided }: Moment): string {
  const { value, threshold } = decided("step-too-small")!;
  const again = record.step === "T" ? "; as the one before was tiny too, μ must fall or the solve end" : "";
  return `The step is ${short(value)} of the variables' size, below the ${short(threshold)} of rounding, so it was taken unchecked${again}.`;
}

function exhaustion({ value, threshold }: Decision): string {
  return `Backtracking reached α = ${short(value)}, below its limit of ${short(threshold)}`;
}

function softRestoration({ record, decided }: Moment): string {
  const [exhausted, error] = [decided("step-size-exhausted"), decided("primal-dual-error")];
  const trial = record.attempts.at(-1)!;
  const opening = exhausted ? `${exhaustion(exhausted)}, but the` : "The";
  if (!error)
    return `${opening} longest step that the bounds allow passes the filter (${changes(trial)}), which ends soft restoration.`;
  const [now, allowed] = apart(error.value, error.threshold);
  return `${opening} longest step that the bounds allow cuts the error E to ${now}, under the ${allowed} required, so it was taken.`;
}

function causeOfRestoration({ record, decided }: Moment): string {
  const [exhausted, error] = [decided("step-size-exhausted"), decided("primal-dual-error")];
  if (exhausted) return exhaustion(exhausted);
  if (error)
    return `The error E of a soft step would be ${apart(error.value, error.threshold).join(", above ")}`;
  return record.attempts.length > 0 ? "Soft restoration has come to an end" : "No usable step was found";
}

function restoration(moment: Moment): string {
  const { record, previous, next } = moment;
  if (!previous.restoration || record.step === "R") {
    return `${causeOfRestoration(moment)}, so restoration begins: it drops the objective and minimises the violation, now ${short(record.primalInfeasibility)}.`;
  }
  const progress = `A step of restoration (violation ${change(previous.primalInfeasibility, record.primalInfeasibility)})`;
  if (!next) return `${progress}, and its last.`;
  const aside =
    record.primalInfeasibility > previous.primalInfeasibility
      ? ". The violation need not fall every time"
      : "";
  return next.restoration
    ? `${progress}${aside}.`
    : `${progress}. That is low enough, and passes the filter, so the main algorithm takes over.`;
}

function nestedRestoration(moment: Moment): string {
  return `Restoration itself is stuck. ${causeOfRestoration(moment)}, so the point stays and only p and n are set anew, to fit its violation of ${short(moment.record.primalInfeasibility)}.`;
}

function barrierSwitch({ record, decided }: Moment): string {
  const [stall, progress] = [decided("no-adaptive-progress"), decided("adaptive-progress")];
  if (progress) {
    return `No earlier iterate beats the last one in both objective (${short(progress.value)}) and violation (${short(progress.threshold)}), so μ is free again and was chosen as ${short(record.mu)}.`;
  }
  const [now, toBeat] = apart(stall!.value, stall!.threshold);
  const cause =
    stall!.value === stall!.threshold
      ? "The steps have become tiny"
      : `The last iterate's objective, ${now}, missed the ${toBeat} needed to beat an earlier one that was no more infeasible`;
  return `${cause}, so μ is held at ${short(record.mu)} and may only fall.`;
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
