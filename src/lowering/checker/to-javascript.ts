// The third lowering, for tests and benchmarks: JavaScript in which a lane is a generator that yields at
// each collective. Its memory accesses and its costs go through the `Workgroup` named `group`.
import {
  COLLECTIVES,
  ELEMENTARY,
  type Block,
  type Expression,
  type Place,
  type Routine,
  type Statement,
  type Type,
} from "../ir.ts";
import { PAIR_EPSILON } from "../pairs.ts";
import { costOf, partsOf } from "./cost.ts";
import type { Prices } from "./prices.ts";

const isCollective = (name: string): boolean => (COLLECTIVES as readonly string[]).includes(name);

/** The body of a function of `group` and `header`, which returns the routines by name. */
export function routinesToJavaScript(routines: readonly Routine[], prices: Prices): string {
  const known = new Map(routines.map((routine) => [routine.name, routine]));
  const meets = new Map<string, boolean>();
  const mayMeet = (node: unknown): boolean => {
    if (typeof node !== "object" || node === null) return false;
    const { kind, name } = node as { kind?: string; name: string };
    if (kind === "call" && known.has(name) && !meets.has(name))
      meets.set(name, mayMeet(known.get(name)!.body));
    return (kind === "call" && (isCollective(name) || meets.get(name))) || Object.values(node).some(mayMeet);
  };
  const functions = routines.map((routine) => new RoutineWriter(routine, known, mayMeet, prices).write());
  const entries = routines.map(({ name }) => `${name}: _${name}`);
  return [...functions, `return { ${entries.join(", ")} };`].join("\n");
}

function wrapped(type: Type, value: string): string {
  if (type === "bool") return `Boolean(${value})`;
  return type === "u32" ? `((${value}) >>> 0)` : type === "i32" ? `((${value}) | 0)` : `(${value})`;
}

/** Applies a formula to both halves of `real2` arguments. */
function halves(args: readonly string[], formula: (...parts: string[]) => string): string {
  const names = args.map((_, i) => `two${i}`);
  const half = (index: number): string => formula(...names.map((name) => `${name}[${index}]`));
  return `((${names}) => [${half(0)}, ${half(1)}])(${args})`;
}

const BUILTIN_FORMULAS: Readonly<Record<string, (...args: string[]) => string>> = {
  abs: (a) => `Math.abs(${a})`,
  sqrt: (a) => `Math.sqrt(${a})`,
  floor: (a) => `Math.floor(${a})`,
  min: (a, b) => `((a, b) => (b < a ? b : a))(${a}, ${b})`,
  max: (a, b) => `((a, b) => (a < b ? b : a))(${a}, ${b})`,
  fma: (a, b, c) => `(${a} * ${b} + ${c})`,
  addProduct: (a, b, c) => `(${a} * ${b} + ${c})`,
  settled: (a) => a,
  timesPower: (a, b) => `(${a} * ${b})`,
  select: (a, b, c) => `((a, b, c) => (c ? b : a))(${a}, ${b}, ${c})`,
  isFinite: (a) => `Number.isFinite(${a})`,
  exponent: (a) => `Math.max(-1023, Math.floor(Math.log2(Math.abs(${a}))))`,
  powerOfTwo: (a) => `(2 ** ${a})`,
  notANumber: () => "NaN",
  real: (a) => `(${a} | 0)`,
  real2: (a, b) => (b ? `[${a}, ${b}]` : `Array(2).fill(${a})`),
  swapped: (a) => `${a}.toReversed()`,
  first: (a) => `${a}[0]`,
  second: (a) => `${a}[1]`,
  u32: (a) => wrapped("u32", a),
  i32: (a) => wrapped("i32", a),
  drawTicket: (a) => `group.counters[${a}]++`,
  readCounter: (a) => `group.counters[${a}]`,
};

/** Routines get the prefix _ and locals the prefix $, so that no name is one of JavaScript's. */
class RoutineWriter {
  private meetings = 0;

  constructor(
    private readonly routine: Routine,
    private readonly known: ReadonlyMap<string, Routine>,
    private readonly mayMeet: (node: unknown) => boolean,
    private readonly prices: Prices,
  ) {}

  write(): string {
    const { name, parameters, body } = this.routine;
    const list = parameters.map((parameter) => `$${parameter.name}`);
    return `function${this.mayMeet(body) ? "*" : ""} _${name}(${list}) ${this.block(body)}`;
  }

