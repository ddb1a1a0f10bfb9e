import { InputError } from "../../../model/source.ts";
import { counted } from "../../../model/words.ts";
import type { Piecewise } from "../syntax.ts";
import { hasVariables, type Numeric } from "./arithmetic.ts";
import type { Scope } from "./context.ts";
import { evaluateList, evaluateNumeric, toNumeric } from "./evaluate.ts";

/** The first slope, and for each breakpoint a hinge that adds the change of slope there. */
export function evaluatePiecewise(node: Piecewise, scope: Scope): Numeric {
  const { span } = node;
  const breakpoints = evaluateList(node.breakpoints, scope).map((value) => toNumeric(value, span));
  const slopes = evaluateList(node.slopes, scope).map((value) => toNumeric(value, span));
  if (slopes.length !== breakpoints.length + 1) {
    const found = `${counted(breakpoints.length, "breakpoint")} and ${counted(slopes.length, "slope")}`;
    throw new InputError(
      `a piecewise-linear term needs one slope more than breakpoints, but has ${found}`,
      span,
    );
  }
  const argument = evaluateNumeric(node.argument, scope);
  const zero = node.zero ? evaluateNumeric(node.zero, scope) : 0;
  const math = scope.context.math.at(span);
  if (breakpoints.some((point, i) => i > 0 && math.compare("<", point, breakpoints[i - 1]) === 1)) {
    throw new InputError("the breakpoints of a piecewise-linear term must not decrease", span);
  }
  const valueAt = (x: Numeric): Numeric => {
    const hinges = breakpoints.map((point, i) => {
      const hinge = math.binary("max", math.sub(x, point), 0);
      if (hasVariables(hinge)) scope.context.hinges.add(hinge);
      return math.mul(math.sub(slopes[i + 1], slopes[i]), hinge);
    });
    return math.sum([math.mul(slopes[0], x), ...hinges]);
  };
  return math.sub(valueAt(argument), valueAt(zero));
}
