/** Interval arithmetic: bounds on an expression over a whole box of points. */
import type { Expr } from "../model/expression.ts";
import { UNARY } from "../model/operations.ts";

export type Interval = readonly [low: number, high: number];

const ANY: Interval = [-Infinity, Infinity];

/** An end that cannot be worked out, as ∞ − ∞ or log(−1), is no bound. */
function between(low: number, high: number): Interval {
  return [Number.isNaN(low) ? -Infinity : low, Number.isNaN(high) ? Infinity : high];
}

function magnitude([low, high]: Interval): Interval {
  return [Math.max(0, low, -high), Math.max(-low, high)];
}

function product(a: Interval, b: Interval): Interval {
  const corners = a.flatMap((left) => b.map((right) => (left === 0 || right === 0 ? 0 : left * right)));
  return between(Math.min(...corners), Math.max(...corners));
}

function reciprocal([low, high]: Interval): Interval {
  if (low >= 0) return [1 / Math.abs(high), 1 / Math.abs(low)];
  return high < 0 ? [1 / high, 1 / low] : ANY;
}

function power(base: Interval, exponent: number): Interval {
  if (exponent < 0) return reciprocal(power(base, -exponent));
  const isOdd = exponent % 2 === 1;
  const [low, high] = exponent % 2 === 0 ? magnitude(base) : base;
  return between((isOdd ? low : Math.max(0, low)) ** exponent, high ** exponent);
}

function sine([low, high]: Interval): Interval {
  const passes = (angle: number): boolean =>
    Math.floor((high - angle) / (2 * Math.PI)) >= Math.ceil((low - angle) / (2 * Math.PI));
  const ends = [Math.sin(low), Math.sin(high)];
  return [passes(-Math.PI / 2) ? -1 : Math.min(...ends), passes(Math.PI / 2) ? 1 : Math.max(...ends)];
}

/** Holds every value that `node` has while its arguments are within `args`. */
export function enclose(node: Expr, args: readonly Interval[]): Interval {
  const { op } = node;
  const [a, b] = args;
  switch (op) {
    case "add":
    case "sum":
      return args.reduce((total, term) => between(total[0] + term[0], total[1] + term[1]));
    case "sub":
      return between(a[0] - b[1], a[1] - b[0]);
    case "neg":
      return [-a[1], -a[0]];
    case "mul":
      return node.args[0] === node.args[1] ? power(a, 2) : product(a, b);
    case "div":
      return product(a, reciprocal(b));
    case "pow":
      return node.args[1].hasVariables ? ANY : power(a, b[0]);
    case "sqrt":
      return power(a, 0.5);
    case "abs":
      return magnitude(a);
    case "cosh":
      return [Math.cosh(magnitude(a)[0]), Math.cosh(magnitude(a)[1])];
    case "sin":
      return sine(a);
    case "cos":
      return sine([a[0] + Math.PI / 2, a[1] + Math.PI / 2]);
    case "min":
    case "max":
      return [Math[op](a[0], b[0]), Math[op](a[1], b[1])];
    case "exp":
    case "log":
    case "log10":
    case "atan":
    case "sinh":
    case "tanh":
      return between(UNARY[op](a[0]), UNARY[op](a[1]));
    default:
      return ANY;
  }
}
