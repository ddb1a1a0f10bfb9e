/**
 * Radau IIA collocation (Hairer and Wanner, Solving Ordinary Differential Equations II, IV.5). The states at a
 * step's points are new variables. New constraints make the polynomial through them obey the equation there.
 */
import { postOrder, type Expr } from "../../../model/expression.ts";
import type { Constraint, Variable } from "../../../model/model.ts";
import { InputError, type Span } from "../../../model/source.ts";
import { enforceLimit } from "../../limits.ts";
import type { Numeric } from "./arithmetic.ts";
import type { Context } from "./context.ts";
import { entriesOf, zip, type Tensor } from "./tensor.ts";

/** For s points, the roots of P_s(2τ - 1) - P_{s-1}(2τ - 1), where P is Legendre's polynomial. */
const POINTS: readonly (readonly number[])[] = [
  [1],
  [1 / 3, 1],
  [(4 - Math.sqrt(6)) / 10, (4 + Math.sqrt(6)) / 10, 1],
  [0.08858795951270394, 0.4094668644407347, 0.787659461760847, 1],
  [0.05710419611451768, 0.2768430136381238, 0.5835904323689168, 0.8602401356562195, 1],
];
export const MOST_POINTS = POINTS.length;

/** The weights of a polynomial's values at `nodes` in its derivative at node `i`. */
function slopeWeights(nodes: readonly number[], i: number): number[] {
  const others = (j: number): number[] => nodes.filter((_, m) => m !== j).map((node) => nodes[j] - node);
  const product = (j: number): number => others(j).reduce((a, b) => a * b);
  return nodes.map((node, j) =>
    j === i ? others(i).reduce((sum, gap) => sum + 1 / gap, 0) : product(i) / product(j) / (nodes[i] - node),
  );
}

interface Step {
  readonly number: number;
  readonly stages: readonly Tensor[];
  isDone: boolean;
}

export class Collocation {
  private readonly steps = new Map<string, Step>();
  /** Their starts still hold variables: each is the state at the start of its step. */
  private readonly variables: Variable[] = [];
  private readonly constraints: Constraint[] = [];
  /** The model's own variables, while new ones may follow them. */
  private declared?: number;

  constructor(private readonly context: Context) {}

  open(declared: number): void {
    this.declared = declared;
  }

  /** The state at the end of the step. An expansion that is broken off and begun again finds the same variables. */
  step(key: string, x: Tensor, h: Numeric, f: (x: Tensor) => Tensor, points: number, span: Span): Tensor {
    const { context } = this;
    const { math } = context;
    context.spend(key.length, span);
    const step = this.steps.get(key) ?? this.begin(key, x, points, span);
    const { number, stages } = step;
    if (!step.isDone) {
      const nodes = [0, ...POINTS[points - 1]];
      const zero = math.toExpr(0);
      const rows = stages.flatMap((stage, i) => {
        const weights = slopeWeights(nodes, i + 1);
        const residuals = zip([f(stage), x, ...stages], context, span, ([rate, ...values]) =>
          math.sub(math.sum(values.map((value, j) => math.mul(weights[j], value))), math.mul(h, rate)),
        );
        return entriesOf(residuals).map((residual, j) => {
          const name = `_collocation[${number},${i + 1},${j + 1}]`;
          return { name, span, body: math.toExpr(residual), lower: zero, upper: zero };
        });
      });
      for (const row of rows) this.constraints.push(row);
      step.isDone = true;
    }
    return stages[points - 1];
  }

  /** The problem with what the steps have added. */
  close(
    variables: readonly Variable[],
    constraints: readonly Constraint[],
  ): { variables: Variable[]; constraints: Constraint[] } {
    this.declared = undefined;
    const all = [...variables];
    const atStart = new Map<Expr, Expr>();
    const isKnown = (node: Expr): boolean => !node.hasVariables || atStart.has(node);
    const startOf = (node: Expr): Expr => atStart.get(node) ?? node;
    for (const variable of this.variables) {
      for (const node of postOrder([variable.start], isKnown).filter((each) => !isKnown(each))) {
        const { graph } = this.context.math;
        atStart.set(
          node,
          node.op === "variable" ? all[node.value].start : graph.rebuild(node, node.args.map(startOf)),
        );
      }
      all.push({ ...variable, start: startOf(variable.start) });
    }
    enforceLimit("constraints", constraints.length + this.constraints.length, this.constraints.at(-1)?.span);
    return { variables: all, constraints: [...constraints, ...this.constraints] };
  }

  private begin(key: string, x: Tensor, points: number, span: Span): Step {
    const { context, declared, variables } = this;
    if (declared === undefined) throw refuseCollocation(span);
    const { math } = context;
    const number = this.steps.size + 1;
    const [lower, upper] = [math.toExpr(-Infinity), math.toExpr(Infinity)];
    const stages = POINTS[points - 1].map((_, i) => {
      let entry = 0;
      return zip([x], context, span, ([start]) => {
        const name = `_radau[${number},${i + 1},${++entry}]`;
        const count = declared + variables.push({ name, span, lower, upper, start: math.toExpr(start) });
        enforceLimit("variables", count, span);
        return math.graph.variable(count - 1);
      });
    });
    const step = { number, stages, isDone: false };
    this.steps.set(key, step);
    return step;
  }
}

export function refuseCollocation(span: Span): InputError {
  return new InputError(
    "radau adds variables, so it belongs in a constraint or an objective; rk4 works anywhere",
    span,
  );
}
