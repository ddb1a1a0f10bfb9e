import { postOrder, type Expr } from "../model/expression.ts";
import { callAt, type Diagnostic } from "../model/source.ts";
import type { Point } from "./point.ts";
import type { Tape } from "./tape.ts";
import { figure, functionOf, variablesIn, variableValues } from "./words.ts";

const LARGEST_F32 = 3.4e38;
const SYMBOLS: Partial<Record<Expr["op"], string>> = { add: "+", sub: "-", mul: "*", div: "/", pow: "^" };

interface Trouble {
  holds(node: Expr, tape: Tape): boolean;
  words(operation: string, place: string, call: string): string;
  readonly advice: string;
}

const MOVE = "Try another start, or bounds that keep the variables where it is defined.";
const RESCALE = "Try a start nearer to the answer, or rescale the model.";

/** In the order in which the solver meets them. */
const TROUBLES: readonly Trouble[] = [
  {
    holds: (node, tape) => Math.abs(tape.valueOf(node)) === Infinity && overflows(node, tape),
    words: (_, place, call) => `${call} overflows in ${place}`,
    advice: RESCALE,
  },
  {
    holds: (node, tape) => !Number.isFinite(tape.valueOf(node)),
    words: (_, place, call) => `${call} cannot be evaluated in ${place}`,
    advice: MOVE,
  },
  {
    holds: (node, tape) => !tape.isDifferentiable(node),
    words: (operation, place, call) => `The derivative of ${operation} in ${place} is undefined at ${call}`,
    advice: MOVE,
  },
  {
    holds: ({ op, args }, tape) =>
      op === "pow" &&
      args[0].hasVariables &&
      tape.valueOf(args[0]) === 0 &&
      tape.valueOf(args[1]) % 1 !== 0 &&
      tape.valueOf(args[1]) < 2,
    words: (operation, place, call) =>
      `The second derivative of ${operation} in ${place} is undefined at ${call}`,
    advice: MOVE,
  },
];

const BEYOND_GPU: Trouble = {
  holds: (node, tape) => Math.abs(tape.valueOf(node)) > LARGEST_F32,
  words: (_, place, call) => `${call} in ${place} is beyond a GPU's largest number, ${figure(LARGEST_F32)}`,
  advice: "Rescale the model, or solve it on the CPU.",
};

/** A derivative that is finite on its own can overflow in the chain rule, or in the second derivative. */
const TOO_STEEP: Omit<Trouble, "holds"> = {
  words: (operation, place, call) =>
    `A derivative could not be evaluated. The steepest operation is ${operation} in ${place}, at ${call}`,
  advice: "Try bounds that keep the variables away from there, or rescale the model.",
};

/** As the user wrote it. */
export function operationName(node: Expr, tape: Tape): string {
  const { op, args, span } = node;
  const power = op === "pow" && !args[1].hasVariables ? ` ^${figure(tape.valueOf(args[1]), 6)}` : "";
  const words: Partial<Record<Expr["op"], string>> = {
    pow: `the power${power}`,
    div: "the division",
    mul: "the product",
    less: "if",
    lessEqual: "if",
  };
  return callAt(span) ?? words[op] ?? op;
}

function overflows({ op, args }: Expr, tape: Tape): boolean {
  const regular = (arg: Expr): boolean => Number.isFinite(tape.valueOf(arg)) && tape.valueOf(arg) !== 0;
  return args.length > 0 && op !== "atanh" && args.every(regular);
}

/** Which operation of which function fails at the point, and on what values. An evaluation error always gets one. */
export function explainEvaluation({ subject, solution }: Point, onGpu: boolean): Diagnostic | undefined {
  const { model, tape, functions } = subject;
  tape.evaluate(solution.variables, subject.parameters);
  const nodes = liveNodes(functions, tape);
  const describe = (trouble: Omit<Trouble, "holds">, { node, owner }: (typeof nodes)[number]): Diagnostic => {
    const place = functionOf(model, owner);
    const call =
      node.op === "parameter"
        ? `Parameter ${model.parameters[node.value].name} = ${tape.valueOf(node)}`
        : describeCall(node, tape);
    const values = variableValues(model, variablesIn(node), solution.variables);
    const when = solution.iterations === 0 ? "at the start" : `in iteration ${solution.iterations}`;
    const advice =
      node.hasVariables || trouble === BEYOND_GPU ? trouble.advice : "Check the values of the parameters.";
    const words = trouble.words(operationName(node, tape), place.name, call);
    return {
      message: `${words}, ${when}${values && `, where ${values}`}. ${advice}`,
      span: node.args.length > 0 ? (node.span ?? place.span) : place.span,
    };
  };
  for (const trouble of onGpu ? [...TROUBLES, BEYOND_GPU] : TROUBLES) {
    const found = nodes.find(({ node }) => trouble.holds(node, tape));
    if (found) return describe(trouble, found);
  }
  const operations = nodes.filter(({ node }) => node.hasVariables && node.args.length > 0);
  if (solution.status !== "evaluation-error" || operations.length === 0) return undefined;
  const steepest = operations.reduce((a, b) => (steepness(b.node, tape) > steepness(a.node, tape) ? b : a));
  return describe(TOO_STEEP, steepest);
}

/** The order of magnitude of an operation's slope. For a root, which may be flat, that of its second derivative. */
function steepness(node: Expr, tape: Tape): number {
  const size = Math.log(tape.slopeOf(node));
  const isRoot = node.op === "pow" && node.args[0].hasVariables && tape.valueOf(node.args[1]) % 1 !== 0;
  return isRoot ? Math.max(size, size - Math.log(Math.abs(tape.valueOf(node.args[0])))) || size : size;
}

/** The nodes that count at the point, which leaves out branches not taken, each with a function that holds it. */
export function liveNodes(functions: readonly Expr[], tape: Tape): { node: Expr; owner: number }[] {
  const owners = new Map(functions.map((root, index) => [root, index]));
  const nodes = postOrder(functions);
  for (const node of nodes.toReversed()) {
    const owner = owners.get(node);
    if (owner === undefined) continue;
    const { op, args } = node;
    const live = op === "select" ? [args[0], args[tape.valueOf(args[0]) !== 0 ? 1 : 2]] : args;
    for (const arg of live) if (!owners.has(arg)) owners.set(arg, owner);
  }
  return nodes.flatMap((node) => (owners.has(node) ? [{ node, owner: owners.get(node)! }] : []));
}

function describeCall(node: Expr, tape: Tape): string {
  const written = callAt(node.span);
  if (written && written !== node.op)
    return `${written}(…)${Number.isFinite(tape.valueOf(node)) ? ` = ${figure(tape.valueOf(node), 6)}` : ""}`;
  const values = node.args.map((arg) => figure(tape.valueOf(arg), 6));
  const symbol = SYMBOLS[node.op];
  if (symbol)
    return values.map((value) => (value.startsWith("-") ? `(${value})` : value)).join(` ${symbol} `);
  if (node.args.length === 0) return `A value of ${figure(tape.valueOf(node))}`;
  return node.op === "sum" ? "A sum" : `${node.op}(${values.join(", ")})`;
}
