import { isNegative, logistic, signpow } from "../../../model/composites.ts";
import { isUnary } from "../../../model/operations.ts";
import { InputError, noteCall, type Span } from "../../../model/source.ts";
import { RANDOM_FUNCTIONS, VECTOR_FUNCTIONS } from "../builtins.ts";
import { isNumeral, numberValue } from "../parser/lexer.ts";
import { formatMember } from "../tuple.ts";
import type { Arithmetic, Numeric, Value } from "./arithmetic.ts";
import type { Scope } from "./context.ts";
import { evaluateList, toMember, toNumeric, toTensor, toValue, type NodeOf } from "./evaluate.ts";
import { drawRandom } from "./random.ts";
import { evaluateSpline } from "./spline.ts";
import { callHelper, entriesOf, isArray, zip, type Operand, type Tensor } from "./tensor.ts";

/** A double has no more significant digits than this. */
const MOST_DIGITS = 17;

const OF_STRINGS = /^(length|substr|num0?|i?char)$/;

/** A function of numbers works on vectors entry by entry. */
export function evaluateCall({ name, args: list, span }: NodeOf<"call">, scope: Scope): Operand {
  const { context } = scope;
  const args = evaluateList(list, scope);
  noteCall(span, name);
  const tensors = (): Tensor[] => args.map((arg) => toTensor(arg, span));
  if (name === "spline") return evaluateSpline(tensors(), context, span);
  if (VECTOR_FUNCTIONS.has(name)) return callHelper(name, tensors(), context, span);
  if (!args.some(isArray) || OF_STRINGS.test(name)) {
    return callFunction(
      name,
      args.map((arg) => toValue(arg, span)),
      scope,
      span,
    );
  }
  const isOverEntries = (name === "min" || name === "max") && list.length === 1 && !list[0].indexing;
  if (isOverEntries) return callFunction(name, entriesOf(tensors()[0]), scope, span);
  return zip(tensors(), context, span, (entries) => callFunction(name, entries, scope, span) as Numeric);
}

function callFunction(name: string, args: readonly Value[], scope: Scope, span: Span): Value {
  const math = scope.context.math.at(span);
  const numeric = (index: number): Numeric => toNumeric(args[index] ?? 0, span);
  if (isUnary(name)) return math.unary(name, numeric(0));
  const numerics = (): Numeric[] => args.map((_, index) => numeric(index));
  if (RANDOM_FUNCTIONS.has(name)) return drawRandom(name, numerics(), scope, span);

  const whole = (index: number): number => Math.trunc(scope.context.live.settle(numeric(index), span));
  const text = (): string => String(toMember(args[0], scope, span));
  switch (name) {
    case "atan2":
      return math.binary(name, numeric(0), numeric(1));
    case "logistic":
    case "signpow": {
      const [x, y] = [numeric(0), numeric(1)];
      if (name === "signpow" && typeof x === "number")
        return math.mul(x < 0 ? -1 : 1, math.binary("pow", Math.abs(x), y));
      const { graph } = math;
      const isSmooth = name === "logistic" || (typeof y === "number" && y >= 1);
      if (isSmooth) scope.context.seams.add(isNegative(graph, math.toExpr(x)));
      const result = (name === "logistic" ? logistic : signpow)(graph, math.toExpr(x), math.toExpr(y));
      return result.op === "constant" ? result.value : result;
    }
    case "min":
    case "max":
      if (args.length === 0) return name === "min" ? Infinity : -Infinity;
      return numerics().reduce((a, b) => math.binary(name, a, b));
    case "round":
    case "trunc":
      return toPlaces(math, name, numeric(0), whole(1));
    case "precision":
      return toDigits(math, numeric(0), Math.min(MOST_DIGITS, Math.max(1, whole(1))));
    case "length":
      return text().length;
    case "substr": {
      const start = whole(1) - 1;
      return text().substring(start, args.length > 2 ? start + Math.max(0, whole(2)) : undefined);
    }
    case "char":
      return String.fromCharCode(whole(0));
    case "ichar":
      return text().codePointAt(0) ?? 0;
    case "num0":
      return parseFloat(text()) || 0;
    default:
      if (isNumeral(text().trim())) return numberValue(text().trim());
      throw new InputError(`${formatMember(text())} is not a number`, span);
  }
}

function toPlaces(math: Arithmetic, name: "round" | "trunc", value: Numeric, places: Numeric): Numeric {
  if (name === "round" && typeof value === "number" && typeof places === "number" && places >= 0) {
    return Number(value.toFixed(Math.min(places, 100)));
  }
  if (typeof value === "number" && typeof places === "number" && places > 0 && Math.abs(value) < 1e15) {
    // The decimal digits count: trunc(0.29, 2) is 0.29, though 0.29 * 100 is below 29.
    const [digits, exponent] = value.toExponential().split("e");
    const shifted = Number(`${digits}e${Number(exponent) + Math.min(places, 100)}`);
    return Math.abs(shifted) < 1e21 ? Number(`${Math.trunc(shifted)}e-${Math.min(places, 100)}`) : value;
  }
  const toWhole = (scaled: Numeric): Numeric =>
    name === "round" ? math.round(scaled) : math.truncate(scaled);
  const scale = math.binary("pow", 10, math.unary("abs", places));
  if (typeof places === "number" && places < 0) return math.mul(toWhole(math.div(value, scale)), scale);
  const factor = math.binary("pow", 10, places);
  return math.div(toWhole(math.mul(value, factor)), factor);
}

function toDigits(math: Arithmetic, value: Numeric, digits: number): Numeric {
  if (typeof value === "number") return Number(value.toPrecision(digits));
  const exponent = math.unary("floor", math.unary("log10", math.unary("abs", value)));
  return math.select(value, toPlaces(math, "round", value, math.sub(digits - 1, exponent)), 0);
}
