import type { Span } from "../../index.ts";
import type { Named } from "../../tooling/index.ts";
import { formatNumber } from "../ui/format.ts";

/** IPOPT's default `constr_viol_tol`. */
const TOLERATED = 1e-4;

export interface ConstraintNote {
  readonly span: Span;
  readonly text: string;
  /** Names the members of an indexed constraint that the figures belong to. */
  readonly detail: string;
  readonly isViolated: boolean;
}

/** For each statement: the largest violation among its members, and the multiplier of the largest size. */
export function constraintNotes(
  constraints: readonly Named[],
  violations: ArrayLike<number>,
  duals: ArrayLike<number>,
): ConstraintNote[] {
  const statements = new Map<string, number[]>();
  constraints.forEach(({ span }, i) => {
    const place = span && `${span.file}:${span.line}:${span.column}`;
    if (place && !statements.get(place)?.push(i)) statements.set(place, [i]);
  });
  return [...statements.values()].map((members) => {
    const [worst, strongest] = [violations, duals].map((values) => largestOf(members, values));
    const [violation, dual] = [formatNumber(violations[worst], 2), formatNumber(duals[strongest], 4)];
    return {
      span: constraints[worst].span!,
      text: `${members.length > 1 ? "largest " : ""}violation ${violation}, multiplier ${dual}`,
      detail: `violation ${violation} at ${constraints[worst].name}, multiplier ${dual} at ${constraints[strongest].name}`,
      isViolated: !(violations[worst] <= TOLERATED),
    };
  });
}

/** What could not be evaluated counts as the largest. */
function largestOf(members: readonly number[], values: ArrayLike<number>): number {
  const size = (i: number): number => (Number.isNaN(values[i]) ? Infinity : Math.abs(values[i]));
  return members.reduce((best, i) => (size(i) > size(best) ? i : best));
}