  private block(statements: Block): string {
    return `{\n${statements.map((node) => `${this.statement(node)};\n`).join("")}}`;
  }

  private statement(node: Statement): string {
    switch (node.kind) {
      case "declare":
      case "assign":
        return `${node.kind === "declare" ? "let " : ""}$${node.name} = ${this.counted(node.value)}`;
      case "store":
        return `${this.access("store", node.value.type, node.place, this.counted(node.place.index))}, ${this.counted(node.value)})`;
      case "if":
        return `if (${this.counted(node.condition)}) ${this.block(node.then)} else ${this.block(node.otherwise)}`;
      case "for": {
        const [init, next] = [node.init, node.next].map((part) => (part ? this.statement(part) : ""));
        return `for (${init}; ${this.counted(node.condition)}; ${next}) ${this.block(node.body)}`;
      }
      case "return":
        return `return ${node.value ? this.counted(node.value) : ""}`;
      case "evaluate":
        return this.counted(node.value);
      default:
        return node.kind;
    }
  }

  private counted(node: Expression): string {
    const { operations, instructions } = costOf(node, this.prices);
    const value = this.expression(node);
    return instructions > 0 ? `(group.spend(${operations}, ${instructions}), ${value})` : value;
  }

  /** A call that still lacks its closing bracket. */
  private access(verb: "load" | "store", type: Type, { space, array }: Place, index: string): string {
    const offset = array ? `"${array}", header.${array}` : "undefined, 0";
    return `group.${verb}("${this.routine.name}", "${type}", "${space}", ${offset}, ${index}`;
  }

  private expression(node: Expression): string {
    switch (node.kind) {
      case "literal":
        return node.type === "bool" ? String(node.value !== 0) : `(${node.value})`;
      case "local":
        return `$${node.name}`;
      case "given":
        if (node.name === "EPSILON") return String(PAIR_EPSILON);
        if (node.name === "LANES") return "group.lanes";
        return `${node.name === "lane" || node.name === "slot" ? "group" : "header"}.${node.name}`;
      case "load":
        return `${this.access("load", node.type, node.place, this.expression(node.place.index))})`;
      case "unary": {
        const formula = (a: string): string => wrapped(node.type, `${node.operator}${a}`);
        const operand = this.expression(node.operand);
        return node.type === "real2" ? halves([operand], formula) : formula(operand);
      }
      case "binary":
        return this.binary(node);
      case "call":
        return this.call(node);
    }
  }

  private binary(node: Extract<Expression, { kind: "binary" }>): string {
    const { operator, type } = node;
    const isLazy = partsOf(node).length === 1;
    const sides = [
      this.expression(node.left),
      isLazy ? this.counted(node.right) : this.expression(node.right),
    ];
    const formula = (a: string, b: string): string => {
      if (operator === "*" && !type.startsWith("real")) return wrapped(type, `Math.imul(${a}, ${b})`);
      return wrapped(type, `${a} ${operator === ">>" && type === "u32" ? ">>>" : operator} ${b}`);
    };
    return type === "real2" ? halves(sides, formula) : formula(sides[0], sides[1]);
  }

  private call({ name, type, args }: Extract<Expression, { kind: "call" }>): string {
    const list = args.map((arg) => this.expression(arg));
    if (isCollective(name)) {
      // Only lane 0's answer counts, so what the others read for theirs cannot matter.
      const isVote = name === "agree" && !this.mayMeet(args);
      const share = isVote ? `(group.beginVote(), ${list[0]})` : list[0];
      return `(yield { name: "${name}", site: "${this.routine.name} (${++this.meetings})", share: ${share} })`;
    }
    const isElementary = (ELEMENTARY as readonly string[]).includes(name);
    const callee = this.known.get(isElementary ? `real${name[0].toUpperCase()}${name.slice(1)}` : name);
    if (callee) return `(${this.mayMeet(callee.body) ? "yield* " : ""}_${callee.name}(${list}))`;
    if (isElementary) return `Math.${name}(${list})`;
    const formula = BUILTIN_FORMULAS[name];
    if (!formula) throw new Error(`the checker does not know the built-in ${name}`);
    return type === "real2" && !["real2", "select", "swapped"].includes(name)
      ? halves(list, formula)
      : formula(...list);
  }
}
