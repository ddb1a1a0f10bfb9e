import { createEvaluator } from "../../../model/evaluate.ts";
import { postOrder, type Expr } from "../../../model/expression.ts";
import type { Parameter } from "../../../model/model.ts";
import { InputError, type Span } from "../../../model/source.ts";
import { enforceLimit } from "../../limits.ts";
import type { Numeric } from "./arithmetic.ts";
import type { Context } from "./context.ts";

/** What it costs to look at one node of the graph here, in steps of expansion. */
const STEPS_PER_NODE = 20;

/** Begins the names of the draws that a script makes anew each time. */
export const SCRIPT_OWNER = "#";

/** Something that shapes the model depends on what is known only while a script runs. */
export class ShapeError extends InputError {}

function isUnsettled({ source, name }: Parameter): boolean {
  return source === "state" || name.startsWith(SCRIPT_OWNER);
}

/** The parameters that stay changeable after the model is built. */
export class LiveParameters {
  readonly list: Parameter[] = [];
  /** One instance's values by name, where commands are run for it alone. */
  actual?: ReadonlyMap<string, number>;
  private readonly values: number[] = [];
  private readonly indices = new Map<string, number>();
  private readonly columns = new Set<number>();
  private readonly settled = new Map<Expr, number>();

  constructor(private readonly context: Context) {}

  /** The parameter's node, or just its value once it is known to shape the model. */
  use(given: Parameter, isColumn: boolean = false): Numeric {
    const actual = this.actual?.get(given.name);
    if (this.actual && actual === undefined) return given.value;
    const parameter: Parameter = actual === undefined ? given : { ...given, source: "value", value: actual };
    const index = this.indices.get(parameter.name) ?? this.list.length;
    if (this.list[index]?.shapesModel && this.values[index] === parameter.value) return parameter.value;
    enforceLimit("parameters", index + 1, parameter.span);
    if (this.list[index]?.shapesModel || this.actual) this.settled.clear();
    this.indices.set(parameter.name, index);
    this.list[index] = { ...this.list[index], ...parameter };
    this.values[index] = parameter.value;
    if (isColumn) this.columns.add(index);
    return this.context.math.graph.parameter(index);
  }

  /** A parameter that a script assigns. Until it does, the value is `first`. */
  state(name: string, span: Span, first: Numeric): { index: number; value: Numeric } {
    const { math } = this.context;
    const cell = this.use({
      name,
      span,
      source: "state",
      value: typeof first === "number" ? first : NaN,
    }) as Expr;
    const value = typeof first === "number" ? cell : math.select(math.compare("=", cell, cell), cell, first);
    return { index: cell.value, value };
  }

  /** Whether it is known only while a script runs. */
  isUnsettled(value: Expr, span: Span): boolean {
    return value.hasVariables || this.variesByInstance(value, span);
  }

  /** The number, if all that `value` depends on has been settled with it. */
  fold(value: Expr): Numeric {
    return this.settled.get(value) ?? value;
  }

  /** The value with every parameter at its default. */
  preview(value: Numeric, span: Span): number {
    if (typeof value === "number") return value;
    this.parametersOf(value, span);
    return createEvaluator([value])([], this.values)[0];
  }

  variesByInstance(value: Expr, span: Span): boolean {
    return this.parametersOf(value, span).some((index) => this.varies(index));
  }

  /** Those of `values`, and of their parts, that differ between instances. */
  varyingAmong(values: readonly Expr[]): Set<Expr> {
    const varying = new Set<Expr>();
    for (const node of postOrder(values)) {
      const isSource =
        node.op === "parameter" && this.varies(node.value) && this.list[node.value].source !== "instances";
      if (isSource || node.args.some((arg) => varying.has(arg))) varying.add(node);
    }
    return varying;
  }

  /** The value for the model's structure. Its parameters can then no longer change on their own. */
  settle(value: Numeric, span: Span): number {
    if (typeof value === "number") return value;
    if (value.hasVariables)
      throw new ShapeError("this shapes the model, so it cannot depend on a variable", span);
    const indices = this.parametersOf(value, span);
    const open = indices.map((index) => this.list[index]).find(isUnsettled);
    if (open) {
      const name = open.source === "state" ? open.name : "a random draw";
      throw new ShapeError(`${name} changes between solves, but shapes the model here`, span);
    }
    for (const index of indices) {
      const parameter = this.list[index];
      if (Number.isNaN(parameter.value)) {
        throw new InputError(
          `${parameter.name} shapes the model, so it needs one value for all instances`,
          span,
        );
      }
      const isOfBatch = parameter.source === "instances" && this.context.options.has("instances");
      if (parameter.source === "instance" || isOfBatch) {
        this.context.warn(
          `${parameter.name} shapes the model here, so it is ${parameter.value} in every instance`,
          span,
        );
      }
      this.list[index] = { ...parameter, source: "value", shapesModel: true };
    }
    const nodes = postOrder([value]);
    const results = createEvaluator(nodes)([], this.values);
    nodes.forEach((node, i) => this.settled.set(node, results[i]));
    const result = results[nodes.length - 1];
    if (Number.isNaN(result)) throw new InputError("this cannot be computed: it is not a number", span);
    return result;
  }

  private varies(index: number): boolean {
    return this.columns.has(index) || this.list[index].source !== "value";
  }

  private parametersOf(value: Expr, span: Span): number[] {
    const nodes = postOrder([value]);
    this.context.spend(
      nodes.reduce((steps, node) => steps + STEPS_PER_NODE + node.args.length, 0),
      span,
    );
    return nodes.filter((node) => node.op === "parameter").map((node) => node.value);
  }
}
