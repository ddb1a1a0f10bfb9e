/** Convexity by the rules of composition (Boyd and Vandenberghe 2004, section 3.2). */
import { postOrder, type Expr } from "../model/expression.ts";

/** What is sure of an expression. A linear one is both. */
export interface Curvature {
  readonly isConvex: boolean;
  readonly isConcave: boolean;
}

/** `valueOf` gives the value of a part that holds no variables. */
export function curvaturesOf(roots: readonly Expr[], valueOf: (node: Expr) => number): Curvature[] {
  const known = new Map<Expr, Curvature>();
  for (const node of postOrder(roots, ({ hasVariables }) => !hasVariables)) {
    const isLinear = !node.hasVariables || node.op === "variable";
    const parts = isLinear ? [] : node.args.map((arg) => known.get(arg)!);
    known.set(node, isLinear ? sumOf([]) : compose(node, parts, valueOf));
  }
  return roots.map((root) => known.get(root)!);
}

function sumOf(terms: readonly Curvature[]): Curvature {
  return { isConvex: terms.every((term) => term.isConvex), isConcave: terms.every((term) => term.isConcave) };
}

function times(factor: number, { isConvex, isConcave }: Curvature): Curvature {
  return factor >= 0 ? { isConvex, isConcave } : { isConvex: isConcave, isConcave: isConvex };
}

function compose(
  { op, args }: Expr,
  parts: readonly Curvature[],
  valueOf: (node: Expr) => number,
): Curvature {
  const [a, b] = parts;
  const convexIf = (isConvex: boolean): Curvature => ({ isConvex, isConcave: false });
  const concaveIf = (isConcave: boolean): Curvature => ({ isConvex: false, isConcave });
  const isLinear = a.isConvex && a.isConcave;
  const [left, right] = args.map((arg) => (arg.hasVariables ? undefined : valueOf(arg)));
  if (op === "add" || op === "sum") return sumOf(parts);
  if (op === "sub") return sumOf([a, times(-1, b)]);
  if (op === "neg") return times(-1, a);
  if ((op === "mul" || op === "div") && right !== undefined) return times(right, a);
  if (op === "mul") return left === undefined ? convexIf(isLinear && args[0] === args[1]) : times(left, b);
  if (op === "pow") return convexIf(isLinear && right !== undefined && right > 0 && right % 2 === 0);
  if (op === "exp") return convexIf(a.isConvex);
  if (op === "cosh" || op === "abs") return convexIf(isLinear);
  return concaveIf((op === "log" || op === "log10" || op === "sqrt") && a.isConcave);
}
