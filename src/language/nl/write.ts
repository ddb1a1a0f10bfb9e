import { bisect } from "../../model/composites.ts";
import { Graph, postOrder, type Expr } from "../../model/expression.ts";
import { firstMultipliers, type Model } from "../../model/model.ts";
import { InputError } from "../../model/source.ts";
import { scaledParts } from "../../model/user-scaling.ts";
import { formatCount } from "../../model/words.ts";
import { OPCODES } from "./operators.ts";

export interface NlFiles {
  readonly nl: string;
  readonly row: string;
  readonly col: string;
}

/**
 * One instance as a text .nl file with its names, for any solver that reads the format. The order of variables
 * and constraints is the model's: all are declared nonlinear, so the format asks for no other.
 */
export function writeNl(model: Model, parameters: ArrayLike<number>): NlFiles {
  const { variables, constraints, objective } = model;
  const fix = fixParameters(model, parameters);
  const number = (expr: Expr, what: string): number => {
    if (Number.isNaN(fix(expr).value)) throw new InputError(`${what} is not a number in this instance`);
    return fix(expr).value;
  };
  const sides = ({ name, lower, upper }: { name: string; lower: Expr; upper: Expr }): string =>
    boundsLine(number(lower, `a bound of ${name}`), number(upper, `a bound of ${name}`));

  const bodies = constraints.map(({ body }) => fix(body));
  const goal = objective ? [fix(objective.body)] : [];
  const shared = sharedNodes([...bodies, ...goal], variables.length);
  const jacobian = bodies.map(variablesOf);
  const gradient = goal.map(variablesOf);
  const rowBounds = constraints.map(sides);
  const entries = (values: readonly (number | Expr | undefined)[], what: string): string[] =>
    values.flatMap((value, i) =>
      value === undefined ? [] : [`${i} ${typeof value === "number" ? value : number(value, what)}`],
    );
  const duals = entries(
    constraints.map(({ dual }) => dual),
    "a first dual",
  );
  const suffix = (name: string, side: "lowerMultiplier" | "upperMultiplier"): string[] => {
    const lines = entries(
      variables.map((variable) => variable[side]),
      name,
    );
    return segment(`S4 ${lines.length} ${name}`, lines);
  };
  // The kinds from 4 on are real numbers on variables, constraints and objectives.
  const scales = [variables, constraints, objective ? [objective] : []].flatMap((parts, kind) => {
    const lines = entries(
      parts.map(({ scale }) => scale),
      "a scaling_factor",
    );
    return segment(`S${4 + kind} ${lines.length} scaling_factor`, lines);
  });
  // IPOPT evaluates the model at a start that is given, even outside the bounds.
  const starts = variables.flatMap(({ name, start, hasNoStart }, j) => {
    const value = number(start, `the start of ${name}`);
    return hasNoStart && value === 0 ? [] : [`${j} ${value}`];
  });
  const rowNames = [...constraints, ...(objective ? [objective] : [])].map(({ name }) => name);
  const columnNames = variables.map(({ name }) => name);

  const [n, m] = [variables.length, constraints.length];
  const kinds = (kind: string): number => rowBounds.filter((line) => line[0] === kind).length;
  const longest = (names: string[]): number => names.reduce((most, name) => Math.max(most, name.length), 0);
  const lines = [
    "g3 1 1 0\t# written by webipm",
    ` ${n} ${m} ${goal.length} ${kinds("0")} ${kinds("4")}\t# variables, constraints, objectives, ranges, equalities`,
    ` ${m} ${goal.length}\t# nonlinear constraints, objectives`,
    " 0 0\t# network constraints",
    ` ${m > 0 ? n : 0} ${objective ? n : 0} ${m > 0 && objective ? n : 0}\t# nonlinear variables in constraints, objectives, both`,
    " 0 0 0 1\t# network variables, functions, arithmetic, flags",
    " 0 0 0 0 0\t# discrete variables",
    ` ${jacobian.flat().length} ${gradient.flat().length}\t# entries of the Jacobian, the gradient`,
    ` ${longest(rowNames)} ${longest(columnNames)}\t# longest names`,
    ` ${shared.size} 0 0 0 0\t# defined variables`,
    suffix("ipopt_zL_in", "lowerMultiplier"),
    suffix("ipopt_zU_in", "upperMultiplier"),
    scales,
    [...shared].map(([node, index]) => `V${index} 0 0\n${prefixForm(node, shared, true)}`),
    bodies.map((body, i) => `C${i}\n${prefixForm(body, shared)}`),
    goal.map((body) => `O0 ${Number(objective!.sense === "maximize")}\n${prefixForm(body, shared)}`),
    segment(`d${duals.length}`, duals),
    segment(`x${starts.length}`, starts),
    segment("r", rowBounds),
    segment("b", variables.map(sides)),
    m > 0 ? [`k${n - 1}`, ...columnEnds(jacobian, n)] : [],
    jacobian.flatMap((row, i) =>
      segment(
        `J${i} ${row.length}`,
        row.map((j) => `${j} 0`),
      ),
    ),
    gradient.flatMap((row) =>
      segment(
        `G0 ${row.length}`,
        row.map((j) => `${j} 0`),
      ),
    ),
  ];
  return { nl: asFile(lines.flat()), row: asFile(rowNames), col: asFile(columnNames) };
}

