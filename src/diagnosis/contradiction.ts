/** A local search that finds no feasible point shows nothing. These two arguments show that there is none. */
import { postOrder } from "../model/expression.ts";
import { curvaturesOf } from "./curvature.ts";
import { enclose, type Interval } from "./intervals.ts";
import { indicesAbove, largest, type Point } from "./point.ts";
import type { Subject } from "./subject.ts";

/** A constraint whose dual and slope are a smaller share of the largest plays no part. */
const LEAST_SHARE = 1e-7;
/** Of one search through boxes. */
const MOST_OPERATIONS = 100_000;
const ROUNDING = 1e-9;

/** Whether no point is feasible. `least` minimises the sum of the violations, and has that problem's duals. */
export function provesInfeasible(least: Point): boolean {
  const { subject, solution, violations } = least;
  subject.tape.evaluate(solution.variables, subject.parameters);
  const slopes = subject.tape.sensitivities();
  const pulls = solution.duals.map((dual, i) => Math.abs(dual) * slopes[i]);
  const violated = indicesAbove(violations, subject.option("constr_viol_tol"));
  const rows = [...new Set([...violated, ...indicesAbove(pulls, LEAST_SHARE * largest(pulls))])];
  return (
    isGlobal(least, rows) || excludesEveryBox(subject, rows) || excludesEveryBox(subject, [...pulls.keys()])
  );
}

/** Where each of the rows is convex on the side that holds it, a local minimum of their violation is the least. */
function isGlobal({ subject, solution, extremes }: Point, rows: readonly number[]): boolean {
  // A slope that is too small for the solver makes any point look like a minimum.
  if (solution.status !== "optimal" || extremes.some(({ index }) => rows.includes(index))) return false;
  const bodies = rows.map((i) => subject.functions[i]);
  return curvaturesOf(bodies, (node) => subject.tape.valueOf(node)).every(({ isConvex, isConcave }, k) =>
    solution.duals[rows[k]] > 0 ? isConcave : isConvex,
  );
}

/** Halves the variables' bounds again and again, until in each box some row cannot hold. */
function excludesEveryBox(subject: Subject, rows: readonly number[]): boolean {
  const { functions, tape, lower, upper, rowLower, rowUpper } = subject;
  const nodes = postOrder(
    rows.map((i) => functions[i]),
    ({ hasVariables }) => !hasVariables,
  );
  const variables = nodes.filter(({ op, value }) => op === "variable" && lower[value] < upper[value]);
  const ranges = new Map(nodes.map((node) => [node, [tape.valueOf(node), tape.valueOf(node)] as Interval]));
  const operations = nodes.filter(({ op, hasVariables }) => hasVariables && op !== "variable");
  const isBeyond = (value: number, bound: number): boolean =>
    value - bound > subject.option("constr_viol_tol") + ROUNDING * Math.abs(bound);

  const open = [{ box: variables.map(({ value }): Interval => [lower[value], upper[value]]), depth: 0 }];
  for (let spent = 0; open.length > 0; spent += nodes.length) {
    if (spent > MOST_OPERATIONS) return false;
    const { box, depth } = open.pop()!;
    variables.forEach((node, k) => ranges.set(node, box[k]));
    for (const node of operations) {
      const args = node.args.map((arg) => ranges.get(arg)!);
      ranges.set(node, enclose(node, args));
    }
    const isExcluded = rows.some((i) => {
      const [low, high] = ranges.get(functions[i])!;
      return isBeyond(low, rowUpper[i]) || isBeyond(-high, -rowLower[i]);
    });
    if (isExcluded) continue;
    if (box.length === 0) return false;
    const side = depth % box.length;
    for (const half of halves(box[side])) open.push({ box: box.with(side, half), depth: depth + 1 });
  }
  return true;
}

function halves([low, high]: Interval): Interval[] {
  const outwards = (end: number): number => (end < 0 ? 0 : 2 * end + 1);
  const middle = high === Infinity ? outwards(low) : low === -Infinity ? -outwards(-high) : (low + high) / 2;
  return [
    [low, middle],
    [middle, high],
  ];
}
