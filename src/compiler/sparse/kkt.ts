import { CODES } from "../../generated/layout.ts";
import { orderByExactFill } from "./exact-fill.ts";
import { layOutFactors, type FactorPlan } from "./factors.ts";
import { packLists } from "../lists.ts";
import { orderByEstimatedFill, type Elimination } from "./ordering.ts";
import { formPanels } from "./panels.ts";
import { planSteps } from "./steps.ts";

/** The symbolic analysis of the KKT matrix. What depends on a slot's number of lanes is made on first use. */
export interface KktAnalysis {
  /** Of one factorisation on one lane. */
  readonly multiplyAdds: number;
  /** The tables that shaders/linear/matrix.wgsl describes. */
  readonly tables: Readonly<Record<"neighbourStart" | "jacobianStart" | "neighbours", Uint32Array>>;
  eliminationFor(lanes: number): Elimination;
  planFor(lanes: number): FactorPlan;
}

/** Few lanes want the least work. With many, a shallower tree is worth some more. */
const DEPTH_PENALTY = 0.2;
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
  const eliminate = (depthPenalty: number): Elimination => {
    const isWorthCounting = size > CODES.LARGE_SIZE && work > LEAST_WORK_A_COLUMN * size && work < MOST_WORK;
    const exact = isWorthCounting ? orderByExactFill(adjacency, mates, isTied, depthPenalty) : undefined;
    return exact && multiplyAddsOf(exact) < work ? exact : estimated;
  };
  const elimination = eliminate(0);
  let shallow: Elimination | undefined;
  const eliminationFor = (lanes: number): Elimination =>
    lanes < CODES.MANY_LANES ? elimination : (shallow ??= eliminate(DEPTH_PENALTY));
  const plans = new Map<number, FactorPlan>();
  return {
    multiplyAdds: multiplyAddsOf(elimination),
    tables: { neighbourStart, jacobianStart, neighbours },
    eliminationFor,
    planFor(lanes) {
      if (!plans.has(lanes)) {
        const steps = planSteps(formPanels(eliminationFor(lanes)), size, lanes);
        plans.set(lanes, layOutFactors(steps, variables, entryEnds, lanes));
      }
      return plans.get(lanes)!;
    },
  };
}

export function multiplyAddsOf({ columns }: Elimination): number {
  return columns.reduce((total, { length }) => total + (length * (length + 1)) / 2, 0);
}
