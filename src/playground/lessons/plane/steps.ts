// What the picture and the stepper read from a solve's records.
import type { Branch, IterationRecord, Trace } from "../../../index.ts";
import type { Decision, FilterPoint, Options } from "../../../tooling/index.ts";
import { pointOf, type Point } from "../../drawing/frame.ts";
import type { Sense } from "../../drawing/landscape.ts";

/** What a lesson is about: a branch, or the fraction-to-the-boundary rule. */
export type Subject = Branch | "boundary";

/** The branch that says most about an iteration comes first. */
export const PRECEDENCE: readonly Branch[] = [
  "nested-restoration",
  "restoration",
  "soft-restoration",
  "watchdog",
  "tiny-step",
  "second-order-correction",
  "barrier-switch",
  "backtracking",
  "inertia-correction",
];

/** Each barrier problem is solved closely before μ falls a little, so the iterates trace the central path. */
export const CENTRAL_PATH_OPTIONS: Options = {
  mu_strategy: "monotone",
  mu_init: 1000,
  mu_linear_decrease_factor: 0.7,
  mu_superlinear_decrease_power: 1.001,
  barrier_tol_factor: 1e-4,
  tol: 1e-4,
};

/** The points at which a solve under `CENTRAL_PATH_OPTIONS` lowered μ. */
export function centralPath(records: readonly IterationRecord[]): { point: Point; mu: number }[] {
  return records
    .filter(({ mu }, position) => position > 0 && mu !== records[position + 1]?.mu)
    .map(({ variables, mu }) => ({ point: pointOf(variables), mu }));
}

/** Without a subject: whether the iteration took any branch. */
export function fires({ branches, attempts }: IterationRecord, subject?: Subject): boolean {
  if (subject === "boundary") return attempts[0]?.kind === "newton" && attempts[0].alpha < 1;
  return subject ? branches.includes(subject) : branches.length > 0;
}

/** The positions at which the subject fires and did not in the iteration before. */
export function firings(records: readonly IterationRecord[], subject?: Subject): number[] {
  return records.flatMap((record, position) =>
    fires(record, subject) && !(position > 0 && fires(records[position - 1], subject)) ? [position] : [],
  );
}

export function leadingBranch(taken: readonly Branch[], subject?: Subject): Branch | undefined {
  return taken.find((branch) => branch === subject) ?? PRECEDENCE.find((branch) => taken.includes(branch));
}

/** The branch by which an iteration is told. A subject yields to a branch that took the step out of its hands. */
export function toldBranch({ branches, step }: IterationRecord, subject?: Subject): Branch | undefined {
  const leading = leadingBranch(branches);
  const isOverruled =
    subject === "backtracking"
      ? /[RsS]/.test(step) || branches.includes("watchdog")
      : step === "R" && subject !== "inertia-correction" && subject !== "barrier-switch";
  if (!isOverruled) return leadingBranch(branches, subject);
  return step === "R" ? leading : leadingBranch(branches.filter((branch) => branch !== "restoration"));
}

/** Whether the row is restoration's first, whose trials were still the main algorithm's. */
export function entersRestoration({ step, branches }: IterationRecord): boolean {
  return step === "R" && !branches.includes("nested-restoration");
}

/**
 * The solver minimises a scaled objective. This gives every φ and objective of the main algorithm in the model's own
 * units and sense, as the table has them. Restoration's φ is of another problem, and stays.
 */
export function inModelUnits({ records, solution }: Trace, sense: Sense): Trace {
  const unit = (sense === "maximize" ? -1 : 1) / solution.objectiveScale;
  const placed = <Place extends FilterPoint>(point: Place): Place => ({ ...point, phi: unit * point.phi });
  const judged = (decision: Decision): Decision => {
    const { test, value, threshold } = decision;
    if (test === "adaptive-progress") return { ...decision, value: unit * value };
    const isOfObjective = test === "no-adaptive-progress" || test === "objective-not-reduced";
    return isOfObjective ? { ...decision, value: unit * value, threshold: unit * threshold } : decision;
  };
  const convert = (record: IterationRecord): IterationRecord => {
    if (record.restoration && !entersRestoration(record)) return record;
    return {
      ...record,
      ...(!record.restoration && { point: placed(record.point), filter: record.filter.map(placed) }),
      attempts: record.attempts.map((trial) => ({ ...placed(trial), reference: placed(trial.reference) })),
      decisions: record.decisions.map(judged),
    };
  };
  return { records: records.map(convert), solution };
}

export type Segment = readonly [from: Point, to: Point];

/** How one iterate was found. */
export interface StepShape {
  /** The previous iterate, or the saved one to which the watchdog went back. */
  readonly origin: Point;
  readonly iterate: Point;
  /** The end of the full Newton step. */
  readonly target?: Point;
  readonly rejected: readonly Point[];
  readonly corrections: readonly Segment[];
}

export function shapeOfStep(records: readonly IterationRecord[], position: number): StepShape {
  const { variables, attempts, direction, decisions, step } = records[position];
  const along = (from: ArrayLike<number>, alpha: number): Point => [
    from[0] + alpha * direction[0],
    from[1] + alpha * direction[1],
  ];
  const last = attempts.findLast(({ kind }) => kind !== "second-order-correction");
  const wentBack = last && decisions.some(({ test }) => test === "watchdog-expired");
  const origin = wentBack
    ? along(last.variables, -last.alpha)
    : pointOf(records[Math.max(0, position - 1)].variables);
  const iterate = pointOf(variables);
  return {
    origin,
    iterate,
    target: direction.length > 0 ? along(origin, 1) : undefined,
    rejected: attempts
      .filter(({ verdict }, i) => verdict !== "accepted" && !(step === "w" && i === attempts.length - 1))
      .map((trial) => pointOf(trial.variables)),
    corrections: attempts.flatMap(({ kind, variables }, i) =>
      kind === "second-order-correction"
        ? [[pointOf(attempts[i - 1].variables), pointOf(variables)] as const]
        : [],
    ),
  };
}
