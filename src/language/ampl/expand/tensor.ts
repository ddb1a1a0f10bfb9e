/** Vectors and matrices. They last only while a model is expanded: the graph holds their entries. */
import { InputError, type Span } from "../../../model/source.ts";
import { enforceLimit } from "../../limits.ts";
import type { Numeric } from "./arithmetic.ts";
import type { Context } from "./context.ts";

export type Vector = readonly Numeric[];
/** By rows. Neither it nor a vector is ever empty. */
export type Matrix = readonly Vector[];
export type Tensor = Numeric | readonly Tensor[];
/** Whatever an expression can stand for. */
export type Operand = Tensor | string;

/** What it costs to compute or copy one entry, in steps of expansion. */
const STEPS_PER_ENTRY = 3;

export function isArray(value: Operand): value is readonly Tensor[] {
  return Array.isArray(value);
}

/** No length for a number, one for a vector, and two for a matrix. */
export function shapeOf(value: Operand): number[] {
  return isArray(value) ? [value.length, ...shapeOf(value[0])] : [];
}

export function entriesOf(value: Tensor): Vector {
  return isArray(value) ? (value as Matrix).flat() : [value];
}

export function describeShape(shape: readonly number[]): string {
  return ["a number", `a vector of ${shape[0]}`, `a ${shape[0]}×${shape[1]} matrix`][shape.length];
}

export function refuseShapes(reason: string, values: readonly Tensor[], span: Span): never {
  const found = values.map((value) => describeShape(shapeOf(value))).join(" and ");
  throw new InputError(`${reason}, but ${values.length > 1 ? "these are" : "this is"} ${found}`, span);
}

/** Accounts for a vector or matrix that is about to be made. */
export function reserve(shape: readonly number[], context: Context, span: Span): void {
  const entries = shape.reduce((a, b) => a * b, 1);
  if (entries === 0) throw new InputError("this has no entries", span);
  enforceLimit("entries", entries, span);
  context.spend(STEPS_PER_ENTRY * entries, span);
}

/** Equal for equal values. */
export function fingerprint(value: Operand): string {
  if (isArray(value)) return `[${value.map(fingerprint).join()}]`;
  return typeof value === "object"
    ? `#${value.id}`
    : typeof value === "string"
      ? JSON.stringify(value)
      : `${value}`;
}

/** Combines values of one shape entry by entry. A number among them stands for every entry. */
export function zip(
  values: readonly Tensor[],
  context: Context,
  span: Span,
  combine: (entries: Vector) => Numeric,
): Tensor {
  const arrays = values.filter(isArray);
  if (arrays.length > 0) {
    const shape = shapeOf(arrays[0]);
    const odd = arrays.find((array) => `${shapeOf(array)}` !== `${shape}`);
    if (odd) refuseShapes("the sizes must agree here", [arrays[0], odd], span);
    reserve(shape, context, span);
    context.spend(entriesOf(arrays[0]).length * values.length, span);
  }
  const descend = (parts: readonly Tensor[]): Tensor =>
    parts.find(isArray)?.map((_, i) => descend(parts.map((part) => (isArray(part) ? part[i] : part)))) ??
    combine(parts as Vector);
  context.math.at(span);
  return descend(values);
}

export function transpose(matrix: Matrix): Matrix {
  return matrix[0].map((_, j) => matrix.map((row) => row[j]));
}

export function dot(a: Vector, b: Vector, context: Context, span: Span): Numeric {
  context.spend(STEPS_PER_ENTRY * a.length, span);
  const math = context.math.at(span);
  return math.sum(a.map((x, i) => (x === b[i] ? math.binary("pow", x, 2) : math.mul(x, b[i]))));
}

/** One of the two is a matrix, and the other a matrix or a vector. */
export function matrixProduct(a: Tensor, b: Tensor, context: Context, span: Span): Tensor {
  const [left, right] = [shapeOf(a), shapeOf(b)];
  if (left.at(-1) !== right[0])
    refuseShapes("a product needs as many columns on the left as rows on the right", [a, b], span);
  reserve([...left.slice(0, -1), ...right.slice(1)], context, span);
  const columns = right.length === 2 ? transpose(b as Matrix) : undefined;
  const times = (row: Vector): Tensor =>
    columns?.map((column) => dot(row, column, context, span)) ?? dot(row, b as Vector, context, span);
  return left.length === 2 ? (a as Matrix).map(times) : times(a as Vector);
}

/** `dot`, `cross`, `norm` and `transpose`. */
export function callHelper(name: string, args: readonly Tensor[], context: Context, span: Span): Tensor {
  const math = context.math.at(span);
  const shapes = args.map(shapeOf);
  if (name === "transpose") {
    if (shapes[0].length !== 2) refuseShapes("transpose takes a matrix", args, span);
    reserve(shapes[0], context, span);
    return transpose(args[0] as Matrix);
  }
  const [a, b = a] = args as Matrix;
  const length = name === "cross" ? 3 : shapes[0][0];
  if (shapes.some((shape) => shape.length !== 1 || shape[0] !== length)) {
    const wanted = { norm: "a vector", cross: "two vectors of 3" }[name] ?? "two vectors of one length";
    refuseShapes(`${name} takes ${wanted}`, args, span);
  }
  if (name === "cross") {
    const minor = (i: number, j: number): Numeric => math.sub(math.mul(a[i], b[j]), math.mul(a[j], b[i]));
    return [minor(1, 2), minor(2, 0), minor(0, 1)];
  }
  const product = dot(a, b, context, span);
  if (name === "dot") return product;
  const norm = math.unary("sqrt", product);
  if (typeof norm === "object") context.norms.add(norm);
  return norm;
}
