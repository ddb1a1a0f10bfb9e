import { entryAt, type Expr } from "../model/expression.ts";
import { BINARY, isUnary, UNARY, type BinaryOperation, type UnaryOperation } from "../model/operations.ts";
import { change, PASSES, product } from "./passes.ts";
import { OTHER, toSteps, type Steps } from "./steps.ts";
import type { Sparse } from "./tangent.ts";

/** Each function's derivative, from its argument and its value. */
const SLOPES: Readonly<Record<UnaryOperation, (a: number, value: number) => number>> = {
  neg: () => -1,
  abs: Math.sign,
  sqrt: (_, value) => 0.5 / value,
  exp: (_, value) => value,
  log: (a) => 1 / a,
  log10: (a) => Math.LOG10E / a,
  sin: Math.cos,
  cos: (a) => -Math.sin(a),
  tan: (_, value) => 1 + value * value,
  asin: (a) => 1 / Math.sqrt(1 - a * a),
  acos: (a) => -1 / Math.sqrt(1 - a * a),
  atan: (a) => 1 / (1 + a * a),
  sinh: Math.cosh,
  cosh: Math.sinh,
  tanh: (_, value) => 1 - value * value,
  asinh: (a) => 1 / Math.hypot(1, a),
  acosh: (a) => 1 / Math.sqrt(a * a - 1),
  atanh: (a) => 1 / (1 - a * a),
  floor: () => 0,
  ceil: () => 0,
};

interface Unary {
  value(a: number): number;
  slope(a: number, value: number): number;
}

/**
 * Functions with their first derivatives in f64, by reverse mode. It shares no code with the compiler, whose
 * answers it checks. All that it reports is at the point last evaluated. A method that takes `into` writes its
 * result there, and otherwise to a new array.
 */
export class Tape {
  private readonly steps: Steps;
  private readonly outputs: Int32Array;
  /** Each leaf's constant, or the index of its parameter. */
  private readonly leafValues: Float64Array;
  private readonly isParameter: Uint8Array;
  /** These are by slot. Only steps of no common kind keep their derivatives by their arguments. */
  private readonly values: Float64Array;
  private readonly sweep: Float64Array;
  private readonly byLeft: Float64Array;
  private readonly byRight: Float64Array;
  /** For the steps of no common kind that have one argument. */
  private readonly unary: readonly (Unary | undefined)[];

  constructor(
    roots: readonly Expr[],
    private readonly variables: number,
  ) {
    this.steps = toSteps(roots, variables);
    const { slots, leaves, nodes } = this.steps;
    this.outputs = Int32Array.from(roots, (root) => slots.get(root)!);
    this.leafValues = Float64Array.from(leaves, ({ value }) => value);
    this.isParameter = Uint8Array.from(leaves, ({ op }) => Number(op === "parameter"));
    this.values = new Float64Array(nodes.length);
    this.sweep = new Float64Array(nodes.length);
    this.byLeft = new Float64Array(nodes.length);
    this.byRight = new Float64Array(nodes.length);
    this.unary = nodes.map(({ op }) => (isUnary(op) ? { value: UNARY[op], slope: SLOPES[op] } : undefined));
  }

  /** The number of operations in one pass. */
  get length(): number {
    return this.values.length;
  }

  /** The roots' values. `blur` gives a factor for each number on the way, to imitate rounding. */
  evaluate(
    x: ArrayLike<number>,
    parameters: ArrayLike<number>,
    blur?: () => number,
    into?: Float64Array,
  ): Float64Array {
    const { values, leafValues, isParameter, variables } = this;
    const { runStart, firstStep } = this.steps;
    values.set(x);
    for (let i = 0; i < leafValues.length; i++) {
      const exact = isParameter[i] ? parameters[leafValues[i]] : leafValues[i];
      values[variables + i] = blur && !Number.isInteger(exact) ? exact * blur() : exact;
    }
    if (blur) {
      for (let slot = firstStep; slot < values.length; slot++) {
        this.evaluateRun(slot, slot + 1);
        values[slot] *= blur();
      }
    } else {
      for (let run = 1; run < runStart.length; run++) this.evaluateRun(runStart[run - 1], runStart[run]);
    }
    return this.gather(values, into);
  }

  /** The gradient of the roots' sum under `weights`. */
  gradient(weights: ArrayLike<number>, into: Float64Array = new Float64Array(this.variables)): Float64Array {
    const { sweep, outputs } = this;
    const { runStart } = this.steps;
    sweep.fill(0);
    for (let i = 0; i < outputs.length; i++) sweep[outputs[i]] += weights[i];
    for (let run = runStart.length - 1; run > 0; run--) this.reverseRun(runStart[run - 1], runStart[run]);
    for (let j = 0; j < into.length; j++) into[j] = sweep[j];
    return into;
  }

