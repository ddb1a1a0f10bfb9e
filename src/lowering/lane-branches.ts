import type { Block, Expression, Routine } from "./ir.ts";

function asksForOneLane(test: Expression): boolean {
  if (test.kind !== "binary" || test.operator !== "==") return false;
  const { left, right } = test;
  return left.kind === "given" && left.name === "LANES" && right.kind === "literal" && right.value === 1;
}

/** Keeps one side of each `if (LANES == 1u)`. A shader compiler would inline both before it dropped one. */
export function forLanes(routine: Routine, isAlone: boolean): Routine {
  const pruned = (block: Block): Block =>
    block.flatMap((node) => {
      if (node.kind === "for") return { ...node, body: pruned(node.body) };
      if (node.kind !== "if") return node;
      if (asksForOneLane(node.condition)) return pruned(isAlone ? node.then : node.otherwise);
      return { ...node, then: pruned(node.then), otherwise: pruned(node.otherwise) };
    });
  return { ...routine, body: pruned(routine.body) };
}
