import { logistic, signpow } from "../../model/composites.ts";
import type { Expr, Graph } from "../../model/expression.ts";
import { isUnary, type BinaryOperation, type UnaryOperation } from "../../model/operations.ts";

/** The opcodes of the graph's own operations. `min`, `max` and `sum` are followed by a count. */
export const OPCODES: Readonly<Record<UnaryOperation | BinaryOperation | "sum" | "select", number>> = {
  add: 0,
  sub: 1,
  mul: 2,
  div: 3,
  pow: 5,
  min: 11,
  max: 12,
  floor: 13,
  ceil: 14,
  abs: 15,
  neg: 16,
  less: 22,
  lessEqual: 23,
  equal: 24,
  select: 35,
  tanh: 37,
  tan: 38,
  sqrt: 39,
  sinh: 40,
  sin: 41,
  log10: 42,
  log: 43,
  exp: 44,
  cosh: 45,
  cos: 46,
  atanh: 47,
  atan2: 48,
  atan: 49,
  asinh: 50,
  asin: 51,
  acosh: 52,
  acos: 53,
  sum: 54,
};

export interface Operator {
  /** A `list` gives its length in the file; a piecewise-linear term gives its number of slopes. */
  readonly arity: number | "list" | "slopes";
  build(graph: Graph, args: readonly Expr[]): Expr;
}

const not = (graph: Graph, a: Expr): Expr => graph.binary("equal", a, graph.constant(0));
const truth = (graph: Graph, a: Expr): Expr => not(graph, not(graph, a));
const all = (graph: Graph, args: readonly Expr[]): Expr =>
  args.reduceRight((rest, a) => graph.select(a, rest, graph.constant(0)), graph.constant(1));
const some = (graph: Graph, args: readonly Expr[]): Expr =>
  args.reduceRight((rest, a) => graph.select(a, graph.constant(1), rest), graph.constant(0));
const positivePart = (graph: Graph, a: Expr): Expr => graph.binary("max", a, graph.constant(0));

/** Rounds towards zero, after moving `offset` away from it. */
function truncate(graph: Graph, a: Expr, offset: number = 0): Expr {
  const down = graph.unary("floor", graph.add(a, graph.constant(offset)));
  const up = graph.unary("ceil", graph.sub(a, graph.constant(offset)));
  return graph.select(graph.binary("less", a, graph.constant(0)), up, down);
}

function toPlaces(graph: Graph, [a, places]: readonly Expr[], offset: number): Expr {
  const unit = graph.binary("pow", graph.constant(10), places);
  return graph.div(truncate(graph, graph.mul(a, unit), offset), unit);
}

/** The arguments are slope, breakpoint, …, slope, and the variable. The term is 0 at 0. */
function piecewiseLinear(graph: Graph, args: readonly Expr[]): Expr {
  const x = args[args.length - 1];
  const terms = [graph.mul(args[0], x)];
  for (let i = 1; i + 1 < args.length; i += 2) {
    const hinge = graph.sub(
      positivePart(graph, graph.sub(x, args[i])),
      positivePart(graph, graph.neg(args[i])),
    );
    terms.push(graph.mul(graph.sub(args[i + 1], args[i - 1]), hinge));
  }
  return graph.sum(terms);
}

function direct(op: keyof typeof OPCODES): Operator {
  if (op === "sum") return { arity: "list", build: (graph, args) => graph.sum(args) };
  if (op === "select") return { arity: 3, build: (graph, [a, b, c]) => graph.select(a, b, c) };
  if (isUnary(op)) return { arity: 1, build: (graph, [a]) => graph.unary(op, a) };
  return {
    arity: op === "min" || op === "max" ? "list" : 2,
    build: (graph, args) => args.reduce((a, b) => graph.binary(op, a, b)),
  };
}

const DERIVED: Readonly<Record<number, Operator>> = {
  4: { arity: 2, build: (graph, [a, b]) => graph.sub(a, graph.mul(b, truncate(graph, graph.div(a, b)))) },
  6: { arity: 2, build: (graph, [a, b]) => positivePart(graph, graph.sub(a, b)) },
  20: { arity: 2, build: some },
  21: { arity: 2, build: all },
  28: { arity: 2, build: (graph, [a, b]) => graph.binary("lessEqual", b, a) },
  29: { arity: 2, build: (graph, [a, b]) => graph.binary("less", b, a) },
  30: { arity: 2, build: (graph, [a, b]) => not(graph, graph.binary("equal", a, b)) },
  34: { arity: 1, build: (graph, [a]) => not(graph, a) },
  55: { arity: 2, build: (graph, [a, b]) => truncate(graph, graph.div(a, b)) },
  57: { arity: 2, build: (graph, args) => toPlaces(graph, args, 0.5) },
  58: { arity: 2, build: (graph, args) => toPlaces(graph, args, 0) },
  59: { arity: "list", build: (graph, args) => graph.sum(args.map((a) => truth(graph, a))) },
  64: { arity: "slopes", build: piecewiseLinear },
  70: { arity: "list", build: all },
  71: { arity: "list", build: some },
  72: direct("select"),
  73: { arity: 2, build: (graph, [a, b]) => graph.binary("equal", not(graph, a), not(graph, b)) },
  76: direct("pow"),
  77: { arity: 1, build: (graph, [a]) => graph.binary("pow", a, graph.constant(2)) },
  78: direct("pow"),
  79: { arity: 1, build: (graph, [a]) => logistic(graph, a) },
  80: { arity: 2, build: (graph, [a, b]) => signpow(graph, a, b) },
};

export const OPERATORS: ReadonlyMap<number, Operator> = new Map([
  ...Object.entries(OPCODES).map(([op, code]) => [code, direct(op as keyof typeof OPCODES)] as const),
  ...Object.entries(DERIVED).map(([code, operator]) => [Number(code), operator] as const),
]);

export const UNSUPPORTED_OPERATORS: Readonly<Record<number, string>> = {
  56: "precision",
  60: "numberof",
  61: "numberof",
  62: "atleast",
  63: "atmost",
  65: "a symbolic if",
  66: "exactly",
  67: "not atleast",
  68: "not atmost",
  69: "not exactly",
  74: "alldiff",
  75: "not alldiff",
};
