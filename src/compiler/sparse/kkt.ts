import { CODES } from "../../generated/layout.ts";
import { orderByExactFill } from "./exact-fill.ts";
import { layOutFactors, type FactorPlan } from "./factors.ts";
import { packLists } from "../lists.ts";
import { orderByEstimatedFill, type Elimination } from "./ordering.ts";
import { DENSE_SIZE, formPanels } from "./panels.ts";
import { planSteps } from "./steps.ts";
import { timeOf, type Team } from "./teams.ts";

/** The symbolic analysis of the KKT matrix. What depends on a slot's number of lanes is made on first use. */
export interface KktAnalysis {
  /** Of one factorisation on one lane. */
  readonly multiplyAdds: number;
  /** The tables that shaders/linear/matrix.wgsl describes. */
  readonly tables: Readonly<Record<"neighbourStart" | "jacobianStart" | "neighbours", Uint32Array>>;
  eliminationFor(lanes: number): Elimination;
  planFor(lanes: number): FactorPlan;
}

/** Few lanes want the least work. Many may gain by a shallower tree: these are tried in turn while they do. */
const DEPTH_PENALTIES = [0.3, 1.2];
/** Multiply-adds. With fewer a better order saves little, and with more it takes too long to find. */
const LEAST_WORK_A_COLUMN = 30;
const MOST_WORK = 2e7;

/** `entryEnds` lists the entries below the diagonal, the Hessian's first. `mates` is from `matchEqualities`. */
export function analyseKkt(
  variables: number,
  entryEnds: Uint32Array,
  mates: Int32Array,
  isTied: (variable: number) => boolean,
): KktAnalysis {
  const size = mates.length;
  const pairs: number[][] = Array.from({ length: size }, () => []);
  for (let entry = 0; 2 * entry < entryEnds.length; entry++) {
    const [row, column] = [entryEnds[2 * entry], entryEnds[2 * entry + 1]];
    pairs[row].push(column, entry);
    pairs[column].push(row, entry);
  }
  const adjacency = pairs.map((list) => list.filter((_, k) => k % 2 === 0).sort((a, b) => a - b));
  const [starts, neighbours] = packLists(
    pairs.flatMap((list, node) => {
      const inHessian = node < variables ? adjacency[node].filter((other) => other < variables).length : 0;
      const parts = [list.slice(0, 2 * inHessian), list.slice(2 * inHessian)];
      return parts.map((part) => (part.length % 4 === 0 ? part : [...part, part[0], entryEnds.length / 2]));
    }),
  );
  const [neighbourStart, jacobianStart] = [0, 1].map((side) => starts.filter((_, k) => k % 2 === side));

  const estimated = orderByEstimatedFill(adjacency, mates, isTied);
  const work = multiplyAddsOf(estimated);
  const byExactFill = (depthPenalty: number): Elimination | undefined =>
    size > DENSE_SIZE && work < MOST_WORK
      ? orderByExactFill(adjacency, mates, isTied, depthPenalty)
      : undefined;
  const exact = size > CODES.LARGE_SIZE && work > LEAST_WORK_A_COLUMN * size ? byExactFill(0) : undefined;
  const leanest = exact && multiplyAddsOf(exact) < work ? exact : estimated;

  const scheduleFor = remembered((lanes) => {
    const schedule = (elimination: Elimination): Schedule => ({
      elimination,
      steps: planSteps(formPanels(elimination), size, lanes),
    });
    let best = schedule(leanest);
    for (const penalty of lanes < CODES.MANY_LANES ? [] : DEPTH_PENALTIES) {
      const shallower = schedule(byExactFill(penalty) ?? leanest);
      if (timeOf(shallower.steps) >= timeOf(best.steps)) break;
      best = shallower;
    }
    return best;
  });
  return {
    multiplyAdds: multiplyAddsOf(leanest),
    tables: { neighbourStart, jacobianStart, neighbours },
    eliminationFor: (lanes) => scheduleFor(lanes).elimination,
    planFor: remembered((lanes) => layOutFactors(scheduleFor(lanes).steps, variables, entryEnds, lanes)),
  };
}

interface Schedule {
  readonly elimination: Elimination;
  readonly steps: readonly (readonly Team[])[];
}

function remembered<T>(make: (lanes: number) => T): (lanes: number) => T {
  const made = new Map<number, T>();
  return (lanes) => made.get(lanes) ?? made.set(lanes, make(lanes)).get(lanes)!;
}

export function multiplyAddsOf({ columns }: Elimination): number {
  return columns.reduce((total, { length }) => total + (length * (length + 1)) / 2, 0);
}
