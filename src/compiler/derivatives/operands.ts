import type { Expr, Graph } from "../../model/expression.ts";
import type { Element, Group, Source } from "./patterns.ts";
import type { Term } from "./terms.ts";

export interface ElementTerm extends Term {
  /** Where the factor is one. */
  readonly element?: Element;
}

/** A group, and where its inputs (in `elementInputs`), values and derivatives (in `operands`) start. */
export interface PlacedGroup extends Group {
  /** How many elements are terms of cuts. They come first. */
  readonly inner: number;
  readonly inputsAt: number;
  readonly valuesAt: number;
  readonly partialsAt: number;
}

/** Gives everything that the model's kernels read or write a cell of `operands`: see shaders/model/functions.wgsl. */
export class Operands {
  /** Evaluated on the host for each instance. */
  readonly coefficients: Expr[] = [];
  readonly constants = new Map<number, number>();
  readonly groups = new Map<Group, PlacedGroup>();
  readonly elementInputs: Uint32Array;
  readonly valuesEnd: number;
  readonly partialsEnd: number;
  private readonly cells = new Map<Expr, number>();

  /** `groups` are mapped to their numbers of inner elements. */
  constructor(
    private readonly graph: Graph,
    private readonly variables: number,
    groups: ReadonlyMap<Group, number>,
    cuts: ReadonlyMap<Expr, readonly ElementTerm[]>,
    functions: readonly (readonly Term[])[],
  ) {
    for (const value of [0, 1]) this.constant(value);
    let [values, partials] = [0, 0];
    for (const { pattern, elements } of groups.keys()) {
      for (const inputs of elements) for (const input of inputs) if (!input.hasVariables) this.cellOf(input);
      for (const { op, value } of [...pattern.value.instructions, ...pattern.derivatives.instructions])
        if (op === "constant") this.constant(value);
      for (const { source } of [...pattern.gradient, ...pattern.hessian])
        if (source.kind === "constant") this.constant(source.value);
      values += elements.length;
      partials += elements.length * pattern.derivatives.outputs.length;
    }
    for (const terms of [...cuts.values(), ...functions])
      for (const term of terms) this.cellOf(term.coefficient);

    // A nonlinear cut is its own element, and has no other cell.
    const sums = [...cuts].filter(([cut, terms]) => terms[0].factor !== cut);
    const firstSum = variables + this.coefficients.length;
    sums.forEach(([cut], i) => this.cells.set(cut, firstSum + i));
    this.valuesEnd = firstSum + sums.length + values;
    this.partialsEnd = this.valuesEnd + partials;
    const next = { inputsAt: 0, valuesAt: firstSum + sums.length, partialsAt: this.valuesEnd };
    for (const [group, inner] of groups) {
      this.groups.set(group, { ...group, inner, ...next });
      next.inputsAt += group.elements.length * group.elements[0].length;
      next.valuesAt += group.elements.length;
      next.partialsAt += group.elements.length * group.pattern.derivatives.outputs.length;
    }
    for (const [cut, [term]] of cuts) if (term.factor === cut) this.cells.set(cut, this.factorOf(term));
    this.elementInputs = Uint32Array.from(
      [...groups.keys()].flatMap(({ elements }) =>
        elements[0].flatMap((_, position) => elements.map((inputs) => this.cellOf(inputs[position]))),
      ),
    );
  }

  /** Of a variable, a cut or a coefficient. */
  cellOf(expr: Expr): number {
    if (expr.op === "variable") return expr.value;
    const key = expr.op === "constant" ? this.graph.constant(expr.value) : expr;
    if (this.cells.has(key)) return this.cells.get(key)!;
    const cell =
      key.op === "table" ? this.placeTable(key.args) : this.variables + this.coefficients.push(key) - 1;
    this.cells.set(key, cell);
    if (key.op === "constant") this.constants.set(key.value, cell);
    return cell;
  }

  /** Its last index and its entries, in a row. Returns a cell that holds where they start. */
  private placeTable(entries: readonly Expr[]): number {
    const start = this.variables + this.coefficients.length;
    for (const entry of [this.graph.constant(entries.length - 1), ...entries]) this.coefficients.push(entry);
    return this.constant(start);
  }

  constant(value: number): number {
    return this.cellOf(this.graph.constant(value));
  }

  factorOf({ factor, element }: ElementTerm): number {
    return element ? this.groups.get(element.group)!.valuesAt + element.index : this.cellOf(factor);
  }

  derivativeOf({ group, index }: Element, { kind, value }: Source): number {
    if (kind === "constant") return this.constant(value);
    if (kind === "input") return this.cellOf(group.elements[index][value]);
    return this.groups.get(group)!.partialsAt + value * group.elements.length + index;
  }
}
