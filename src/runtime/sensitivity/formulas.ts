// With E = f − Σ dual (body − bound) over the active constraints, a solution u = (x, duals) has ∇E = 0 in all that is
// free. So du = −(∇²E)⁻¹ ∇(dE), and the objective changes by dE, where dE is the change of E at a fixed u.
// The device solves with ∇²E. These are the small parts that the parameters reach.
import { Tape } from "../../diagnosis/tape.ts";
import { Graph, postOrder, type Expr } from "../../model/expression.ts";
import type { Model } from "../../model/model.ts";
import type { Solution } from "../../model/solution.ts";
import { along } from "./directional.ts";

const ONE = [1];

/** Where each of the formulas' own variables begins, after the solution u. */
interface Cells {
  /** For each variable and constraint: −1 on its lower bound, 1 on its upper, else 0. */
  readonly sides: number;
  /** How fast each parameter moves, and each entry of u. */
  readonly byParameter: number;
  readonly byUnknown: number;
  readonly count: number;
}

/** The derivatives of the objective and of `outputs` by some parameters, given the means to solve with ∇²E. */
export class Formulas {
  /** Back-solves for each instance: one for each parameter, or for each output if those are fewer. */
  readonly solves: number;
  private readonly unknowns: number;
  private readonly outputCount: number;
  private readonly at: Cells;
  private readonly cells: Float64Array;
  private readonly gradient: Float64Array;
  private readonly lagrangian: Tape;
  private readonly outputs: Tape;
  /** The change of dE along u, for the adjoint method. */
  private readonly mixed?: Tape;
  private parameters: Float64Array = new Float64Array();

  constructor(
    model: Model,
    private readonly moved: readonly number[],
    outputs: readonly Expr[],
  ) {
    const { variables, constraints, objective } = model;
    const unknowns = (this.unknowns = variables.length + constraints.length);
    const outputCount = (this.outputCount = outputs.length);
    const byParameter = 2 * unknowns;
    const byUnknown = byParameter + moved.length;
    const at = (this.at = { sides: unknowns, byParameter, byUnknown, count: byUnknown + unknowns });
    this.cells = new Float64Array(at.count);
    this.gradient = new Float64Array(at.count);

    const bounds = [...variables, ...constraints].flatMap(({ lower, upper }) => [lower, upper]);
    const bodies = constraints.map(({ body }) => body);
    const all = postOrder([...bounds, ...bodies, ...outputs, ...(objective ? [objective.body] : [])]);
    const graph = new Graph(all.reduce((most, { id }) => Math.max(most, id), 0) + 1);
    const zero = graph.constant(0);
    const places = new Map(moved.map((parameter, q) => [parameter, q]));
    const ofParameter = ({ op, value }: Expr): Expr | undefined =>
      op === "parameter" && places.has(value) ? graph.variable(byParameter + places.get(value)!) : undefined;
    const ofUnknown = ({ op, value }: Expr): Expr | undefined =>
      op === "variable" && value < unknowns ? graph.variable(byUnknown + value) : undefined;

    // What is on a bound moves with it.
    const shifts = along(graph, bounds, ofParameter);
    const shiftOf = (k: number): Expr => {
      const side = graph.variable(at.sides + k);
      const ifNotLower = graph.select(graph.binary("less", zero, side), shifts[2 * k + 1], zero);
      return graph.select(graph.binary("less", side, zero), shifts[2 * k], ifNotLower);
    };
    const direct = (leaf: Expr): Expr | undefined =>
      leaf.op === "variable" && leaf.value < variables.length ? shiftOf(leaf.value) : ofParameter(leaf);

    const [ofObjective, ...ofBodies] = along(graph, [objective?.body ?? zero, ...bodies], direct);
    const priced = ofBodies.map((change, i) => {
      const k = variables.length + i;
      return graph.mul(graph.variable(k), graph.sub(change, shiftOf(k)));
    });
    const change = graph.sub(ofObjective, graph.sum(priced));
    this.lagrangian = new Tape([change], at.count);
    const whole = (leaf: Expr): Expr => graph.add(direct(leaf) ?? zero, ofUnknown(leaf) ?? zero);
    this.outputs = new Tape(along(graph, outputs, whole), at.count);
    this.solves = Math.min(moved.length, outputCount);
    if (outputCount < moved.length) this.mixed = new Tape(along(graph, [change], ofUnknown), at.count);
  }

  /** What follows is at this solution. */
  standAt(
    { variables, duals }: Pick<Solution, "variables" | "duals">,
    sides: Int8Array,
    parameters: Float64Array,
  ): void {
    this.cells.set(variables);
    this.cells.set(duals, variables.length);
    this.cells.set(sides, this.at.sides);
    this.parameters = parameters;
  }

  /** Writes the right-hand sides, one after another. */
  writeDemands(demands: Float64Array): void {
    const { unknowns, at } = this;
    for (let k = 0; k < this.solves; k++) {
      const demand = this.mixed
        ? this.outputGradient(k).subarray(at.byUnknown)
        : this.gradientOf(this.lagrangian, k).subarray(0, unknowns);
      demands.set(demand, k * unknowns);
    }
  }

  /** For each parameter, the derivative of the objective and then of each output. */
  derivatives(solutions: Float64Array | undefined): Float64Array {
    const { unknowns, at, moved } = this;
    const width = 1 + this.outputCount;
    const table = new Float64Array(moved.length * width).fill(NaN);
    const column = (k: number, value: (cell: number) => number): void =>
      moved.forEach((_, q) => (table[q * width + k] = value(at.byParameter + q)));
    const ofObjective = this.gradientOf(this.lagrangian);
    column(0, (cell) => ofObjective[cell]);
    for (let k = 0; solutions && k < this.solves; k++) {
      const step = solutions.slice(k * unknowns, (k + 1) * unknowns).map((value) => -value);
      if (!this.mixed) {
        table.set(this.evaluate(this.outputs, k, step), k * width + 1);
        continue;
      }
      const direct = this.outputGradient(k).slice(0, at.byUnknown);
      const indirect = this.gradientOf(this.mixed, undefined, step);
      column(1 + k, (cell) => direct[cell] + indirect[cell]);
    }
    return table;
  }

  private evaluate(tape: Tape, parameter?: number, step?: Float64Array): Float64Array {
    const { cells, at } = this;
    cells.fill(0, at.byParameter);
    if (parameter !== undefined) cells[at.byParameter + parameter] = 1;
    if (step) cells.set(step, at.byUnknown);
    return tape.evaluate(cells, this.parameters);
  }

  private gradientOf(tape: Tape, parameter?: number, step?: Float64Array): Float64Array {
    this.evaluate(tape, parameter, step);
    return tape.gradient(ONE, this.gradient);
  }

  private outputGradient(output: number): Float64Array {
    const weights = this.evaluate(this.outputs).fill(0);
    weights[output] = 1;
    return this.outputs.gradient(weights, this.gradient);
  }
}
