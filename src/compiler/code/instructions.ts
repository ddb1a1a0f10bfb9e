import { postOrder, type Expr } from "../../model/expression.ts";
import type { Span } from "../../model/source.ts";

/** What the device can do. Every other function of the language is made of these. `operand` reads a cell by its number. */
export type Primitive =
  | ("input" | "constant" | "select" | "operand")
  | ("add" | "sub" | "mul" | "div" | "neg" | "abs" | "sqrt" | "floor" | "less" | "lessEqual" | "equal")
  | ("exp" | "expm1" | "log" | "log1p" | "pow" | "sin" | "cos" | "atan2");

export interface Instruction {
  readonly op: Primitive;
  /** Earlier instructions. */
  readonly args: readonly number[];
  /** A constant's value, or an input's position. */
  readonly value: number;
  readonly span?: Span;
}

/** Straight-line code, and the instruction that gives each output. */
export interface Listing {
  readonly instructions: readonly Instruction[];
  readonly outputs: readonly number[];
}

type Emit = (op: Primitive, ...args: number[]) => number;

/** Code for `roots`. Their variables are the first inputs, and their parameters follow. */
export function listInstructions(roots: readonly Expr[], variables: number): Listing {
  const instructions: Instruction[] = [];
  const known = new Map<string, number>();
  let span: Span | undefined;
  const add = (op: Primitive, args: number[], value: number): number => {
    const key = `${op} ${args} ${value}`;
    if (!known.has(key)) known.set(key, instructions.push({ op, args, value, span }) - 1);
    return known.get(key)!;
  };
  const emit: Emit = (op, ...args) => add(op, args, 0);
  const constant = (value: number): number => add("constant", [], value);

  const results = new Map<Expr, number>();
  for (const node of postOrder(roots)) {
    span = node.span;
    const args = node.args.map((arg) => results.get(arg)!);
    if (node.op === "constant") results.set(node, constant(node.value));
    else if (node.args.length > 0) results.set(node, expand(node, args, emit, constant));
    else results.set(node, add("input", [], node.op === "variable" ? node.value : variables + node.value));
  }
  return { instructions, outputs: roots.map((root) => results.get(root)!) };
}

/** The formulas avoid cancellation near zero, so they are good to a few roundings. */
function expand(
  node: Expr,
  args: readonly number[],
  emit: Emit,
  constant: (value: number) => number,
): number {
  const [a, b] = args;
  const one = (): number => constant(1);
  const half = (value: number): number => emit("mul", constant(0.5), value);
  const oddPart = (op: Primitive): number => half(emit("sub", emit(op, a), emit(op, emit("neg", a))));
  const withSign = (size: number): number =>
    emit("select", emit("less", a, constant(0)), emit("neg", size), size);
  const cosineOfArc = (): number => emit("sqrt", emit("mul", emit("sub", one(), a), emit("add", one(), a)));

  switch (node.op) {
    case "sum":
      return args.reduce((total, term) => emit("add", total, term));
    case "pow": {
      const power = node.args[1].op === "constant" ? node.args[1].value : NaN;
      if (power !== 2 && power !== 3 && power !== 4) return emit("pow", a, b);
      const square = emit("mul", a, a);
      return power === 2 ? square : emit("mul", square, power === 3 ? a : square);
    }
    case "min":
      return emit("select", emit("less", b, a), b, a);
    case "max":
      return emit("select", emit("less", a, b), b, a);
    case "lookup": {
      // A table is given by the number of a cell that holds its last index. Its entries follow that cell.
      const [index, last] = [emit("floor", b), emit("operand", a)];
      const capped = emit("select", emit("less", index, last), index, last);
      const within = emit("select", emit("less", constant(0), index), capped, constant(0));
      return emit("operand", emit("add", emit("add", a, one()), within));
    }
    case "ceil":
      return emit("neg", emit("floor", emit("neg", a)));
    case "log10":
      return emit("div", emit("log", a), constant(Math.LN10));
    case "tan":
      return emit("div", emit("sin", a), emit("cos", a));
    case "asin":
      return emit("atan2", a, cosineOfArc());
    case "acos":
      return emit("atan2", cosineOfArc(), a);
    case "atan":
      return emit("atan2", a, one());
    case "sinh":
      return oddPart("expm1");
    case "atanh":
      return oddPart("log1p");
    case "cosh":
      return half(emit("add", emit("exp", a), emit("exp", emit("neg", a))));
    case "tanh": {
      const t = emit("expm1", emit("mul", constant(-2), emit("abs", a)));
      return withSign(emit("div", t, emit("sub", constant(-2), t)));
    }
    case "asinh": {
      const square = emit("mul", a, a);
      const excess = emit("div", square, emit("add", one(), emit("sqrt", emit("add", one(), square))));
      return withSign(emit("log1p", emit("add", emit("abs", a), excess)));
    }
    case "acosh": {
      const t = emit("sub", a, one());
      return emit("log1p", emit("add", t, emit("mul", emit("sqrt", t), emit("sqrt", emit("add", a, one())))));
    }
    default:
      return emit(node.op as Primitive, ...args);
  }
}
