import { InputError, type Span } from "../../../model/source.ts";
import { enforceLimit, isRecoverable } from "../../limits.ts";
import type {
  Chain,
  Comparison,
  Conditional,
  Member,
  Operator,
  Repeated,
  Tuple,
  ValueNode,
} from "../syntax.ts";
import { formatMember } from "../tuple.ts";
import { hasVariables, type Numeric, type Value } from "./arithmetic.ts";
import { applyFunction } from "./calls.ts";
import type { Scope } from "./context.ts";
import { evaluateCall } from "./functions.ts";
import { integrate } from "./integrators.ts";
import { forEachMember } from "./iterate.ts";
import { evaluateReference } from "./lookup.ts";
import { contains, containsNumeric, isSubset } from "./membership.ts";
import { evaluateQuery } from "./order.ts";
import { evaluatePiecewise } from "./piecewise.ts";
import { isArray, matrixProduct, refuseShapes, shapeOf, zip, type Operand, type Tensor } from "./tensor.ts";
import { evaluateBrackets, evaluatePart, evaluateSlice } from "./vectors.ts";

export type NodeOf<Kind> = ValueNode & { readonly kind: Kind };

/** Longer runs of + and - become one `sum`, so that the graph stays shallow. */
const LONGEST_PLAIN_CHAIN = 16;

/** Where a vector or a matrix may stand too. */
export function evaluateAny(node: ValueNode, scope: Scope): Operand {
  const { context } = scope;
  context.spend(1, node.span);
  switch (node.kind) {
    case "literal":
      return node.value;
    case "dummy":
      return scope.dummies[node.dummy.slot];
    case "reference":
      return evaluateReference(node, scope);
    case "slice":
      return evaluateSlice(node, scope);
    case "brackets":
      return evaluateBrackets(node, scope);
    case "part":
      return evaluatePart(node, scope);
    case "apply":
      return applyFunction(
        node.declaration,
        node.args.map((arg) => evaluateAny(arg, scope)),
        scope,
        node.span,
      );
    case "integrate":
      return integrate(node, scope);
    case "chain":
      return evaluateChain(node, scope);
    case "negate":
      return negate(evaluateTensor(node.operand, scope), scope, node.span);
    case "not": {
      const operand = evaluateNumeric(node.operand, scope);
      return context.math.at(node.span).not(operand);
    }
    case "if":
      return evaluateIf(node, scope);
    case "reduce":
      return evaluateReduction(node, scope);
    case "call":
      return evaluateCall(node, scope);
    case "query":
      return evaluateQuery(node, scope);
    case "in":
      if (node.tuple.length === 1) return containsNumeric(node.set, evaluate(node.tuple[0], scope), scope);
      return Number(contains(node.set, evaluateTuple(node.tuple, scope), scope));
    case "within":
      return Number(isSubset(node.subset, node.set, scope));
    case "piecewise":
      return evaluatePiecewise(node, scope);
    case "outcome":
      return context.solved?.outcome(node.name) ?? (node.name === "solve_result" ? "?" : -1);
    case "columns":
      if (scope.columns !== undefined) return scope.columns;
      throw new InputError("this can only stand in a constraint, a node or an objective", node.span);
  }
}

export function evaluate(node: ValueNode, scope: Scope): Value {
  return toValue(evaluateAny(node, scope), node.span);
}

export function toValue(value: Operand, span: Span): Value {
  return isArray(value) ? refuseShapes("expected one value here", [value], span) : value;
}

export function toTensor(value: Operand, span: Span): Tensor {
  if (typeof value !== "string") return value;
  throw new InputError(`expected a number here, but this is the string ${formatMember(value)}`, span);
}

export function toNumeric(value: Operand, span: Span): Numeric {
  return toTensor(toValue(value, span), span) as Numeric;
}

export function evaluateTensor(node: ValueNode, scope: Scope): Tensor {
  return toTensor(evaluateAny(node, scope), node.span);
}

export function toMember(value: Value, scope: Scope, span: Span): Member {
  return typeof value === "object" ? scope.context.live.settle(value, span) : value;
}

export function evaluateNumeric(node: ValueNode, scope: Scope): Numeric {
  return toNumeric(evaluateAny(node, scope), node.span);
}

