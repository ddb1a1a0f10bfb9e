export type Point = readonly [x: number, y: number];
export type Interval = readonly [low: number, high: number];
/** The part of the plane that is drawn: an interval for each of the two variables. */
export type Frame = readonly [x: Interval, y: Interval];

export interface Grid {
  readonly columns: number;
  readonly rows: number;
}

/** A close-up ends here, as a share of the whole frame: beyond it the axes' numbers would not fit. */
const CLOSEST = 1e-3;
/** A bound is brought into the frame if it lies within this many spans of the iterates. */
const BOUND_REACH = 4;

export function pointOf(variables: ArrayLike<number>): Point {
  return [variables[0], variables[1]];
}

function byAxis<Value>(make: (axis: number) => Value): readonly [Value, Value] {
  return [make(0), make(1)];
}

/** The point that lies these shares of the way across and up. */
export function pointIn(frame: Frame, shares: Point): Point {
  return byAxis((axis) => frame[axis][0] + shares[axis] * (frame[axis][1] - frame[axis][0]));
}

export function sharesOf(frame: Frame, point: Point): Point {
  return byAxis((axis) => (point[axis] - frame[axis][0]) / (frame[axis][1] - frame[axis][0]));
}

export function contains(frame: Frame, point: Point): boolean {
  return sharesOf(frame, point).every((share) => share >= 0 && share <= 1);
}

/** The nearest point of the frame that has few digits: about a thousand places on each axis. */
export function snap(frame: Frame, point: Point): Point {
  return byAxis((axis) => {
    const [low, high] = frame[axis];
    const step = 10 ** Math.floor(Math.log10((high - low) / 200));
    return Number((step * Math.round(Math.min(high, Math.max(low, point[axis])) / step)).toPrecision(14));
  });
}

/** Cells count row by row from the bottom left. */
export function centreOfCell(frame: Frame, { columns, rows }: Grid, cell: number): Point {
  return pointIn(frame, [((cell % columns) + 0.5) / columns, (Math.floor(cell / columns) + 0.5) / rows]);
}

export function cellAt(frame: Frame, { columns, rows }: Grid, point: Point): number {
  const [across, up] = sharesOf(frame, point);
  const place = (share: number, count: number): number =>
    Math.max(0, Math.min(count - 1, Math.floor(share * count)));
  return place(up, rows) * columns + place(across, columns);
}

/** A row of two variables for each cell. */
export function startsOf(frame: Frame, grid: Grid): Float64Array {
  const cells = Array.from({ length: grid.columns * grid.rows }, (_, cell) => cell);
  return Float64Array.from(cells.flatMap((cell) => centreOfCell(frame, grid, cell)));
}

/** `factor` times as wide and as high, about `centre`. */
export function scaleFrame(frame: Frame, factor: number, centre: Point = pointIn(frame, [0.5, 0.5])): Frame {
  return byAxis((axis) => {
    const half = (factor * (frame[axis][1] - frame[axis][0])) / 2;
    return [centre[axis] - half, centre[axis] + half] as const;
  });
}

function hullOf(points: readonly Point[]): Frame {
  return byAxis((axis) => {
    const values = points.map((point) => point[axis]).filter(Number.isFinite);
    return values.length > 0 ? ([Math.min(...values), Math.max(...values)] as const) : ([0, 0] as const);
  });
}

/** A frame of the same shape as `frame` that just holds `points`. */
export function closeUp(frame: Frame, points: readonly Point[]): Frame {
  const hull = hullOf(points);
  const shares = byAxis((axis) => (hull[axis][1] - hull[axis][0]) / (frame[axis][1] - frame[axis][0]));
  return scaleFrame(frame, Math.max(CLOSEST, 1.4 * Math.max(...shares)), pointIn(hull, [0.5, 0.5]));
}

/** A frame for a model that names none: it holds `points` with room to spare, and the bounds that are near. */
export function frameAround(points: readonly Point[], bounds: Frame): Frame {
  const hull = hullOf(points);
  const spans = byAxis((axis) => hull[axis][1] - hull[axis][0]);
  const sizes = byAxis((axis) => Math.max(...hull[axis].map(Math.abs)));
  const [longest, largest] = [Math.max(...spans), Math.max(...sizes)];
  const hasMoved = longest > 1e-6 * Math.max(largest, 1e-3);
  const common = hasMoved ? Math.max(longest, Math.min(largest, 3 * longest)) : Math.max(largest, 1);
  return byAxis((axis) => {
    const [[low, high], [lower, upper]] = [hull[axis], bounds[axis]];
    // A variable that is far smaller than the other, and not just zero, has units of its own.
    const hasOwnUnits = sizes[axis] < 0.05 * common && sizes[axis] > 1e-7 * Math.min(common, 1);
    const reach = hasOwnUnits ? Math.max(spans[axis], sizes[axis]) : common;
    const from = low - lower <= BOUND_REACH * reach ? Math.min(low, lower) : low - reach;
    const to = upper - high <= BOUND_REACH * reach ? Math.max(high, upper) : high + reach;
    const margin = 0.06 * (to - from || reach);
    return [from - margin, to + margin] as const;
  });
}

/** The part of a segment that lies in the frame (Liang and Barsky). Iterates can be 1e20 away. */
export function clipSegment(frame: Frame, from: Point, to: Point): readonly [Point, Point] | undefined {
  if (![...from, ...to].every(Number.isFinite)) return undefined;
  // Measured from the end that is inside, so that no digits are lost.
  if (!contains(frame, from) && contains(frame, to)) {
    const [inner, edge] = clipSegment(frame, to, from)!;
    return [edge, inner];
  }
  let [first, last] = [0, 1];
  for (const axis of [0, 1]) {
    const length = to[axis] - from[axis];
    const [low, high] = frame[axis].map((edge) => edge - from[axis]);
    if (length === 0 && (low > 0 || high < 0)) return undefined;
    if (length === 0) continue;
    first = Math.max(first, Math.min(low / length, high / length));
    last = Math.min(last, Math.max(low / length, high / length));
  }
  const along = (share: number): Point => byAxis((axis) => from[axis] + share * (to[axis] - from[axis]));
  return first <= last ? [along(first), along(last)] : undefined;
}
