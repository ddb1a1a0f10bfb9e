import { ELEMENTARY } from "../../lowering/ir.ts";
import type { Functions } from "../derivatives/functions.ts";
import type { PlacedGroup } from "../derivatives/operands.ts";
import type { Listing, Primitive } from "./instructions.ts";

export type Part = "value" | "derivatives";

/** How much code a back end compiles in good time, in inlined operations. The rest is interpreted. */
export interface CodeBudget {
  readonly kernel: number;
  readonly total: number;
  /** Whether compiling is cheap enough for the code to hold its counts and offsets, which is faster. */
  readonly holdsCounts?: boolean;
}

/** Shader compilers inline every operation on pairs, and their time grows faster than the code. */
export const GPU_BUDGET: CodeBudget = { kernel: 300, total: 900 };
export const CPU_BUDGET: CodeBudget = { kernel: 10_000, total: 200_000, holdsCounts: true };

/** The values or the derivatives of a group's elements, from `first` on. */
export interface Piece {
  readonly group: PlacedGroup;
  readonly part: Part;
  readonly first: number;
  /** Of its code, in inlined operations. */
  readonly size: number;
  /** Its operations, over all its elements. */
  readonly work: number;
  /** Why it has no code, if it has none. */
  interpreted?: "layered" | "large" | "rare";
}

const INLINED_SIZE: Partial<Record<Primitive, number>> = {
  ...{ input: 0.2, constant: 0, neg: 0, abs: 0.2, select: 0.2, less: 0.2, lessEqual: 0.2, equal: 0.2 },
  ...{ exp: 12, expm1: 12, log: 14, log1p: 14, sin: 14, cos: 14, atan2: 12, pow: 34 },
};

/** All that is left to evaluate once the cuts are known. Pieces with many elements are the first to get code. */
export function choosePieces({ groups }: Functions, budget: CodeBudget): Piece[] {
  const pieces = groups
    .flatMap((group) => [pieceOf(group, "value", group.inner), pieceOf(group, "derivatives", 0)])
    .filter(({ work }) => work > 0);
  const countOf = ({ group, first }: Piece): number => group.elements.length - first;
  let left = budget.total;
  for (const piece of pieces.toSorted((a, b) => countOf(b) - countOf(a))) {
    // The interpreter has the sine or exponential already, which code would work out again.
    if (piece.first < piece.group.inner && hasElementary(piece.group.pattern.value))
      piece.interpreted = "layered";
    else if (piece.size > budget.kernel) piece.interpreted = "large";
    else if (piece.size > left) piece.interpreted = "rare";
    else left -= piece.size;
  }
  return pieces;
}

function pieceOf(group: PlacedGroup, part: Part, first: number): Piece {
  const { instructions } = group.pattern[part];
  const size = instructions.reduce((total, { op }) => total + (INLINED_SIZE[op] ?? 1), 1);
  const operations = instructions.filter(({ args }) => args.length > 0).length;
  return { group, part, first, size, work: operations * (group.elements.length - first) };
}

function hasElementary({ instructions }: Listing): boolean {
  return instructions.some(({ op }) => (ELEMENTARY as readonly string[]).includes(op));
}
