import { postOrder, type Expr } from "../../model/expression.ts";
import { isLinearStep, isSmallPower } from "./terms.ts";

/** A term is differentiated whole up to this many operations, and this many times its number of variables. */
const WHOLE = { operations: 64, timesVariables: 160 };
/** Large terms that share nothing, and have no more than this between them, would gain nothing from layers. */
const FEW_OPERATIONS = 200;
/** The most operations in an argument of a nonlinear operation, within a term that is not taken whole. */
const LARGEST_ARGUMENT = 8;

const isOperation = (node: Expr): boolean => node.hasVariables && node.args.length > 0;

/**
 * The expressions at which the large nonlinear terms of `bodies` are cut into small ones, innermost first: those
 * that they share, and those that are long. Small terms cause no cuts, since repeating a little work in code is
 * cheaper than the chain rule from tables.
 */
export function findCuts(bodies: readonly Expr[]): Expr[] {
  const terms = postOrder(bodies, (node) => !isLinearStep(node)).filter(
    (node) => isOperation(node) && !isLinearStep(node),
  );
  const nodes = postOrder(terms.filter(isLarge), (node) => !node.hasVariables).filter(isOperation);

  const uses = new Map<Expr, number>();
  const nonlinearArguments = new Set<Expr>();
  for (const node of nodes.toReversed()) {
    const passed = isRescaling(node) ? Math.min(2, uses.get(node)!) : 1;
    for (const arg of new Set(node.args)) {
      uses.set(arg, (uses.get(arg) ?? 0) + passed);
      if (!isLinearStep(node)) nonlinearArguments.add(arg);
    }
  }

  const isShared = (node: Expr): boolean => (uses.get(node) ?? 0) > 1 && !isRescaling(node);
  const operations = nodes.reduce((total, node) => total + operationsOf(node), 0);
  if (operations <= FEW_OPERATIONS && !nodes.some(isShared)) return [];

  const sizes = new Map<Expr, number>();
  return nodes.filter((node) => {
    // An elementary function counts as long, so it is worked out in one place.
    const own = isElementary(node) ? LARGEST_ARGUMENT + 1 : operationsOf(node);
    const size = node.args.reduce((total, arg) => total + (sizes.get(arg) ?? 0), own);
    const isCut = isShared(node) || (size > LARGEST_ARGUMENT && nonlinearArguments.has(node));
    if (!isCut) sizes.set(node, size);
    return isCut;
  });
}

function isLarge(term: Expr): boolean {
  const reached = new Set([term]);
  let [operations, variables] = [0, 0];
  for (const node of reached) {
    if (node.op === "variable") variables++;
    else operations += isElementary(node) ? 6 : operationsOf(node);
    if (operations > WHOLE.operations) return true;
    for (const arg of node.args) if (arg.hasVariables) reached.add(arg);
  }
  return operations * variables > WHOLE.timesVariables;
}

const operationsOf = ({ op, args }: Expr): number => (op === "sum" ? args.length - 1 : 1);

/** Such as −a or 2a + 1. Its readers might as well read a. */
function isRescaling(node: Expr): boolean {
  return isLinearStep(node) && node.args.filter((arg) => arg.hasVariables).length === 1;
}

const ELEMENTARY = /^(exp|log|log10|pow|atan2|a?(sin|cos|tan)h?)$/;

function isElementary(node: Expr): boolean {
  return ELEMENTARY.test(node.op) && !isSmallPower(node, 1);
}
