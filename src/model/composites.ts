/** Functions that are made of the graph's plainer operations. */
import type { Expr, Graph } from "./expression.ts";

export function isNegative(graph: Graph, x: Expr): Expr {
  return graph.binary("less", x, graph.constant(0));
}

/** 1 / (1 + e^-x), from e^-|x| so that neither it nor its derivatives overflow. */
export function logistic(graph: Graph, x: Expr): Expr {
  const [one, test] = [graph.constant(1), isNegative(graph, x)];
  const small = graph.unary("exp", graph.select(test, x, graph.neg(x)));
  return graph.div(graph.select(test, small, one), graph.add(one, small));
}

/** |x|^y with the sign of x. */
export function signpow(graph: Graph, x: Expr, y: Expr): Expr {
  const sign = graph.select(isNegative(graph, x), graph.constant(-1), graph.constant(1));
  return graph.mul(sign, graph.binary("pow", graph.mul(sign, x), y));
}

/** What `lookup` gives, as a tree of choices, whose conditions join `tests`. The entries may hold variables. */
export function bisect(graph: Graph, entries: readonly Expr[], index: Expr, tests?: Set<Expr>): Expr {
  const among = (from: number, to: number): Expr => {
    if (to - from === 1) return entries[from];
    const middle = (from + to) >> 1;
    const isAfter = graph.binary("lessEqual", graph.constant(middle), index);
    tests?.add(isAfter);
    return graph.select(isAfter, among(middle, to), among(from, middle));
  };
  return among(0, entries.length);
}
