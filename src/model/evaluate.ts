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
const ADD = 0;
const SUB = 1;
const MUL = 2;
const DIV = 3;
const SQUARE = 4;
const EQUAL = 5;
const SELECT = 6;
const OTHER = 7;
const CODES: Partial<Record<Expr["op"], number>> = {
  add: ADD,
  sum: ADD,
  sub: SUB,
  mul: MUL,
  div: DIV,
  equal: EQUAL,
  select: SELECT,
};
/** A step's code, the place of its value, and those of three arguments. */
const STEP_WORDS = 5;

/** Prepares `roots` for repeated evaluation in f64 on the host. A call returns `into`, or else a new array. */
export function createEvaluator(roots: readonly Expr[]): Evaluator {
  // Most of a script's values are plain variables or parameters, and most bounds and starts are constants.
  const isComputed = ({ args }: Expr): boolean => args.length > 0;
  const nodes = postOrder(roots.filter(isComputed));
  const places = new Map<Expr, number>();
  const [values, template] = [new Float64Array(nodes.length), new Float64Array(roots.length)];
  nodes.forEach((node, place) => {
    places.set(node, place);
    values[place] = node.value;
  });
  roots.forEach((root, i) => (template[i] = root.value));
  const leaves = (op: Expr["op"], among: readonly Expr[]): Int32Array =>
    pairsOf(among, (node) => (node.op === op ? node.value : undefined));
  const [variablesIn, parametersIn] = [leaves("variable", nodes), leaves("parameter", nodes)];
  const [variablesOut, parametersOut] = [leaves("variable", roots), leaves("parameter", roots)];
  const computed = pairsOf(roots, (root) => (isComputed(root) ? places.get(root) : undefined));

  const words: number[] = [];
  const others: Other[] = [];
  nodes.forEach((node, place) => {
    if (!isComputed(node) || node.op === "table") return;
    const args = node.args.map((arg) => places.get(arg)!);
    const code = isSquare(node) ? SQUARE : (CODES[node.op] ?? OTHER);
    const third = code === OTHER ? others.push(otherOf(node, places, values)) - 1 : (args[2] ?? 0);
    words.push(code, place, args[0], args[1] ?? 0, third);
    if (node.op === "sum") for (const term of args.slice(2)) words.push(ADD, place, place, term, 0);
  });
  const steps = new Int32Array(words);

  return (variables, parameters, into = new Float64Array(template.length)) => {
    copy(variablesIn, variables, values);
    copy(parametersIn, parameters, values);
    run(steps, others, values);
    into.set(template);
    copy(variablesOut, variables, into);
    copy(parametersOut, parameters, into);
    copy(computed, values, into);
    return into;
  };
}

type Other = (a: number, b: number) => number;

function otherOf({ op, args }: Expr, places: ReadonlyMap<Expr, number>, values: Float64Array): Other {
  if (op !== "lookup") return args.length === 1 ? UNARY[op as UnaryOperation] : BINARY[op as BinaryOperation];
  return (_, index) => values[places.get(entryAt(args[0].args, index))!];
}

/** The place of each node that has a source, followed by that source. */
function pairsOf(nodes: readonly Expr[], sourceOf: (node: Expr) => number | undefined): Int32Array {
  const pairs: number[] = [];
  nodes.forEach((node, place) => {
    const source = sourceOf(node);
    if (source !== undefined) pairs.push(place, source);
  });
  return new Int32Array(pairs);
}

function copy(pairs: Int32Array, from: ArrayLike<number>, into: Float64Array): void {
  for (let at = 0; at < pairs.length; at += 2) into[pairs[at]] = from[pairs[at + 1]];
}

function run(steps: Int32Array, others: readonly Other[], values: Float64Array): void {
  for (let at = 0; at < steps.length; at += STEP_WORDS) {
    const place = steps[at + 1];
    const a = values[steps[at + 2]];
    const b = values[steps[at + 3]];
    switch (steps[at]) {
      case ADD:
        values[place] = a + b;
        break;
      case SUB:
        values[place] = a - b;
        break;
      case MUL:
        values[place] = a * b;
        break;
      case DIV:
        values[place] = a / b;
        break;
      case SQUARE:
        values[place] = a * a;
        break;
      case EQUAL:
        values[place] = a === b ? 1 : 0;
        break;
      case SELECT:
        values[place] = a !== 0 ? b : values[steps[at + 4]];
        break;
      default:
        values[place] = others[steps[at + 4]](a, b);
    }
  }
}
