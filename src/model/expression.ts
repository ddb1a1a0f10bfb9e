import { BINARY, UNARY, type BinaryOperation, type UnaryOperation } from "./operations.ts";
import type { Span } from "./source.ts";

/**
 * `sum` has any number of arguments; `select` has three: condition, value if nonzero, value if zero.
 * `table` lists entries that hold no variables, and its own value means nothing. `lookup` takes a table and an
 * index, gives the entry that `entryAt` names, and has no derivative.
 */
export type Operation =
  | "constant"
  | "variable"
  | "parameter"
  | "sum"
  | "select"
  | "table"
  | "lookup"
  | UnaryOperation
  | BinaryOperation;

/** A node of the expression graph. Within one graph, equal expressions are the same object. */
export interface Expr {
  /** Unique in its graph, and larger than the ids of its arguments. */
  readonly id: number;
  readonly op: Operation;
  readonly args: readonly Expr[];
  /** A constant's value, or the index of a variable or parameter. */
  readonly value: number;
  readonly hasVariables: boolean;
  /** Where the expression was first written. */
  readonly span?: Span;
}

const NO_ARGUMENTS: readonly Expr[] = [];

export function isConstant(expr: Expr, value: number): boolean {
  return expr.op === "constant" && expr.value === value;
}

export function isSquare({ op, args }: Expr): boolean {
  return op === "pow" && isConstant(args[1], 2);
}

/** The index is rounded down, counts from 0, and is kept within the table. */
export function entryAt<Entry>(entries: readonly Entry[], index: number): Entry {
  return entries[Math.min(Math.max(Math.floor(index) || 0, 0), entries.length - 1)];
}

/** Makes expressions, sharing equal ones and folding constants. */
export class Graph {
  private readonly nodes = new Map<string, Expr>();
  /** Recorded in the nodes made from now on. */
  span: Span | undefined;

  /** `firstId` lets this graph build on the nodes of another, whose ids are all smaller. */
  constructor(private readonly firstId: number = 0) {}

  get size(): number {
    return this.nodes.size;
  }

  constant(value: number): Expr {
    return this.node("constant", NO_ARGUMENTS, value === 0 ? 0 : value);
  }

  variable(index: number): Expr {
    return this.node("variable", NO_ARGUMENTS, index);
  }

  parameter(index: number): Expr {
    return this.node("parameter", NO_ARGUMENTS, index);
  }

  unary(op: UnaryOperation, a: Expr): Expr {
    if (a.op === "constant") return this.constant(UNARY[op](a.value));
    if (op === "neg" && a.op === "neg") return a.args[0];
    return this.node(op, [a]);
  }

  binary(op: BinaryOperation, a: Expr, b: Expr): Expr {
    if (a.op === "constant" && b.op === "constant") return this.constant(BINARY[op](a.value, b.value));
    return this.identity(op, a, b) ?? this.node(op, [a, b]);
  }

  add(a: Expr, b: Expr): Expr {
    return this.binary("add", a, b);
  }

  sub(a: Expr, b: Expr): Expr {
    return this.binary("sub", a, b);
  }

  mul(a: Expr, b: Expr): Expr {
    return this.binary("mul", a, b);
  }

  div(a: Expr, b: Expr): Expr {
    return this.binary("div", a, b);
  }

  neg(a: Expr): Expr {
    return this.unary("neg", a);
  }

  sum(terms: readonly Expr[]): Expr {
    const kept = terms.filter((term) => !isConstant(term, 0));
    if (kept.length <= 2 || kept.every((term) => term.op === "constant")) {
      return kept.reduce((total, term) => this.add(total, term), this.constant(0));
    }
    return this.node("sum", kept);
  }

  select(condition: Expr, ifTrue: Expr, ifFalse: Expr): Expr {
    if (condition.op === "constant") return condition.value !== 0 ? ifTrue : ifFalse;
    return ifTrue === ifFalse ? ifTrue : this.node("select", [condition, ifTrue, ifFalse]);
  }

  table(entries: readonly Expr[]): Expr {
    return this.node("table", entries);
  }

  lookup(table: Expr, index: Expr): Expr {
    if (table.op === "table" && index.op === "constant") return entryAt(table.args, index.value);
    return this.node("lookup", [table, index]);
  }

  /** The operation of `like`, which is no leaf, on other arguments. */
  rebuild(like: Expr, args: readonly Expr[]): Expr {
    if (like.op === "sum") return this.sum(args);
    if (like.op === "select") return this.select(args[0], args[1], args[2]);
    if (like.op === "table") return this.table(args);
    if (like.op === "lookup") return this.lookup(args[0], args[1]);
    if (args.length === 1) return this.unary(like.op as UnaryOperation, args[0]);
    return this.binary(like.op as BinaryOperation, args[0], args[1]);
  }

  private identity(op: BinaryOperation, a: Expr, b: Expr): Expr | undefined {
    switch (op) {
      case "add":
        return isConstant(a, 0) ? b : isConstant(b, 0) ? a : undefined;
      case "sub":
        return isConstant(b, 0) ? a : isConstant(a, 0) ? this.neg(b) : undefined;
      case "mul":
        if (isConstant(a, 0) || isConstant(b, 1)) return a;
        if (isConstant(b, 0) || isConstant(a, 1)) return b;
        return isConstant(a, -1) ? this.neg(b) : isConstant(b, -1) ? this.neg(a) : undefined;
      case "div":
        return isConstant(b, 1) || (isConstant(a, 0) && b.hasVariables) ? a : undefined;
      case "pow":
        return isConstant(b, 1) ? a : isConstant(b, 0) ? this.constant(1) : undefined;
      default:
        return undefined;
    }
  }

  private node(op: Operation, args: readonly Expr[], value: number = 0): Expr {
    let key = args.length === 0 ? `${op}:${value}` : op;
    for (const arg of args) key += `,${arg.id}`;
    let expr = this.nodes.get(key);
    if (!expr) {
      const hasVariables = op === "variable" || args.some((arg) => arg.hasVariables);
      expr = { id: this.firstId + this.nodes.size, op, args, value, hasVariables, span: this.span };
      this.nodes.set(key, expr);
    }
    return expr;
  }
}

/**
 * Every node under `roots` once, arguments first and from left to right. It does not recurse, as graphs
 * can be deeper than the stack. The arguments of a node that `isLeaf` accepts are left out.
 */
export function postOrder(roots: readonly Expr[], isLeaf?: (expr: Expr) => boolean): Expr[] {
  const order: Expr[] = [];
  const seen = new Set<Expr>();
  const path: Expr[] = [];
  const nextArgument: number[] = [];
  const enter = (expr: Expr): void => {
    if (seen.has(expr)) return;
    seen.add(expr);
    path.push(expr);
    nextArgument.push(isLeaf?.(expr) ? expr.args.length : 0);
  };
  for (const root of roots) {
    enter(root);
    while (path.length > 0) {
      const top = path.length - 1;
      if (nextArgument[top] < path[top].args.length) {
        enter(path[top].args[nextArgument[top]++]);
      } else {
        order.push(path[top]);
        path.pop();
        nextArgument.pop();
      }
    }
  }
  return order;
}
