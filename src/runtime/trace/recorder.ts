import type { CompiledModel } from "../../compiler/compile.ts";
import { CODES } from "../../generated/layout.ts";
import type { Prepared } from "../memory/queue.ts";
import { readIterate, type SlotView } from "./slot-view.ts";
import { INFO_NOTES, STEP_LETTERS } from "../../model/marks.ts";
import { BRANCHES } from "../../model/solution.ts";
import {
  TESTS,
  VERDICTS,
  type Decision,
  type Factorization,
  type FilterPoint,
  type IterationRecord,
  type Trial,
} from "../../model/trace.ts";

const LETTERS = Object.values(STEP_LETTERS);
const INFO = Object.values(INFO_NOTES);
const TRIAL_NOTES: Partial<Record<Trial["verdict"], string>> = {
  "violation-too-large": "Tmax",
  "evaluation-error": "e",
};

/** Builds iteration records from what a slot holds between the steps of its ticks. */
export class Recorder {
  readonly records: IterationRecord[] = [];
  private decisions: Decision[] = [];
  private factorizations: Factorization[] = [];
  private attempts: Trial[] = [];
  private direction: Float64Array = new Float64Array();
  private readonly seen = { decisions: 0, factorizations: 0, trials: 0 };

  constructor(
    private readonly compiled: CompiledModel,
    private readonly prepared: Prepared,
  ) {}

  private collectDecisions(slot: SlotView): void {
    for (; this.seen.decisions < slot.get("tally.decisions"); this.seen.decisions++) {
      const [branch, test, value, threshold] = slot.reals(
        "decisions",
        4,
        4 * (this.seen.decisions % CODES.DECISION_CAPACITY),
      );
      this.decisions.push({ branch: BRANCHES[branch], test: TESTS[test], value, threshold });
    }
  }

  afterFactor(slot: SlotView): void {
    this.collectDecisions(slot);
    if (slot.get("tally.factorizations") <= this.seen.factorizations) return;
    this.seen.factorizations++;
    this.factorizations.push({
      deltaX: slot.get("tally.factoredDeltaX"),
      deltaC: slot.get("tally.factoredDeltaC"),
      negativePivots: slot.get("system.negativePivots"),
      expected: slot.layout.sizes.rows,
    });
  }

  afterJudge(before: SlotView, slot: SlotView): void {
    this.collectDecisions(slot);
    if (slot.get("lineSearch.trials") <= this.seen.trials) return;
    this.seen.trials++;
    const { variables } = slot.layout.sizes;
    const kind = slot.get("lineSearch.triedKind");
    if (kind !== CODES.TRIAL_CORRECTION) this.direction = before.inModelUnits("dx");
    this.attempts.push({
      kind:
        kind === CODES.TRIAL_CORRECTION
          ? "second-order-correction"
          : kind === CODES.TRIAL_SOFT
            ? "soft-restoration"
            : "newton",
      alpha: slot.get("lineSearch.triedAlpha"),
      variables: before.reals("operands", variables),
      theta: slot.get("trial.theta"),
      phi: slot.get("lineSearch.triedPhi"),
      reference: { theta: slot.get("run.reference.theta"), phi: slot.get("run.reference.phi") },
      verdict: VERDICTS[slot.get("lineSearch.verdict")],
    });
  }

  /** `before` is the slot as the review found it. Returns whether that closed a new row. */
  afterReview(before: SlotView, slot: SlotView): boolean {
    const earlier = this.decisions.length;
    this.collectDecisions(slot);
    const probation = this.decisions.slice(earlier).find(({ test }) => test === "primal-dual-error");
    if (probation) {
      const verdict = probation.value <= probation.threshold ? "accepted" : "no-error-reduction";
      this.attempts = this.attempts.map((trial, i, all) =>
        i === all.length - 1 ? { ...trial, verdict } : trial,
      );
    }
    if (slot.get("tally.rows") <= this.records.length) return false;

    // The review's other decisions are about the step that leaves this iterate.
    const later = this.decisions.splice(earlier + (probation ? 1 : 0));
    this.records.push(this.record(before, slot));
    [this.decisions, this.factorizations, this.attempts, this.direction] = [
      later,
      [],
      [],
      new Float64Array(),
    ];
    return true;
  }

  private record(before: SlotView, slot: SlotView): IterationRecord {
    const { compiled, factorizations, attempts, direction } = this;
    const branches = BRANCHES.filter((_, bit) => slot.get("closedRow.branches") & (1 << bit));
    const letter = LETTERS[slot.get("closedRow.letter")];
    const sense = compiled.model.objective?.sense === "maximize" ? -1 : 1;
    return {
      iteration: slot.get("state.iteration"),
      restoration: slot.get("closedRow.isRestoring") !== 0,
      objective: (sense * before.get("current.objective")) / slot.get("state.objectiveScale"),
      primalInfeasibility: this.violation(before),
      dualInfeasibility: before.get("errors.dual"),
      mu: slot.get("closedRow.mu"),
      stepNorm: slot.get("closedRow.stepNorm"),
      regularization: slot.get("closedRow.deltaX"),
      alphaDual: slot.get("closedRow.alphaDual"),
      alphaPrimal: slot.get("closedRow.alphaPrimal"),
      step: branches.includes("second-order-correction") ? letter.toUpperCase() : letter,
      trials: slot.get("closedRow.trials"),
      info: infoString(slot.get("closedRow.info"), letter === STEP_LETTERS.restoration ? [] : attempts),
      variables: before.inModelUnits("x"),
      iterate: readIterate(before, compiled),
      point: { theta: before.get("current.theta"), phi: slot.get("closedRow.phi") },
      filter: filterOf(before),
      decisions: this.decisions.filter(({ branch }) => branches.includes(branch)),
      ...{ branches, direction, factorizations, attempts },
    };
  }

  /** The column `inf_pr`: the largest violation of the model's own constraints, unscaled. */
  private violation(slot: SlotView): number {
    if (!slot.get("state.isRestoring")) return slot.get("errors.unscaledViolation");
    const { variables, rows } = slot.layout.sizes;
    const { lower, upper } = this.prepared.allBounds;
    const scales = slot.reals("rowScale", rows);
    return slot.reals("body", rows).reduce((largest, scaled, row) => {
      const value = scaled / scales[row];
      return Math.max(largest, lower[variables + row] - value, value - upper[variables + row]);
    }, 0);
  }
}

function filterOf(slot: SlotView): FilterPoint[] {
  const which = CODES.LINE_SEARCH_FILTER + slot.get("state.isRestoring");
  const corners = (array: "filterTheta" | "filterPhi"): Float64Array =>
    slot.reals(array, slot.integer("filterSizes", which), which * CODES.FILTER_CAPACITY);
  const phi = corners("filterPhi");
  return Array.from(corners("filterTheta"), (theta, corner) => ({ theta, phi: phi[corner] }));
}

function infoString(bits: number, attempts: readonly Trial[]): string {
  const ofTrials = attempts.map(({ verdict }) => TRIAL_NOTES[verdict] ?? "").join("");
  const notes = INFO.map(
    (text, bit) => (bit === CODES.INFO_WATCHDOG_FAILED ? ofTrials : "") + (bits & (1 << bit) ? text : ""),
  );
  return notes
    .join("")
    .replace(/([ND])h \1j/, "$1hj")
    .trim();
}
