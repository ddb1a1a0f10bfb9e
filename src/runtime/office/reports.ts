// Solutions on their way from a worker: all numbers in one array, and few objects.
import {
  BRANCHES,
  STATUSES,
  type Branch,
  type Solution,
  type Status,
  type TimeLimit,
} from "../../model/solution.ts";
import type { Reviewed } from "../backend.ts";
import { backSolveCells, type Form } from "../memory/records.ts";
import { withRemarks, type Remarks } from "../review/reviewed.ts";
import type { TripSolution, Verdict } from "../sensitivity/trip.ts";

/** `bare` where the job asks for no review. A `doubtful` solution is as the solver left it, and needs a second solve. */
const STAGES = ["bare", "reviewed", "doubtful"] as const;

export interface Report {
  readonly ticket: number;
  readonly stage: (typeof STAGES)[number];
  readonly solution: Solution;
  /** The solver's own status, which a review may change. */
  readonly ending: Status;
  /** What the check in f64 found false. */
  readonly fault?: string;
  /** It could not be started, so no machine has seen it. */
  readonly isRefused: boolean;
}

interface Words {
  readonly timeLimit?: TimeLimit;
  readonly fault?: string;
  readonly remarks?: Remarks;
  readonly verdict?: Verdict;
}

export interface PackedReports {
  readonly cells: Float64Array;
  /** One for each report. Most are the very object of the one before, which a message then holds once. */
  readonly words: readonly Words[];
}

const SCALARS = 10;

/** A verdict takes the place of the back-solves that it was drawn from. */
function backSolvesSent(form: Form): number {
  return form.derivatives ? 0 : backSolveCells(form);
}

function cellsEach(form: Form): number {
  const { variables, constraints } = form.model;
  return SCALARS + BRANCHES.length + 3 * variables.length + 2 * constraints.length + backSolvesSent(form);
}

function wordsOf({ stage, solution, fault }: Report): Words {
  if (stage !== "reviewed")
    return { timeLimit: solution.timeLimit, fault, verdict: (solution as Partial<TripSolution>).verdict };
  const { timeLimit, message, span, warnings, backend, rechecked } = solution as Reviewed;
  return { timeLimit, fault, remarks: { message, span, warnings, backend, rechecked } };
}

/** Within one parcel, where `backend` and `rechecked` follow from the rest. */
function areSame(a: Words, b: Words): boolean {
  return (
    a.timeLimit === b.timeLimit &&
    a.fault === b.fault &&
    a.verdict === b.verdict &&
    a.remarks?.message === b.remarks?.message &&
    a.remarks?.span === b.remarks?.span &&
    !a.remarks?.warnings.length &&
    !b.remarks?.warnings.length
  );
}

/** Packs reports as they come, so that the next may use the same arrays. */
export class ReportPacker {
  readonly packed: PackedReports;
  private readonly words: Words[] = [];
  private at = 0;

  /** It must be given just `count` reports. */
  constructor(
    private readonly form: Form,
    count: number,
    allocate: (cells: number) => Float64Array = (cells) => new Float64Array(cells),
  ) {
    this.packed = { cells: allocate(count * cellsEach(form)), words: this.words };
  }

  add(report: Report): void {
    const { ticket, stage, ending, isRefused, solution } = report;
    const { instance, status, objective, iterations, regularization, objectiveScale } = solution;
    const [stageCode, endingCode, statusCode] = [
      STAGES.indexOf(stage),
      STATUSES.indexOf(ending),
      STATUSES.indexOf(status),
    ];
    this.put([ticket, stageCode, endingCode, Number(isRefused), instance, statusCode]);
    this.put([objective, iterations, regularization, objectiveScale]);
    for (const branch of BRANCHES) this.packed.cells[this.at++] = solution.branches[branch];
    this.put(solution.variables);
    this.put(solution.duals);
    this.put(solution.lowerMultipliers);
    this.put(solution.upperMultipliers);
    this.put(solution.constraintScales);
    if (backSolvesSent(this.form)) this.put(solution.backSolves!);
    const [own, last] = [wordsOf(report), this.words.at(-1)];
    this.words.push(last && areSame(own, last) ? last : own);
  }

  private put(values: ArrayLike<number>): void {
    this.packed.cells.set(values, this.at);
    this.at += values.length;
  }
}

/** Each solution gets arrays of its own, so one that is kept holds on to no other's. */
export function unpackReports(form: Form, { cells, words }: PackedReports): Report[] {
  const [variables, rows] = [form.model.variables.length, form.model.constraints.length];
  let at = 0;
  const take = (length: number): Float64Array => cells.slice(at, (at += length));
  return words.map(({ timeLimit, fault, remarks, verdict }) => {
    const first = at;
    const branches = {} as Record<Branch, number>;
    at += SCALARS;
    for (const branch of BRANCHES) branches[branch] = cells[at++];
    let solution: Solution = {
      instance: cells[first + 4],
      status: STATUSES[cells[first + 5]],
      objective: cells[first + 6],
      iterations: cells[first + 7],
      branches,
      variables: take(variables),
      duals: take(rows),
      lowerMultipliers: take(variables),
      upperMultipliers: take(variables),
      regularization: cells[first + 8],
      objectiveScale: cells[first + 9],
      constraintScales: take(rows),
    };
    if (backSolvesSent(form)) solution = { ...solution, backSolves: take(backSolvesSent(form)) };
    if (verdict) solution = Object.assign(solution, { verdict });
    if (timeLimit) solution = { ...solution, timeLimit };
    if (remarks) solution = withRemarks(solution, remarks);
    const [stage, ending] = [STAGES[cells[first + 1]], STATUSES[cells[first + 2]]];
    return { ticket: cells[first], stage, solution, ending, fault, isRefused: cells[first + 3] === 1 };
  });
}