/** A number that the model's structure depends on. */
export function evaluateNumber(node: ValueNode, scope: Scope): number {
  return scope.context.live.settle(evaluateNumeric(node, scope), node.span);
}

export function evaluateTuple(nodes: readonly ValueNode[], scope: Scope): Tuple {
  return nodes.map((node) => toMember(evaluate(node, scope), scope, node.span));
}

export function evaluateList(list: readonly Repeated<ValueNode>[], scope: Scope): Operand[] {
  const values: Operand[] = [];
  for (const { indexing, item } of list) {
    forEachMember(indexing, scope, () =>
      enforceLimit("stored", values.push(evaluateAny(item, scope)), item.span),
    );
  }
  return values;
}

function negate(value: Tensor, { context }: Scope, span: Span): Tensor {
  return zip([value], context, span, ([entry]) => context.math.unary("neg", entry));
}

function addUp(terms: readonly Tensor[], { context }: Scope, span: Span): Tensor {
  return zip(terms, context, span, (entries) => context.math.sum(entries));
}

function evaluateChain({ first, links }: Chain, scope: Scope): Operand {
  const isLong = links.length > LONGEST_PLAIN_CHAIN;
  const isTerm = (index: number): boolean => links[index]?.operator === "+" || links[index]?.operator === "-";
  let result = evaluateAny(first, scope);
  for (let index = 0; index < links.length; index++) {
    const { operator, operand, span } = links[index];
    if (isLong && isTerm(index)) {
      const terms = [toTensor(result, first.span)];
      for (; isTerm(index); index++) {
        const term = evaluateTensor(links[index].operand, scope);
        terms.push(links[index].operator === "-" ? negate(term, scope, links[index].operand.span) : term);
      }
      result = addUp(terms, scope, links[--index].span);
    } else if (operator === "and" || operator === "or") {
      result = applyLogic(operator, toNumeric(result, span), operand, scope);
    } else {
      const right = evaluateAny(operand, scope);
      result =
        isArray(result) || isArray(right)
          ? applyToArrays(operator, toTensor(result, span), toTensor(right, span), scope, span)
          : applyOperator(operator, result, right, scope, span);
    }
  }
  return result;
}

/** Entry by entry, but for the product with a matrix. */
function applyToArrays(
  operator: Exclude<Operator, "and" | "or">,
  left: Tensor,
  right: Tensor,
  scope: Scope,
  span: Span,
): Tensor {
  const [leftRank, rightRank] = [shapeOf(left).length, shapeOf(right).length];
  if (operator === "*" && leftRank + rightRank > 2) return matrixProduct(left, right, scope.context, span);
  if (/[<=>&]/.test(operator)) refuseShapes(`"${operator}" takes single values here`, [left, right], span);
  if ((operator === "^" && leftRank === 2) || (/[/^]/.test(operator) && rightRank === 2))
    refuseShapes(`"${operator}" neither inverts a matrix nor takes its powers`, [left, right], span);
  return zip(
    [left, right],
    scope.context,
    span,
    ([a, b]) => applyOperator(operator, a, b, scope, span) as Numeric,
  );
}

/** The right side is not evaluated where the left decides. */
function applyLogic(operator: "and" | "or", left: Numeric, right: ValueNode, scope: Scope): Numeric {
  const decided = Number(operator === "or");
  const decide = (known: number): Numeric =>
    Number(known !== 0) === decided ? decided : scope.context.math.and(1, evaluateNumeric(right, scope));
  if (typeof left === "number") return decide(left);
  const undecided = attempt(left, () => evaluateNumeric(right, scope));
  if (undecided === undefined) return decide(scope.context.live.settle(left, right.span));
  return scope.context.math.at(right.span)[operator](left, undecided);
}

/**
 * Evaluates what an open condition guards. If that fails, as `x[i+1]` does in `if i < n then x[i+1]`, the
 * condition is part of the model's structure and the caller must settle it.
 */
function attempt<Result>(condition: Numeric, evaluateGuarded: () => Result): Result | undefined {
  try {
    return evaluateGuarded();
  } catch (error) {
    if (hasVariables(condition) || !isRecoverable(error)) throw error;
    return undefined;
  }
}

