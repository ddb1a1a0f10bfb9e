/** Natural cubic splines, which go on as straight lines beyond their ends. */
import { InputError, type Span } from "../../../model/source.ts";
import { hasVariables, type Numeric } from "./arithmetic.ts";
import type { Context } from "./context.ts";
import { entriesOf, fingerprint, isArray, refuseShapes, shapeOf, transpose } from "./tensor.ts";
import type { Matrix, Tensor, Vector } from "./tensor.ts";
import { demand } from "./validate.ts";

/** The values and second derivatives at the knots, and at one more knot beyond each end. */
export type Curve = readonly [values: Vector, bends: Vector];

/** What one knot costs when a curve is fitted, in steps of expansion. */
const STEPS_PER_KNOT = 20;

/** `spline(t, knots, values)`, or `spline(x, y, knots of x, knots of y, values)`. */
export function evaluateSpline(args: readonly Tensor[], context: Context, span: Span): Tensor {
  const rank = (args.length - 1) / 2;
  const [places, grids, values] = [args.slice(0, rank), args.slice(rank, -1) as Matrix, args[2 * rank]];
  grids.forEach((knots, axis) => {
    if (isArray(places[axis])) refuseShapes("a spline is read at a number", [places[axis]], span);
    const shape = shapeOf(knots);
    if (shape.length !== 1 || shape[0] < 2)
      refuseShapes("a spline needs a vector of at least 2 knots", [knots], span);
    if (shapeOf(values)[axis] !== shape[0])
      refuseShapes("a spline needs a value for each knot", [knots, values], span);
  });
  const [first, second] = grids.map((knots, axis) => new Axis(knots, places[axis] as Numeric, context, span));
  if (shapeOf(values).length === 1) return first.read(first.fit(values as Vector));
  const curves = transpose(values as Matrix).map((column) => first.fit(column));
  if (rank === 1) return curves.map((curve) => first.read(curve));
  // Both fits are of the data alone, so that only reading them depends on the place.
  const across = (part: 0 | 1): Vector =>
    transpose(curves.map((curve) => curve[part])).map((row) => second.read(second.fit(row)));
  return first.read([across(0), across(1)]);
}

/** One place among some knots. */
class Axis {
  private readonly key: string;
  /** For each knot, whether the place lies before it. */
  private readonly isBefore: Vector;
  private readonly gaps: Vector;
  /** Of the values and the second derivatives at the two ends of the place's interval. */
  private readonly weights: Vector;

  constructor(
    knots: Vector,
    place: Numeric,
    private readonly context: Context,
    private readonly span: Span,
  ) {
    const math = context.math.at(span);
    context.spend(STEPS_PER_KNOT * knots.length, span);
    this.key = fingerprint(knots);
    const gaps = (this.gaps = knots.slice(1).map((knot, i) => math.sub(knot, knots[i])));
    if (!context.curves.has(this.key)) {
      if (knots.some(hasVariables))
        throw new InputError("a spline's knots cannot depend on a variable", span);
      const increase = gaps.reduce((all, gap) => math.and(all, math.compare(">", gap, 0)), 1);
      demand(increase, () => "a spline's knots must increase", span, context);
      context.curves.set(this.key, [knots, gaps]);
    }
    this.isBefore = knots.map((knot) => math.compare("<", place, knot));
    for (const test of this.isBefore) if (hasVariables(test)) context.seams.add(test);

    const h = this.pick([gaps[0], ...gaps, gaps[gaps.length - 1]]);
    const b = math.div(math.sub(place, this.pick([math.sub(knots[0], gaps[0]), ...knots])), h);
    const a = math.sub(1, b);
    const bulge = math.mul(math.mul(a, b), math.div(math.mul(h, h), -6));
    this.weights = [a, b, math.mul(bulge, math.add(1, a)), math.mul(bulge, math.add(1, b))];
  }

  /** Continuous slopes give a tridiagonal system for the second derivatives, solved by elimination. */
  fit(values: Vector): Curve {
    const { context, span, gaps } = this;
    const key = this.key + fingerprint(values);
    context.spend(key.length >> 2, span);
    const known = context.curves.get(key);
    if (known) return known;
    context.spend(STEPS_PER_KNOT * values.length, span);
    context.store(3 * values.length, span);
    const math = context.math.at(span);
    const last = gaps.length;
    const slopes = gaps.map((gap, i) => math.div(math.sub(values[i + 1], values[i]), gap));
    const ratios: Numeric[] = [0];
    const bends: Numeric[] = Array(last + 1).fill(0);
    for (let i = 1; i < last; i++) {
      const pivot = math.sub(
        math.mul(2, math.add(gaps[i - 1], gaps[i])),
        math.mul(gaps[i - 1], ratios[i - 1]),
      );
      const jump = math.mul(6, math.sub(slopes[i], slopes[i - 1]));
      ratios[i] = math.div(gaps[i], pivot);
      bends[i] = math.div(math.sub(jump, math.mul(gaps[i - 1], bends[i - 1])), pivot);
    }
    for (let i = last - 1; i > 0; i--) bends[i] = math.sub(bends[i], math.mul(ratios[i], bends[i + 1]));

    // One gap further along the tangent at an end.
    const beyond = (end: number, inner: number, gap: Numeric): Numeric =>
      math.sum([
        math.mul(2, values[end]),
        math.unary("neg", values[inner]),
        math.mul(math.div(math.mul(gap, gap), 6), bends[inner]),
      ]);
    const curve: Curve = [
      [beyond(0, 1, gaps[0]), ...values, beyond(last, last - 1, gaps[last - 1])],
      [0, ...bends, 0],
    ];
    context.curves.set(key, curve);
    return curve;
  }

  read(curve: Curve): Numeric {
    const { math } = this.context;
    this.context.spend(entriesOf(curve).length, this.span);
    const ends = curve.flatMap((list) => [this.pick(list), this.pick(list.slice(1))]);
    return math.sum(ends.map((end, i) => math.mul(this.weights[i], end)));
  }

  /** The entry for the place's interval, by bisection. Interval i ends at knot i. */
  private pick(list: Vector, low: number = 0, high: number = this.isBefore.length): Numeric {
    if (low === high) return list[low];
    const middle = (low + high) >> 1;
    const test = this.isBefore[middle];
    const before = test === 0 ? 0 : this.pick(list, low, middle);
    return this.context.math.select(test, before, test === 1 ? 0 : this.pick(list, middle + 1, high));
  }
}
