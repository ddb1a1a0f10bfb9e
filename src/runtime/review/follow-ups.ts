import { provesInfeasible } from "../../diagnosis/contradiction.ts";
import { listViolations, stoppedOnRequest } from "../../diagnosis/explain.ts";
import { createNoise, createPoint, largest, objectiveSize, type Point } from "../../diagnosis/point.ts";
import { violation } from "../../diagnosis/subject.ts";
import {
  describeTolerance,
  isPlainlyViolated,
  mayLiveOnTolerance,
  NOTICEABLE,
} from "../../diagnosis/tolerance.ts";
import { listOf } from "../../diagnosis/words.ts";
import type { Expr } from "../../model/expression.ts";
import type { Options } from "../../model/options.ts";
import { distanceToEdge, edgesOf, findSingularities, type Singularity } from "../../model/pins.ts";
import { isSolved, type Solution, type Status } from "../../model/solution.ts";
import { createDraft, type Draft } from "./draft.ts";
import type { SecondSolver } from "./second-solver.ts";

/** A second solve that settles a doubt about the first. */
interface FollowUp {
  applies(draft: Draft, options: Options): boolean;
  run(draft: Draft, solver: SecondSolver): Promise<Draft>;
}

/** The share of the objective that relaxed bounds must be worth for the answer without them to be given. */
const RELAXATION_WORTH = 1e-2;
const NEAR_EDGE = 0.1;
const STALLED: readonly Status[] = ["iteration-limit", "restoration-failed", "step-failed", "tiny-step"];

const recheck: FollowUp = {
  applies: ({ fault }) => fault !== undefined,
  async run(draft, solver) {
    const again = await solver.again(draft);
    if (!again) return draft;
    const notes = [`Solved again on the CPU, as the first answer failed the check in f64: ${draft.fault}.`];
    return { ...createDraft(solver.problem, draft.instance, again, "cpu"), rechecked: true, notes };
  },
};

/** As in AMPL, a root of a number that is sure to be 0 needs no slope. */
const pinnedArguments: FollowUp = {
  applies({ point }) {
    const { status } = point.solution;
    if (isSolved(status) || status === "invalid-model" || stoppedOnRequest(point)) return false;
    return singularitiesOf(point).length > 0;
  },
  async run(draft, solver) {
    const singularities = singularitiesOf(draft.point);
    const next = await solver.without(draft, singularities);
    if (!next || next.fault || !isSolved(next.point.solution.status)) return draft;
    const pinned = [...new Set(singularities.flatMap(({ pins }) => [...pins.keys()]))];
    const names = listOf(pinned, (j) => solver.problem.model.variables[j].name) || "the data";
    const note = `Solved again with numbers for ${names} where a root or a power has no derivative, as AMPL's presolve would.`;
    const { iterations, branches } = draft.point.solution;
    const point = { ...next.point, solution: { ...next.point.solution, iterations, branches } };
    return { ...next, point, rechecked: draft.rechecked, notes: [...draft.notes, note] };
  },
};

/** Where a violated constraint has no slope, as x² + y² = 1 at 0, no step sees a way to meet it. */
const nudgedStart: FollowUp = {
  applies({ point }, options) {
    if (!(point.solution.status === "infeasible" || hasStalled(point)) || !failedToRestore(point, options))
      return false;
    const { subject } = point;
    const values = subject.tape.evaluate(subject.start, subject.parameters);
    const slopes = subject.tape.sensitivities();
    const isFlat = (i: number): boolean => slopes[i] === 0 && subject.functions[i].hasVariables;
    return point.violations.some((left, i) => left > 0 && isFlat(i) && violation(subject, i, values[i]) > 0);
  },
  async run(draft, solver) {
    const noise = createNoise();
    const start = draft.point.subject.start.map((x) => x + (0.1 + 0.05 * noise()) * Math.max(1, Math.abs(x)));
    const note = "Solved again from a nearby start, as a constraint has no slope at the given one.";
    return successor(draft, await solver.again(draft, {}, start), solver, note) ?? draft;
  },
};