export function compareValues(operator: Comparison, a: Value, b: Value, scope: Scope, span: Span): Numeric {
  const { math } = scope.context;
  if (typeof a !== "string" && typeof b !== "string") return math.at(span).compare(operator, a, b);
  // Every number comes before every string.
  const order = typeof a !== "string" ? -1 : typeof b !== "string" ? 1 : Number(a > b) - Number(a < b);
  return math.compare(operator, order, 0);
}

function applyOperator(
  operator: Exclude<Operator, "and" | "or">,
  left: Value,
  right: Value,
  scope: Scope,
  span: Span,
): Value {
  const math = scope.context.math.at(span);
  switch (operator) {
    case "+":
      return math.add(toNumeric(left, span), toNumeric(right, span));
    case "-":
      return math.sub(toNumeric(left, span), toNumeric(right, span));
    case "*":
      return math.mul(toNumeric(left, span), toNumeric(right, span));
    case "/":
      return math.div(toNumeric(left, span), toNumeric(right, span));
    case "^":
      // The square of a norm is smooth at 0, where its root is not.
      if (right === 2 && typeof left === "object" && scope.context.norms.has(left)) return left.args[0];
      return math.binary("pow", toNumeric(left, span), toNumeric(right, span));
    case "less":
      return math.binary("max", math.sub(toNumeric(left, span), toNumeric(right, span)), 0);
    case "div":
      return math.truncate(math.div(toNumeric(left, span), toNumeric(right, span)));
    case "mod":
      return math.remainder(toNumeric(left, span), toNumeric(right, span));
    case "&": {
      const text = `${toMember(left, scope, span)}${toMember(right, scope, span)}`;
      enforceLimit("stringLength", text.length, span);
      scope.context.spend(text.length, span);
      return text;
    }
    default:
      return compareValues(operator, left, right, scope, span);
  }
}

function evaluateIf(node: Conditional, scope: Scope): Operand {
  const { math, live } = scope.context;
  const open: { test: Numeric; value: Tensor }[] = [];
  const evaluateRest = (): Operand => {
    for (const { condition, value } of node.cases) {
      const test = evaluateNumeric(condition, scope);
      const guarded =
        typeof test === "number" || (node.endsRecursion && !test.hasVariables)
          ? undefined
          : attempt(test, () => evaluateTensor(value, scope));
      if (guarded !== undefined) open.push({ test, value: guarded });
      else if (live.settle(test, condition.span) !== 0) return evaluateAny(value, scope);
    }
    return node.otherwise ? evaluateAny(node.otherwise, scope) : 0;
  };
  try {
    const rest = evaluateRest();
    if (open.length === 0) return rest;
    return open.reduceRight(
      (other, { test, value }) =>
        zip([value, other], scope.context, node.span, ([a, b]) => math.select(test, a, b)),
      toTensor(rest, node.span),
    );
  } catch (error) {
    // What fails is of no concern if an earlier case is the one that holds.
    if (!isRecoverable(error) || open.some(({ test }) => hasVariables(test))) throw error;
    const taken = open.find(({ test }) => live.settle(test, node.span) !== 0);
    if (!taken) throw error;
    return taken.value;
  }
}

function evaluateReduction({ operator, indexing, operand, span }: NodeOf<"reduce">, scope: Scope): Tensor {
  const { math } = scope.context;
  if (operator === "sum") {
    let constant: Numeric = 0;
    const terms: Tensor[] = [];
    forEachMember(indexing, scope, () => {
      const term = evaluateTensor(operand, scope);
      if (typeof term === "number") constant = math.at(span).add(constant, term);
      else enforceLimit("operations", terms.push(term), span);
    });
    return addUp([...terms, constant], scope, span);
  }
  if (operator === "exists" || operator === "forall") {
    const neutral = Number(operator === "forall");
    let truth: Numeric = neutral;
    forEachMember(indexing, scope, () => {
      truth = applyLogic(neutral ? "and" : "or", truth, operand, scope);
      return truth === 1 - neutral ? "stop" : undefined;
    });
    return truth;
  }
  let result: Tensor | undefined;
  forEachMember(indexing, scope, () => {
    const next = evaluateTensor(operand, scope);
    if (result === undefined) result = next;
    else if (operator === "prod") result = applyToArrays("*", result, next, scope, span);
    else result = zip([result, next], scope.context, span, ([a, b]) => math.binary(operator, a, b));
  });
  return result ?? { prod: 1, min: Infinity, max: -Infinity }[operator];
}
