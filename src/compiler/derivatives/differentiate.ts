import { isConstant, postOrder, type Expr, type Graph } from "../../model/expression.ts";
import type { UnaryOperation } from "../../model/operations.ts";

/** Derivatives by variable index. Those that are zero everywhere are left out. */
export type Gradient = ReadonlyMap<number, Expr>;

export interface Derivatives {
  readonly gradient: Gradient;
  /** The lower triangle: row ≥ column. */
  readonly hessian: readonly { readonly row: number; readonly column: number; readonly value: Expr }[];
}

/** The exact first and second derivatives of a small `root`, as expressions of the same graph. */
export function differentiate(graph: Graph, root: Expr): Derivatives {
  // Backwards, a branch that is not taken would still multiply its derivative, which may be NaN, by zero.
  const hasBranches = postOrder([root]).some((node) => node.op === "select" && node.hasVariables);
  const gradient = hasBranches ? forwardGradients(graph, [root])[0] : reverseGradient(graph, root);
  const rows = [...gradient.keys()];
  const seconds = forwardGradients(graph, [...gradient.values()]);
  const hessian = seconds.flatMap((entries, i) =>
    [...entries]
      .filter(([column]) => column <= rows[i])
      .map(([column, value]) => ({ row: rows[i], column, value })),
  );
  return { gradient, hessian };
}

const hasNoVariables = (node: Expr): boolean => !node.hasVariables;

function reverseGradient(graph: Graph, root: Expr): Gradient {
  const adjoints = new Map([[root, [graph.constant(1)]]]);
  const gradient = new Map<number, Expr>();
  for (const node of postOrder([root], hasNoVariables).reverse()) {
    graph.span = node.span;
    const adjoint = graph.sum(adjoints.get(node) ?? []);
    if (isConstant(adjoint, 0)) continue;
    if (node.op === "variable") gradient.set(node.value, adjoint);
    node.args.forEach((arg, position) => {
      if (!arg.hasVariables) return;
      const share = graph.mul(adjoint, partial(graph, node, position));
      if (!adjoints.get(arg)?.push(share)) adjoints.set(arg, [share]);
    });
  }
  return gradient;
}

function forwardGradients(graph: Graph, roots: readonly Expr[]): Gradient[] {
  const none: Gradient = new Map();
  const gradients = new Map<Expr, Gradient>();
  for (const node of postOrder(roots, hasNoVariables)) {
    if (!node.hasVariables) continue;
    graph.span = node.span;
    const given = node.args.map((arg) => gradients.get(arg) ?? none);
    gradients.set(
      node,
      node.op === "variable" ? new Map([[node.value, graph.constant(1)]]) : chainRule(graph, node, given),
    );
  }
  return roots.map((root) => gradients.get(root) ?? none);
}

function chainRule(graph: Graph, node: Expr, given: readonly Gradient[]): Gradient {
  const result = new Map<number, Expr>();
  const zero = graph.constant(0);
  if (node.op === "select") {
    const [, ifTrue, ifFalse] = given;
    for (const variable of new Set([...ifTrue.keys(), ...ifFalse.keys()])) {
      result.set(
        variable,
        graph.select(node.args[0], ifTrue.get(variable) ?? zero, ifFalse.get(variable) ?? zero),
      );
    }
    return result;
  }
  given.forEach((gradient, position) => {
    const factor = gradient.size > 0 ? partial(graph, node, position) : zero;
    if (isConstant(factor, 0)) return;
    for (const [variable, value] of gradient) {
      result.set(variable, graph.add(result.get(variable) ?? zero, graph.mul(factor, value)));
    }
  });
  return result;
}

/** The derivative of a node by its argument at `position`. At a kink it is the one that AMPL takes. */
export function partial(graph: Graph, node: Expr, position: number): Expr {
  const [a, b] = node.args;
  const isFirst = position === 0;
  const constant = (value: number): Expr => graph.constant(value);
  const of = (op: UnaryOperation, arg: Expr): Expr => graph.unary(op, arg);
  const square = (arg: Expr): Expr => graph.mul(arg, arg);
  const inverse = (arg: Expr): Expr => graph.div(constant(1), arg);
  const oneLessSquare = (arg: Expr): Expr =>
    graph.mul(graph.sub(constant(1), arg), graph.add(constant(1), arg));

  switch (node.op) {
    case "add":
    case "sum":
      return constant(1);
    case "sub":
      return constant(isFirst ? 1 : -1);
    case "neg":
      return constant(-1);
    case "mul":
      return isFirst ? b : a;
    case "div":
      return isFirst ? inverse(b) : graph.neg(graph.mul(node, inverse(b)));
    case "pow":
      if (isFirst) {
        // a^0 is flat at 0 too, where 0 · a^-1 has no value. The second derivative of a^1 comes to this.
        const lowered = graph.add(graph.sub(b, constant(1)), graph.binary("equal", b, constant(0)));
        return graph.mul(b, graph.binary("pow", a, lowered));
      }
      // 0^b is flat in b, although log 0 is not finite.
      return graph.mul(node, of("log", graph.select(graph.binary("equal", a, constant(0)), constant(1), a)));
    case "atan2":
      return graph.div(isFirst ? b : graph.neg(a), graph.add(square(a), square(b)));
    case "min":
    case "max": {
      const takesSecond = node.op === "min" ? graph.binary("less", b, a) : graph.binary("less", a, b);
      return isFirst ? graph.sub(constant(1), takesSecond) : takesSecond;
    }
    case "abs":
      return graph.select(graph.binary("less", a, constant(0)), constant(-1), constant(1));
    case "sqrt":
      return graph.div(constant(0.5), node);
    case "exp":
      return node;
    case "log":
      return inverse(a);
    case "log10":
      return graph.div(constant(Math.LOG10E), a);
    case "sin":
      return of("cos", a);
    case "cos":
      return graph.neg(of("sin", a));
    case "tan":
      return graph.add(constant(1), square(node));
    case "asin":
      return inverse(of("sqrt", oneLessSquare(a)));
    case "acos":
      return graph.neg(inverse(of("sqrt", oneLessSquare(a))));
    case "atan":
      return inverse(graph.add(constant(1), square(a)));
    case "sinh":
      return of("cosh", a);
    case "cosh":
      return of("sinh", a);
    case "tanh":
      return oneLessSquare(node);
    case "asinh":
      return inverse(of("sqrt", graph.add(square(a), constant(1))));
    case "acosh":
      return inverse(of("sqrt", graph.neg(oneLessSquare(a))));
    case "atanh":
      return inverse(oneLessSquare(a));
    default:
      // Roundings and comparisons are flat.
      return constant(0);
  }
}
