import { entryAt, isSquare, postOrder, type Expr } from "./expression.ts";
import { BINARY, UNARY, type BinaryOperation, type UnaryOperation } from "./operations.ts";

export type Evaluator = (
  variables: ArrayLike<number>,
  parameters: ArrayLike<number>,
  into?: Float64Array,
) => Float64Array;

/** For expressions that hold none. An evaluator runs fastest if it only ever meets one kind of array. */
export const NO_VARIABLES = new Float64Array(0);

/** The commonest operations get a number, and with it a fast path. */
const VARIABLE = 0;
const PARAMETER = 1;
const ADD = 2;
const SUB = 3;
const MUL = 4;
const DIV = 5;
const SQUARE = 6;
const LOOKUP = 7;
const EQUAL = 8;
const SELECT = 9;
const OTHER = 10;
const CODES: Partial<Record<Expr["op"], number>> = {
  variable: VARIABLE,
  parameter: PARAMETER,
  add: ADD,
  sub: SUB,
  mul: MUL,
  div: DIV,
  lookup: LOOKUP,
  equal: EQUAL,
  select: SELECT,
};

/** Prepares `roots` for repeated evaluation in f64 on the host. A call returns `into`, or else a new array. */
export function createEvaluator(roots: readonly Expr[]): Evaluator {
  // A root that is a variable, as most of a script's are, is copied and needs no step.
  const copied = Int32Array.from(roots.keys()).filter((i) => roots[i].op === "variable");
  const originals = copied.map((i) => roots[i].value);
  const all = postOrder(roots.filter(({ op }) => op !== "variable"));
  const steps = all.filter(({ op }) => op !== "constant");
  const nodes = steps.concat(all.filter(({ op }) => op === "constant"));
  const position = new Map(nodes.map((node, index) => [node, index]));
  const values = Float64Array.from(nodes, (node) => node.value);
  const codes = Uint8Array.from(steps, (node) => (isSquare(node) ? SQUARE : (CODES[node.op] ?? OTHER)));
  const args = steps.map((node) => node.args.map((arg) => position.get(arg)!));
  const left = Int32Array.from(steps, (node, step) => args[step][0] ?? node.value);
  const right = Int32Array.from(args, (positions) => positions[1] ?? 0);
  // Most bounds and starts are constants, which a copy of `template` brings along.
  const template = Float64Array.from(roots, (root) => root.value);
  const varying = Int32Array.from(roots.keys()).filter(
    (i) => !["constant", "variable"].includes(roots[i].op),
  );
  const sources = varying.map((i) => position.get(roots[i])!);

  return (variables, parameters, into = new Float64Array(template.length)) => {
    for (let step = 0; step < codes.length; step++) {
      const a = left[step];
      const b = right[step];
      switch (codes[step]) {
        case VARIABLE:
          values[step] = variables[a];
          break;
        case PARAMETER:
          values[step] = parameters[a];
          break;
        case ADD:
          values[step] = values[a] + values[b];
          break;
        case SUB:
          values[step] = values[a] - values[b];
          break;
        case MUL:
          values[step] = values[a] * values[b];
          break;
        case DIV:
          values[step] = values[a] / values[b];
          break;
        case SQUARE:
          values[step] = values[a] * values[a];
          break;
        case LOOKUP:
          values[step] = values[entryAt(args[a], values[b])];
          break;
        case EQUAL:
          values[step] = values[a] === values[b] ? 1 : 0;
          break;
        case SELECT:
          values[step] = values[values[a] !== 0 ? b : args[step][2]];
          break;
        default:
          values[step] = apply(steps[step].op, args[step], values);
      }
    }
    into.set(template);
    for (let i = 0; i < varying.length; i++) into[varying[i]] = values[sources[i]];
    for (let i = 0; i < copied.length; i++) into[copied[i]] = variables[originals[i]];
    return into;
  };
}

function apply(op: Expr["op"], args: readonly number[], values: Float64Array): number {
  const a = values[args[0]];
  if (op === "table") return 0;
  if (op === "sum") {
    let total = a;
    for (let i = 1; i < args.length; i++) total += values[args[i]];
    return total;
  }
  return args.length === 1
    ? UNARY[op as UnaryOperation](a)
    : BINARY[op as BinaryOperation](a, values[args[1]]);
}
