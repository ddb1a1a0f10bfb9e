import { isSquare, postOrder, type Expr } from "../model/expression.ts";

/** The operations that models are mostly made of get a kind, and with it a loop of their own. */
export const SQUARE = 0;
export const MUL = 1;
export const DIV = 2;
export const ADD = 3;
export const SUB = 4;
export const OTHER = 5;
const KIND_COUNT = 6;
const KINDS: Partial<Record<Expr["op"], number>> = { add: ADD, sum: ADD, sub: SUB, mul: MUL, div: DIV };

/**
 * Expressions as steps of two arguments. Slots hold the variables, then the other leaves, then the steps, each
 * after its arguments. Steps of one kind stand together in runs, so that a pass seldom has to branch.
 */
export interface Steps {
  readonly slots: ReadonlyMap<Expr, number>;
  readonly leaves: readonly Expr[];
  readonly firstStep: number;
  /** These four are by slot. The steps that add up a sum all have that sum as their node. */
  readonly nodes: readonly Expr[];
  readonly kinds: Uint8Array;
  readonly left: Int32Array;
  readonly right: Int32Array;
  /** The first slot of each run, then the number of slots. */
  readonly runStart: Int32Array;
}

function kindOf(node: Expr): number {
  return isSquare(node) ? SQUARE : (KINDS[node.op] ?? OTHER);
}

/** A node's arguments, but for the condition of a `select`, are joined from left to right. */
export function toSteps(roots: readonly Expr[], variables: number): Steps {
  const all = postOrder(roots);
  const leaves = all.filter(({ op }) => op === "constant" || op === "parameter");
  const slots = new Map(leaves.map((leaf, i) => [leaf, variables + i]));
  for (const node of all) if (node.op === "variable") slots.set(node, node.value);

  const firstStep = variables + leaves.length;
  const runs = inRuns(all.filter(({ args }) => args.length > 0));
  const operands = ({ op, args }: Expr): readonly Expr[] =>
    op === "select" ? args.slice(1) : op === "table" ? [args[0]] : args;
  const size = runs.flat().reduce((total, node) => total + Math.max(1, operands(node).length - 1), firstStep);
  const [kinds, left, right] = [new Uint8Array(size), new Int32Array(size), new Int32Array(size)];
  const nodes = new Array<Expr>(size);
  const runStart = new Int32Array(runs.length + 1).fill(firstStep);
  let next = firstStep;
  runs.forEach((run, index) => {
    for (const node of run) {
      const [first, ...others] = operands(node).map((arg) => slots.get(arg)!);
      let slot = first;
      for (const other of others.length > 0 ? others : [first]) {
        nodes[next] = node;
        kinds[next] = kindOf(node);
        left[next] = slot;
        right[next] = other;
        slot = next++;
      }
      slots.set(node, slot);
    }
    runStart[index + 1] = next;
  });
  return { slots, leaves, firstStep, nodes, kinds, left, right, runStart };
}

/** The kinds take turns, and each operation takes its kind's first turn that is not before its arguments'. */
function inRuns(operations: readonly Expr[]): Expr[][] {
  const turns = new Map<Expr, number>();
  const runs: Expr[][] = [];
  for (const node of operations) {
    let turn = node.args.reduce((latest, arg) => Math.max(latest, turns.get(arg) ?? 0), 0);
    while (turn % KIND_COUNT !== kindOf(node)) turn++;
    turns.set(node, turn);
    while (runs.length <= turn) runs.push([]);
    runs[turn].push(node);
  }
  return runs.filter((run) => run.length > 0);
}
