import { postOrder, type Expr, type Graph } from "../../model/expression.ts";

/** coefficient · factor, where the factor is a variable, a cut, a nonlinear element, or the constant 1. */
export interface Term {
  readonly coefficient: Expr;
  readonly factor: Expr;
}

export function isLinearStep({ op, args, hasVariables }: Expr): boolean {
  if (!hasVariables) return false;
  if (op === "mul") return !args[0].hasVariables || !args[1].hasVariables;
  if (op === "div") return !args[1].hasVariables;
  return op === "add" || op === "sub" || op === "sum" || op === "neg";
}

/** Squares, cubes and fourth powers become products. All other numbers are inputs, so changing one compiles nothing. */
export function isSmallPower(node: Expr, position: number): boolean {
  const arg = node.args[position];
  return node.op === "pow" && position === 1 && arg.op === "constant" && [2, 3, 4].includes(arg.value);
}

/** Writes `weight · root` as a sum of terms, each factor once, and opens no cut. Coefficients hold no variables. */
export function splitIntoTerms(
  graph: Graph,
  root: Expr,
  weight: Expr,
  isCut: (node: Expr) => boolean,
  spend: (work: number) => void,
): Term[] {
  const one = graph.constant(1);
  const weights = new Map<Expr, Expr[]>();
  const pass = (to: Expr, amount: Expr): void => {
    const [key, value] = to.hasVariables ? [to, amount] : [one, graph.mul(amount, to)];
    if (!weights.get(key)?.push(value)) weights.set(key, [value]);
  };
  pass(root, weight);

  const isOpened = (node: Expr): boolean => isLinearStep(node) && !isCut(node);
  const nodes = postOrder([root], (node) => !isOpened(node));
  spend(nodes.length);
  for (const node of nodes.filter(isOpened).reverse()) {
    const amount = graph.sum(weights.get(node)!);
    const [a, b] = node.args;
    if (node.op === "mul") pass(a.hasVariables ? a : b, graph.mul(amount, a.hasVariables ? b : a));
    else if (node.op === "div") pass(a, graph.div(amount, b));
    else if (node.op === "neg") pass(a, graph.neg(amount));
    else node.args.forEach((arg, i) => pass(arg, node.op === "sub" && i === 1 ? graph.neg(amount) : amount));
  }
  const factors = nodes.filter((node) => node.hasVariables && !isOpened(node));
  if (weights.has(one)) factors.push(one);
  return factors.map((factor) => ({ factor, coefficient: graph.sum(weights.get(factor)!) }));
}