/** Measures what relaxed bounds are worth. If little, IPOPT's answer stands, at most with a warning. */
const withoutRelaxation: FollowUp = {
  applies: ({ point }) => isSolved(point.solution.status) && mayLiveOnTolerance(point),
  async run(draft, solver) {
    const { point } = draft;
    const isUsersChoice = "bound_relax_factor" in solver.problem.options;
    const again = isUsersChoice ? undefined : await solver.again(draft, { bound_relax_factor: 0 });
    const note = "Solved again with bound_relax_factor 0, as relaxing the bounds changed the answer.";
    const strict = successor(draft, again, solver, note);
    if (!strict) return { ...draft, warning: describeTolerance(point) };

    const error = Math.abs(strict.point.objective - point.objective);
    const share = error / objectiveSize(point);
    if ((share > RELAXATION_WORTH || isPlainlyViolated(point)) && !mayLiveOnTolerance(strict.point))
      return strict;
    if (share > NOTICEABLE) return { ...draft, warning: describeTolerance(point, error) };
    return isPlainlyViolated(point) ? { ...draft, warning: describeTolerance(point) } : draft;
  },
};

/**
 * IPOPT can go in and out of restoration without ever reaching the verdict of infeasibility. Minimising the
 * violation, from the start and from the last point, may then raise the suspicion. Only a proof changes the status.
 */
const leastViolation: FollowUp = {
  applies: ({ point }, options) => hasStalled(point) && failedToRestore(point, options),
  async run(draft, solver) {
    const { subject, solution } = draft.point;
    const remedy = `${solution.status === "iteration-limit" ? "a higher max_iter or " : ""}another start`;
    const found: Point[] = [];
    for (const start of [subject.start, solution.variables]) {
      const least = await solver.leastViolation(draft, start);
      if (least) found.push(createPoint(subject, least));
      if (!found.every(isInfeasible)) {
        const note = `The constraints can be met, so try ${remedy}.`;
        return { ...draft, notes: [...draft.notes, note] };
      }
    }
    if (found.length === 0) return draft;
    const best = found.reduce((a, b) => (largest(b.violations) < largest(a.violations) ? b : a));
    if (!provesInfeasible(best)) {
      const doubt = `The constraints may contradict each other: where a local search finds the least violation, it misses ${listViolations(best, 0)}.`;
      return { ...draft, notes: [...draft.notes, `${doubt} If they do not, try ${remedy}.`] };
    }
    const { objective, solution: least } = best;
    const point = createPoint(subject, {
      ...solution,
      status: "infeasible",
      objective,
      variables: least.variables,
    });
    const note = `The solver ended with ${solution.status}; this point is from a second solve, for the least violation, and no point can meet the constraints.`;
    return { ...draft, point, notes: [...draft.notes, note] };
  },
};

/** In the order in which they are tried. */
export const FOLLOW_UPS: readonly FollowUp[] = [
  recheck,
  pinnedArguments,
  nudgedStart,
  withoutRelaxation,
  leastViolation,
];

/** The search is slow, so it waits for a sign at the last point. */
function singularitiesOf({ subject: { model, parameters, tape }, solution }: Point): Singularity[] {
  tape.evaluate(solution.variables, parameters);
  const isSuspect = (node: Expr): boolean =>
    solution.status === "evaluation-error" || distanceToEdge(node, tape.valueOf(node.args[0])) < NEAR_EDGE;
  return edgesOf(model).some(isSuspect) ? findSingularities(model, parameters) : [];
}

function hasStalled(point: Point): boolean {
  return STALLED.includes(point.solution.status) && !stoppedOnRequest(point);
}

/** One who switches restoration off wants to see the failure. */
function failedToRestore(point: Point, { restoration, nested_restoration }: Options): boolean {
  const wasTried =
    restoration !== "no" && nested_restoration !== "no" && point.solution.branches.restoration > 0;
  return wasTried && isInfeasible(point);
}

function isInfeasible({ violations, subject }: Point): boolean {
  return largest(violations) > 2 * subject.option("constr_viol_tol");
}

/** The draft of a second solve that succeeded. It keeps the first one's counts, which a trace would show. */
function successor(
  draft: Draft,
  again: Solution | undefined,
  solver: SecondSolver,
  note: string,
): Draft | undefined {
  if (!again || !isSolved(again.status)) return undefined;
  const { iterations, branches } = draft.point.solution;
  const next = createDraft(solver.problem, draft.instance, { ...again, iterations, branches }, "cpu");
  return next.fault ? undefined : { ...next, rechecked: draft.rechecked, notes: [...draft.notes, note] };
}
