import type { Expr } from "../model/expression.ts";
import type { Diagnostic } from "../model/source.ts";
import { liveNodes, operationName } from "./evaluation.ts";
import { lagrangianWeights, type Point } from "./point.ts";
import type { Tape } from "./tape.ts";
import { functionOf, listOf } from "./words.ts";

/** A solver that is caught at a kink hops round it, rather than resting on it. */
const NEAR = 0.02;

const REWRITE = "It can be rewritten with extra variables:";
const STEPS = "Solve each piece on its own, or use a smooth approximation.";
const ADVICE: Readonly<Record<string, string>> = {
  abs: `${REWRITE} put t for abs(e), with t >= e and t >= -e.`,
  max: `${REWRITE} put t for max(a, b), with t >= a and t >= b.`,
  min: `${REWRITE} put t for min(a, b), with t <= a and t <= b.`,
  pow: "Add a small constant to its base, or bound the base away from 0.",
  sqrt: "Use the square instead, or add a small constant under the root.",
};

/** How far a node is from where it is not smooth, relative to its arguments. */
function distanceToKink({ op, args, hasVariables }: Expr, tape: Tape): number {
  if (!hasVariables || args.length === 0) return Infinity;
  const [a, b] = args.slice(0, 2).map((arg) => tape.valueOf(arg));
  switch (op) {
    case "abs":
      return Math.abs(a);
    case "sqrt":
      return Math.sqrt(Math.abs(a));
    case "pow":
      return b > 0 && b < 1 ? Math.abs(a) ** b : Infinity;
    case "floor":
    case "ceil":
      return Math.abs(a - Math.round(a));
    case "min":
    case "max":
    case "less":
    case "lessEqual":
      return Math.abs(a - b) / Math.max(1, Math.abs(a));
    default:
      return Infinity;
  }
}

/** Which advice applies. */
function kindOf({ op }: Expr): string {
  return op === "less" || op === "lessEqual" ? "if" : op;
}

/** The operations that are not smooth at the point or, if there are none and `anywhere` allows, elsewhere. */
export function explainKinks(
  { subject, solution }: Point,
  anywhere: boolean = false,
): Diagnostic | undefined {
  const { model, tape, functions } = subject;
  tape.evaluate(solution.variables, subject.parameters);
  const nodes = liveNodes(functions, tape);
  const products = nodes.filter(({ node }) => node.op === "mul");
  tape.gradient(lagrangianWeights(subject, solution));
  const kinks = nodes
    .map((found) => ({ ...found, distance: distanceToKink(found.node, tape) }))
    .filter(
      ({ node, distance }) => distance < Infinity && (kindOf(node) === "if" || tape.adjointOf(node) !== 0),
    )
    .sort((a, b) => a.distance - b.distance);
  // In v · |v|, as in drag, the factor vanishes with the kink, and the product is smooth enough.
  const damped = new Set(
    products.flatMap(({ node: { args } }) =>
      args.filter((arg, i) => arg.op === "abs" && hasFactor(args[1 - i], arg.args[0])),
    ),
  );
  const suspects = kinks.filter(({ node }) => !damped.has(node) && !model.seams?.has(node));
  const near = suspects.filter(({ distance }) => distance < NEAR);
  const blamed =
    near.length > 0 || !anywhere
      ? near
      : suspects.filter(({ node }) => node.op !== "sqrt" && node.op !== "pow");
  if (blamed.length === 0) return undefined;

  const places = [
    ...new Set(
      blamed.map(({ node, owner }) => `${operationName(node, tape)} in ${functionOf(model, owner).name}`),
    ),
  ];
  const [{ node, owner }] = blamed;
  const lead = near.length > 0 ? "The last point is at a kink" : "A kink may be the cause";
  return {
    message:
      `${lead}: ${listOf(places, String)} ${places.length > 1 ? "are" : "is"} not smooth, ` +
      `and the method needs smooth functions. ${ADVICE[kindOf(node)] ?? STEPS}`,
    span: node.span ?? functionOf(model, owner).span,
  };
}

function hasFactor(product: Expr, factor: Expr, depth: number = 4): boolean {
  if (product === factor) return true;
  const isProduct = product.op === "mul" || product.op === "neg";
  return isProduct && depth > 0 && product.args.some((arg) => hasFactor(arg, factor, depth - 1));
}
