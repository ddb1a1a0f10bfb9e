import { partial } from "../../compiler/derivatives/differentiate.ts";
import { isConstant, postOrder, type Expr, type Graph } from "../../model/expression.ts";

/** The derivatives of `roots` along the direction in which each leaf moves by `seed`. What no seed reaches is left out. */
export function along(graph: Graph, roots: readonly Expr[], seed: (leaf: Expr) => Expr | undefined): Expr[] {
  const zero = graph.constant(0);
  const changes = new Map<Expr, Expr>();
  const changeOf = (node: Expr): Expr => changes.get(node) ?? zero;
  const derive = (node: Expr): Expr | undefined => {
    const { op, args } = node;
    if (op === "variable" || op === "parameter") return seed(node);
    if (!args.some((arg) => changes.has(arg))) return undefined;
    if (op === "select") return graph.select(args[0], changeOf(args[1]), changeOf(args[2]));
    if (op === "table") return node;
    if (op === "lookup") return changes.has(args[0]) ? entryChange(args[0], args[1]) : undefined;
    return graph.sum(
      args.map((arg, i) => (changes.has(arg) ? graph.mul(partial(graph, node, i), changeOf(arg)) : zero)),
    );
  };
  /** A table may hold no variables, and the changes do. So the entry is chosen by comparisons. */
  const entryChange = (table: Expr, index: Expr, from = 0, to = table.args.length): Expr => {
    if (to - from === 1) return changeOf(table.args[from]);
    const middle = (from + to) >> 1;
    const isBelow = graph.binary("less", index, graph.constant(middle));
    return graph.select(
      isBelow,
      entryChange(table, index, from, middle),
      entryChange(table, index, middle, to),
    );
  };
  for (const node of postOrder(roots)) {
    const change = derive(node);
    if (change && !isConstant(change, 0)) changes.set(node, change);
  }
  return roots.map(changeOf);
}