  /** The gradients of some roots, without their zeros. Each takes only the steps under its root. */
  sparseGradients(roots: readonly number[]): Sparse[] {
    const { sweep, outputs, variables } = this;
    const { left, right, firstStep } = this.steps;
    const reachedBy = new Int32Array(sweep.length).fill(-1);
    return roots.map((root, turn) => {
      const under = [outputs[root]];
      const reach = (slot: number): void => {
        if (reachedBy[slot] !== turn) under.push(slot);
        reachedBy[slot] = turn;
      };
      for (const slot of under) {
        sweep[slot] = 0;
        if (slot < firstStep) continue;
        reach(left[slot]);
        reach(right[slot]);
      }
      sweep[outputs[root]] = 1;
      for (const slot of under.sort((a, b) => b - a)) if (slot >= firstStep) this.reverseRun(slot, slot + 1);
      const indices = under.filter((slot) => slot < variables && sweep[slot] !== 0);
      return { indices, values: indices.map((j) => sweep[j]) };
    });
  }

  /** For each root, a bound on its first-order change when each variable moves by `moves`, or by 1. */
  sensitivities(moves?: ArrayLike<number>, into?: Float64Array): Float64Array {
    const { sweep, variables } = this;
    const { runStart, firstStep } = this.steps;
    sweep.fill(1, 0, variables).fill(0, variables, firstStep);
    for (let j = 0; moves && j < variables; j++) sweep[j] = moves[j] || 0;
    for (let run = 1; run < runStart.length; run++) this.boundRun(runStart[run - 1], runStart[run]);
    return this.gather(sweep, into);
  }

  valueOf(node: Expr): number {
    return this.values[this.steps.slots.get(node)!];
  }

  /** The derivative by `node` of the sum that `gradient` was just asked for. */
  adjointOf(node: Expr): number {
    return this.sweep[this.steps.slots.get(node)!];
  }

  /** Whether an operation's derivative by each of its arguments that hold variables is finite. */
  isDifferentiable(node: Expr): boolean {
    return Number.isFinite(this.slopeOf(node));
  }

  /** The largest magnitude among those derivatives. */
  slopeOf(node: Expr): number {
    if (node.args.length === 0 || node.args.length > 2) return 1;
    const partials = this.partials(this.steps.slots.get(node)!);
    return Math.max(...node.args.map((arg, i) => (arg.hasVariables ? Math.abs(partials[i]) : 0)));
  }

  private partials(slot: number): [number, number] {
    const { kinds, left, right } = this.steps;
    if (kinds[slot] === OTHER) return [this.byLeft[slot], this.byRight[slot]];
    return PASSES[kinds[slot]].partials(this.values[left[slot]], this.values[right[slot]]);
  }

  private gather(
    slots: Float64Array,
    into: Float64Array = new Float64Array(this.outputs.length),
  ): Float64Array {
    const { outputs } = this;
    for (let i = 0; i < outputs.length; i++) into[i] = slots[outputs[i]];
    return into;
  }

  private evaluateRun(from: number, to: number): void {
    const { kinds, left, right } = this.steps;
    if (kinds[from] !== OTHER)
      return PASSES[kinds[from]].evaluate(this.values, this.sweep, left, right, from, to);
    for (let s = from; s < to; s++) this.evaluateOther(s);
  }

  private reverseRun(from: number, to: number): void {
    const { values, sweep, byLeft, byRight } = this;
    const { kinds, left, right } = this.steps;
    if (kinds[from] !== OTHER) return PASSES[kinds[from]].reverse(values, sweep, left, right, from, to);
    for (let s = to - 1; s >= from; s--) {
      sweep[left[s]] += product(sweep[s], byLeft[s]);
      sweep[right[s]] += product(sweep[s], byRight[s]);
    }
  }

  private boundRun(from: number, to: number): void {
    const { values, sweep, byLeft, byRight } = this;
    const { kinds, left, right } = this.steps;
    if (kinds[from] !== OTHER) return PASSES[kinds[from]].bound(values, sweep, left, right, from, to);
    for (let s = from; s < to; s++)
      sweep[s] = change(sweep[left[s]], byLeft[s]) + change(sweep[right[s]], byRight[s]);
  }

  private evaluateOther(slot: number): void {
    const { values, byLeft, byRight } = this;
    const a = values[this.steps.left[slot]];
    const b = values[this.steps.right[slot]];
    const unary = this.unary[slot];
    if (unary) {
      values[slot] = unary.value(a);
      byLeft[slot] = unary.slope(a, values[slot]);
      return;
    }
    const { op, args } = this.steps.nodes[slot];
    if (op === "table" || op === "lookup") {
      values[slot] = op === "table" ? 0 : this.valueOf(entryAt(args[0].args, b));
      return;
    }
    if (op === "select" || op === "min" || op === "max") {
      const takesLeft = op === "select" ? this.valueOf(args[0]) !== 0 : op === "min" ? a <= b : a >= b;
      byLeft[slot] = Number(takesLeft);
      byRight[slot] = Number(!takesLeft);
      values[slot] = op !== "select" ? BINARY[op](a, b) : takesLeft ? a : b;
      return;
    }
    const value = (values[slot] = BINARY[op as BinaryOperation](a, b));
    if (op === "pow") {
      byLeft[slot] = b === 0 ? 0 : b * a ** (b - 1);
      byRight[slot] = args[1].hasVariables && value !== 0 ? value * Math.log(a) : 0;
    } else if (op === "atan2") {
      byLeft[slot] = b / (a * a + b * b);
      byRight[slot] = -a / (a * a + b * b);
    }
  }
}
