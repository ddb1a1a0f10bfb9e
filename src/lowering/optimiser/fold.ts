// Arithmetic at build time. An integer is kept as `base + offset`, so that offsets end up inside addresses.
import { binary, builtin, literal, type Expression, type Type } from "../ir.ts";

export interface Linear {
  readonly base?: Expression;
  readonly offset: number;
}

export function toLinear(value: Expression): Linear {
  if (value.kind === "literal") return { offset: value.value };
  if (value.kind === "binary" && value.right.kind === "literal" && "+-".includes(value.operator))
    return { base: value.left, offset: value.operator === "+" ? value.right.value : -value.right.value };
  return { base: value, offset: 0 };
}

function integer(type: Type, value: number): Expression {
  return literal(type, type === "u32" ? value >>> 0 : value | 0);
}

function fromLinear(type: Type, { base, offset }: Linear): Expression {
  if (!base) return integer(type, offset);
  return offset === 0 ? base : binary(offset > 0 ? "+" : "-", base, literal(type, Math.abs(offset)));
}

export function keyOf(value: Expression | undefined): string {
  return JSON.stringify(value ?? null, (_, part: unknown) => (Object.is(part, -0) ? "-0" : part));
}

const ON_INTEGERS: Readonly<Record<string, (a: number, b: number) => number | boolean>> = {
  "/": (a, b) => Math.trunc(a / b),
  "%": (a, b) => a % b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => Math.floor(a / 2 ** b),
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
};

/** Gives a name to an operation that has to be done at run time. */
export type Compute = (operation: Expression) => Expression;

export function foldBinary(
  operator: string,
  left: Expression,
  right: Expression,
  compute: Compute,
): Expression {
  const plain = binary(operator, left, right);
  const { type } = plain;
  if (operator === "*" && right.kind === "literal" && right.value === 1) return left;
  if (left.type.startsWith("real")) return compute(plain);
  const [a, b] = [toLinear(left), toLinear(right)];
  if (operator === "+" || operator === "-") {
    const offset = operator === "+" ? a.offset + b.offset : a.offset - b.offset;
    if (!b.base) return fromLinear(type, { base: a.base, offset });
    if (a.base) return fromLinear(type, { base: compute(binary(operator, a.base, b.base)), offset });
    return operator === "+" ? fromLinear(type, { base: b.base, offset }) : compute(plain);
  }
  if (operator === "*" && !(a.base && b.base)) {
    const [{ base, offset }, factor] = a.base ? [a, b.offset] : [b, a.offset];
    const scaled =
      base && factor !== 1 ? factor !== 0 && compute(binary("*", base, literal(type, factor))) : base;
    return fromLinear(type, { base: scaled || undefined, offset: offset * factor });
  }
  if (!a.base && !b.base) return integer(type, Number(ON_INTEGERS[operator](a.offset, b.offset)));
  // Each comparison is one of two, so that a test settles its opposite too.
  const not = (value: Expression): Expression => foldUnary("!", value, compute);
  if (operator === "!=") return not(foldBinary("==", left, right, compute));
  if (operator === ">=") return not(foldBinary("<", left, right, compute));
  if (operator === "<=") return not(foldBinary("<", right, left, compute));
  if (operator === ">") return foldBinary("<", right, left, compute);
  if (operator === "<" && right.type === "u32" && !b.base && b.offset === 0) return literal("bool", 0);
  return compute(plain);
}

export function foldUnary(operator: string, operand: Expression, compute: Compute): Expression {
  const { type } = operand;
  if (operand.kind === "literal")
    return literal(type, operator === "!" ? Number(!operand.value) : -operand.value);
  return compute({ kind: "unary", type, operator, operand });
}

export function foldBuiltin(name: string, args: readonly Expression[], compute: Compute): Expression {
  const [a, b, c] = args;
  if (name === "select" && c.kind === "literal") return c.value ? b : a;
  if (args.length > 0 && args.every(({ kind, type }) => kind === "literal" && type !== "real")) {
    const values = args.map((arg) => toLinear(arg).offset);
    if (name === "min" || name === "max") return literal(a.type, Math[name](...values));
    if (name === "u32" || name === "i32") return integer(name, values[0]);
  }
  return compute(builtin(name, ...args));
}
