/** `euler`, `rk4` and `radau`: the state after a step of x' = f(x, …). */
import { InputError } from "../../../model/source.ts";
import { enforceLimit } from "../../limits.ts";
import { applyFunction } from "./calls.ts";
import { MOST_POINTS } from "./collocation.ts";
import type { Scope } from "./context.ts";
import { evaluateAny, evaluateNumber, evaluateNumeric, toTensor, type NodeOf } from "./evaluate.ts";
import { fingerprint, refuseShapes, shapeOf, zip, type Tensor } from "./tensor.ts";

const USUAL_POINTS = 3;

export function integrate({ method, rate, args, span }: NodeOf<"integrate">, scope: Scope): Tensor {
  const { context } = scope;
  const { math } = context;
  const count = (position: number, what: string, usual: number, most: number): number => {
    const value = position < args.length ? evaluateNumber(args[position], scope) : usual;
    if (Number.isInteger(value) && value >= 1 && value <= most) return value;
    const range = most < Infinity ? `from 1 to ${most}` : "of at least 1";
    throw new InputError(
      `the number of ${what} must be a whole number ${range}, not ${value}`,
      args[position].span,
    );
  };
  const [first, ...held] = rate.args.map((arg) => evaluateAny(arg, scope));
  const duration = evaluateNumeric(args[0], scope);
  const substeps = count(1, "substeps", 1, Infinity);
  enforceLimit("substeps", substeps, span);
  const points = count(2, "points", USUAL_POINTS, MOST_POINTS);
  const h = math.at(span).div(duration, substeps);

  const f = (state: Tensor): Tensor => {
    const slope = toTensor(applyFunction(rate.declaration, [state, ...held], scope, rate.span), rate.span);
    if (`${shapeOf(slope)}` === `${shapeOf(state)}`) return slope;
    const reason = `the first argument of ${rate.declaration.name} and its result must have one size`;
    return refuseShapes(reason, [state, slope], rate.span);
  };
  const along = (state: Tensor, parts: number, slope: Tensor): Tensor =>
    zip([state, slope], context, span, ([x, k]) => math.add(x, math.mul(math.div(h, parts), k)));
  const step = (x: Tensor): Tensor => {
    if (method === "radau") {
      const key = `${rate.declaration.name} ${[x, h, points, ...held].map(fingerprint)}`;
      return context.collocation.step(key, x, h, f, points, span);
    }
    const k1 = f(x);
    if (method === "euler") return along(x, 1, k1);
    const k2 = f(along(x, 2, k1));
    const k3 = f(along(x, 2, k2));
    const k4 = f(along(x, 1, k3));
    const total = zip([k1, k2, k3, k4], context, span, ([a, b, c, d]) =>
      math.add(math.add(math.add(a, math.mul(2, b)), math.mul(2, c)), d),
    );
    return along(x, 6, total);
  };

  let state = toTensor(first, rate.args[0].span);
  for (let done = 0; done < substeps; done++) state = step(state);
  return state;
}
