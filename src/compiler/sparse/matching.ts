import type { Expr } from "../../model/expression.ts";
import type { Model } from "../../model/model.ts";
import type { Functions } from "../derivatives/functions.ts";

/**
 * An equality has a zero on the KKT matrix's diagonal, so it can only be a pivot together with one of its
 * variables. This gives as many equalities as possible a variable of their own, first among those that they
 * hold linearly, as such an entry is nonzero at every point. Returns each unknown's mate, or −1.
 */
export function matchEqualities(model: Model, functions: Functions, slacks: number): Int32Array {
  const variables = model.variables.length;
  const mates = new Int32Array(variables + model.constraints.length).fill(-1);
  const candidates = listCandidates(model, functions);
  const linear = candidates.map((list) => list.filter(({ strength }) => strength > 0));
  for (const lists of [linear, candidates]) {
    const matcher = new Matcher(
      lists.map((list) => list.map(({ variable }) => variable)),
      mates,
    );
    for (let row = variables + slacks; row < mates.length; row++) if (mates[row] < 0) matcher.augment(row);
  }
  return mates;
}

/** For each row's unknown, its free variables: those with the largest constant coefficients first. */
function listCandidates(
  model: Model,
  { tables, hessianEntries, coefficients, constants }: Functions,
): { variable: number; strength: number }[][] {
  const { entryEnds, jacobianTerms } = tables;
  const variables = model.variables.length;
  const lists = Array.from(
    { length: variables + model.constraints.length },
    (): { variable: number; strength: number }[] => [],
  );
  for (let entry = hessianEntries; 2 * entry < entryEnds.length; entry++) {
    const variable = entryEnds[2 * entry + 1];
    if (model.variables[variable].lower === model.variables[variable].upper) continue;
    const term = 3 * (entry - hessianEntries);
    const coefficient = coefficients[jacobianTerms[term] - variables] as Expr | undefined;
    const isLinear = coefficient && jacobianTerms[term + 1] === constants.get(1);
    // A coefficient that holds a parameter could be anything, but is seldom zero.
    const size = coefficient?.op === "constant" ? Math.abs(coefficient.value) : Number.MIN_VALUE;
    lists[entryEnds[2 * entry]].push({ variable, strength: isLinear ? size : 0 });
  }
  return lists.map((list) => list.sort((a, b) => b.strength - a.strength));
}

/** Bipartite matching by shortest augmenting paths. */
class Matcher {
  /** The row from which the search reached each variable. */
  private readonly reachedFrom: Int32Array;

  constructor(
    private readonly candidates: readonly (readonly number[])[],
    private readonly mates: Int32Array,
  ) {
    this.reachedFrom = new Int32Array(mates.length).fill(-1);
  }

  augment(start: number): void {
    const { candidates, mates, reachedFrom } = this;
    const rows = [start];
    for (const row of rows) {
      for (const variable of candidates[row]) {
        if (reachedFrom[variable] >= 0) continue;
        reachedFrom[variable] = row;
        if (mates[variable] >= 0) {
          rows.push(mates[variable]);
          continue;
        }
        const reached = [variable, ...rows.slice(1).map((other) => mates[other])];
        this.flipPathTo(variable);
        for (const other of reached) reachedFrom[other] = -1;
        return;
      }
    }
    // The variables of a failed search stay marked: no later path can lead through them either.
  }

  private flipPathTo(end: number): void {
    for (let variable = end; variable >= 0;) {
      const row = this.reachedFrom[variable];
      const freed = this.mates[row];
      this.mates[row] = variable;
      this.mates[variable] = row;
      variable = freed;
    }
  }
}
