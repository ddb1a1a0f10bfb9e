/** Natural cubic splines, which go on as straight lines beyond their ends. */
import { bisect } from "../../../model/composites.ts";
import { entryAt } from "../../../model/expression.ts";
import { InputError, type Span } from "../../../model/source.ts";
import { hasVariables, type Arithmetic, type Numeric } from "./arithmetic.ts";
import type { Context } from "./context.ts";
import { entriesOf, fingerprint, isArray, refuseShapes, shapeOf, transpose } from "./tensor.ts";
import type { Matrix, Tensor, Vector } from "./tensor.ts";
import { demand } from "./validate.ts";

/** Gives an entry. An index lies halfway between whole numbers, so that rounding cannot move it to another. */
type Table = (index: Numeric) => Numeric;

/** The values and the second derivatives at the knots. */
type Curve<Part> = readonly Part[];

/** Its tables have one more knot beyond each end, on the tangent there. */
export interface Spline {
  readonly grids: readonly Table[];
  /** One for each column of the values. A surface has two: along y, of its values and its bends along x. */
  readonly curves: readonly Curve<Table>[];
}

/** The interval that holds a place, and the weights there of its two ends' values and second derivatives. */
interface Spot {
  readonly index: Numeric;
  readonly weights: Matrix;
}

/** What one value costs when a spline is fitted, in steps of expansion. */
const STEPS_PER_VALUE = 60;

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
  const key = fingerprint(args.slice(rank));
  context.spend(key.length >> 2, span);
  const spline = context.splines.get(key) ?? prepare(grids, values, context, span);
  context.splines.set(key, spline);

  const math = context.math.at(span);
  const [x, y] = grids.map(({ length }, axis) =>
    locate(spline.grids[axis], length, places[axis] as Numeric, context),
  );
  if (rank === 1) {
    const columns = spline.curves.map((curve) => read(curve, x, math));
    return shapeOf(values).length === 1 ? columns[0] : columns;
  }
  const rowStart = (index: Numeric): Numeric => math.mul(math.sub(index, 0.5), grids[1].length + 2);
  const alongY = spline.curves.map(
    (curve): Table =>
      (row) =>
        read(curve, { ...y, index: math.add(rowStart(row), y.index) }, math),
  );
  return read(alongY, x, math);
}

function prepare(grids: Matrix, values: Tensor, context: Context, span: Span): Spline {
  const count = entriesOf(values).length;
  context.spend(STEPS_PER_VALUE * count, span);
  context.store(4 * count, span);
  const math = context.math.at(span);
  const [xGaps, yGaps] = grids.map((knots) => {
    if (knots.some(hasVariables)) throw new InputError("a spline's knots cannot depend on a variable", span);
    const gaps = knots.slice(1).map((knot, i) => math.sub(knot, knots[i]));
    const increase = gaps.reduce((all, gap) => math.and(all, math.compare(">", gap, 0)), 1);
    demand(increase, () => "a spline's knots must increase", span, context);
    return gaps;
  });
  const columns = shapeOf(values).length === 1 ? [values as Vector] : transpose(values as Matrix);
  const alongX = columns.map((column) => fit(xGaps, column, math));
  const alongY = (part: number): Curve<Vector> => {
    const rows = transpose(alongX.map((curve) => curve[part])).map((row) => fit(yGaps, row, math));
    return [0, 1].map((inner) => rows.flatMap((row) => row[inner]));
  };
  const extend = (knots: Vector, gaps: Vector): Vector => [
    math.sub(knots[0], gaps[0]),
    ...knots,
    math.add(knots[gaps.length], gaps[gaps.length - 1]),
  ];
  return {
    grids: grids.map((knots, axis) => toTable(extend(knots, axis ? yGaps : xGaps), context)),
    curves: (yGaps ? [alongY(0), alongY(1)] : alongX).map((curve) =>
      curve.map((part) => toTable(part, context)),
    ),
  };
}

/** Continuous slopes give a tridiagonal system for the second derivatives, solved by elimination. */
function fit(gaps: Vector, values: Vector, math: Arithmetic): Curve<Vector> {
  const last = gaps.length;
  const slopes = gaps.map((gap, i) => math.div(math.sub(values[i + 1], values[i]), gap));
  const ratios: Numeric[] = [0];
  const bends: Numeric[] = Array(last + 1).fill(0);
  for (let i = 1; i < last; i++) {
    const pivot = math.sub(math.mul(2, math.add(gaps[i - 1], gaps[i])), math.mul(gaps[i - 1], ratios[i - 1]));
    const jump = math.mul(6, math.sub(slopes[i], slopes[i - 1]));
    ratios[i] = math.div(gaps[i], pivot);
    bends[i] = math.div(math.sub(jump, math.mul(gaps[i - 1], bends[i - 1])), pivot);
  }
  for (let i = last - 1; i > 0; i--) bends[i] = math.sub(bends[i], math.mul(ratios[i], bends[i + 1]));

  const beyond = (end: number, inner: number, gap: Numeric): Numeric =>
    math.add(
      math.sub(math.mul(2, values[end]), values[inner]),
      math.mul(math.div(math.mul(gap, gap), 6), bends[inner]),
    );
  return [
    [beyond(0, 1, gaps[0]), ...values, beyond(last, last - 1, gaps[last - 1])],
    [0, ...bends, 0],
  ];
}

/** Entries that hold variables fit in no table of the graph. */
function toTable(entries: Vector, { math, seams }: Context): Table {
  const { graph } = math;
  const nodes = entries.map((entry) => math.toExpr(entry));
  const table = entries.some(hasVariables) ? undefined : graph.table(nodes);
  return (index) => {
    if (typeof index === "number") return entryAt(entries, index);
    math.lookups += table ? 1 : entries.length;
    return table ? graph.lookup(table, index) : bisect(graph, nodes, index, seams);
  };
}

/** By bisection. Interval i starts at entry i of `knots`. */
function locate(knots: Table, count: number, place: Numeric, { math, seams }: Context): Spot {
  let index: Numeric = 0.5;
  for (let left = count + 1; left > 1; left -= left >> 1) {
    const isPast = math.compare("<=", knots(math.add(index, left >> 1)), place);
    if (hasVariables(isPast)) seams.add(isPast);
    index = math.add(index, math.mul(left >> 1, isPast));
  }
  const start = knots(index);
  const h = math.sub(knots(math.add(index, 1)), start);
  const b = math.div(math.sub(place, start), h);
  const a = math.sub(1, b);
  const bulge = math.mul(math.mul(a, b), math.div(math.mul(h, h), -6));
  return { index, weights: [[a, b], [a, b].map((share) => math.mul(bulge, math.add(1, share)))] };
}

function read(curve: Curve<Table>, { index, weights }: Spot, math: Arithmetic): Numeric {
  return math.sum(
    curve.flatMap((table, part) =>
      weights[part].map((weight, end) => math.mul(weight, table(math.add(index, end)))),
    ),
  );
}