function asFile(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join("");
}

function segment(heading: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [heading, ...lines] : [];
}

function boundsLine(lower: number, upper: number): string {
  if (lower === upper) return `4 ${lower}`;
  if (lower === -Infinity) return upper === Infinity ? "3" : `1 ${upper}`;
  return upper === Infinity ? `2 ${lower}` : `0 ${lower} ${upper}`;
}

const MOST_CHOICES = 1_000_000;

function checkChoices(nodes: readonly Expr[]): void {
  let choices = 0;
  for (const { op, args, span } of nodes) {
    if (op !== "lookup" || (choices += args[0].args.length) <= MOST_CHOICES) continue;
    const most = formatCount(MOST_CHOICES);
    throw new InputError(
      `the splines are too large for a .nl file: they need more than ${most} choices`,
      span,
    );
  }
}

/** Maps each of the model's expressions to one in which the parameters are constants, folded. */
function fixParameters(model: Model, parameters: ArrayLike<number>): (expr: Expr) => Expr {
  const graph = new Graph();
  const fixed = new Map<Expr, Expr>();
  const roots = [
    ...model.variables.flatMap(({ lower, upper, start }) => [lower, upper, start]),
    ...model.constraints.flatMap(({ lower, upper, body }) => [lower, upper, body]),
    ...(model.objective ? [model.objective.body] : []),
    ...[...firstMultipliers(model), ...scaledParts(model).map(({ scale }) => scale)].filter(
      (value) => typeof value === "object",
    ),
  ];
  const rebuild = (node: Expr): Expr => {
    if (node.op === "variable") return graph.variable(node.value);
    if (node.op === "constant") return graph.constant(node.value);
    if (node.op === "parameter") return graph.constant(parameters[node.value]);
    const args = node.args.map((arg) => fixed.get(arg)!);
    // The format has no tables.
    return node.op === "lookup" ? bisect(graph, args[0].args, args[1]) : graph.rebuild(node, args);
  };
  const nodes = postOrder(roots);
  checkChoices(nodes);
  for (const node of nodes) fixed.set(node, rebuild(node));
  return (expr) => fixed.get(expr)!;
}

/** Expressions are written out at each use, which every reader takes, unless one would copy more operations. */
const MOST_COPIED = 2000;

/**
 * The expressions to write once, as defined variables, by their numbers: none, or all that are shared. With only
 * the largest, files are ten times the size, and the AMPL solver library (2023) gets an RK4 step's Hessian wrong.
 */
function sharedNodes(roots: readonly Expr[], firstNumber: number): Map<Expr, number> {
  const nodes = postOrder(roots);
  const uses = new Map<Expr, number>();
  for (const node of [...roots, ...nodes.flatMap(({ args }) => args)])
    uses.set(node, (uses.get(node) ?? 0) + 1);
  const sizes = new Map<Expr, number>();
  for (const node of nodes)
    sizes.set(
      node,
      node.args.reduce((total, arg) => total + sizes.get(arg)!, 1),
    );
  const shared = nodes.filter((node) => node.args.length > 0 && uses.get(node)! > 1 && !isComparison(node));
  const isNeeded = shared.some((node) => sizes.get(node)! * (uses.get(node)! - 1) > MOST_COPIED);
  return new Map(isNeeded ? shared.map((node, i) => [node, firstNumber + i]) : []);
}

function isComparison({ op }: Expr): boolean {
  return op === "less" || op === "lessEqual" || op === "equal";
}

/** The format tells truths from numbers, and the graph does not: each is turned into the other where needed. */
function prefixForm(root: Expr, shared: ReadonlyMap<Expr, number>, defining: boolean = false): string {
  const lines: string[] = [];
  const pending: (Expr | string)[] = [root];
  const operation = ({ op, args }: Expr): (Expr | string)[] => {
    const count = op === "sum" || op === "min" || op === "max" ? [`${args.length}`] : [];
    return [`o${OPCODES[op as keyof typeof OPCODES]}`, ...count, ...args];
  };
  const condition = (node: Expr): (Expr | string)[] =>
    isComparison(node) ? operation(node) : ["o30", node, "n0"];
  const expand = (node: Expr): (Expr | string)[] => {
    if (node.op === "constant") return [`n${node.value}`];
    if (node.op === "variable") return [`v${node.value}`];
    if (shared.has(node) && !(defining && node === root)) return [`v${shared.get(node)}`];
    if (node.op === "select") return ["o35", ...condition(node.args[0]), node.args[1], node.args[2]];
    return isComparison(node) ? ["o35", ...operation(node), "n1", "n0"] : operation(node);
  };
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (typeof next === "string") lines.push(next);
    else for (const part of expand(next).reverse()) pending.push(part);
  }
  return lines.join("\n");
}

function variablesOf(body: Expr): number[] {
  return postOrder([body])
    .flatMap((node) => (node.op === "variable" ? [node.value] : []))
    .sort((a, b) => a - b);
}

/** The k segment: the Jacobian's entries up to each column but the last. */
function columnEnds(jacobian: readonly number[][], variables: number): string[] {
  const counts = new Array<number>(variables).fill(0);
  for (const row of jacobian) for (const j of row) counts[j]++;
  let total = 0;
  return counts.slice(0, -1).map((count) => `${(total += count)}`);
}
