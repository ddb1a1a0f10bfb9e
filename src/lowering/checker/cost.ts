import { BUILTINS, type Expression } from "../ir.ts";
import type { Prices } from "./prices.ts";

export interface Cost {
  /** Arithmetic on `real`. A multiply-add is one operation, and a `real2` takes two. */
  readonly operations: number;
  /** The 32-bit instructions that all of the expression stands for, guards and index arithmetic included. */
  readonly instructions: number;
}

/** A comparison, say. */
const OTHER_PAIR_INSTRUCTIONS = 5;
const FREE = ["first", "second", "real2", "swapped"];

/** What is always evaluated with `node`: not the right side of && and ||, nor the body of a routine. */
export function partsOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case "load":
      return [node.place.index];
    case "unary":
      return [node.operand];
    case "binary":
      return node.operator === "&&" || node.operator === "||" ? [node.left] : [node.left, node.right];
    case "call":
      return node.args;
    default:
      return [];
  }
}

function ownCost(node: Expression, prices: Prices): Cost {
  const name = node.kind === "binary" ? node.operator : node.kind === "call" ? node.name : undefined;
  const isFree = !name || FREE.includes(name) || (node.kind === "call" && !(name in BUILTINS));
  if (isFree) return { operations: 0, instructions: Number(node.kind === "load" || node.kind === "unary") };
  const type = partsOf(node).at(0)?.type;
  if (!type?.startsWith("real")) return { operations: 0, instructions: 1 };
  const width = type === "real2" ? 2 : 1;
  return {
    operations: name in prices && name !== "settled" ? width : 0,
    instructions: width * (prices[name] ?? OTHER_PAIR_INSTRUCTIONS),
  };
}

export function costOf(node: Expression, prices: Prices): Cost {
  return partsOf(node)
    .map((part) => costOf(part, prices))
    .reduce(
      (total, part) => ({
        operations: total.operations + part.operations,
        instructions: total.instructions + part.instructions,
      }),
      ownCost(node, prices),
    );
}
