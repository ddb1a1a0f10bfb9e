import { CODES } from "../../generated/layout.ts";
import { Graph, postOrder, type Expr } from "../../model/expression.ts";
import type { Constraint, Model } from "../../model/model.ts";
import { budget } from "../limits.ts";
import { packLists } from "../lists.ts";
import { ElementSorter, type Group } from "./patterns.ts";
import { splitIntoTerms } from "./terms.ts";

/** A group, and where its inputs (in `elementInputs`), values (in `operands`) and partials start. */
export interface PlacedGroup extends Group {
  readonly inputsAt: number;
  readonly valuesAt: number;
  readonly partialsAt: number;
}

/** The model's functions as sums over elements, in the tables that shaders/model/functions.wgsl describes. */
export interface Functions {
  readonly groups: readonly PlacedGroup[];
  /** Evaluated on the host for each instance. They follow the variables in `operands`. */
  readonly coefficients: readonly Expr[];
  /** The operand that holds each constant of the patterns' code. */
  readonly constantOperands: ReadonlyMap<number, number>;
  readonly operands: number;
  /** The elements' own. The Jacobian's sums follow them, and the first of those is the 1 of every linear term. */
  readonly elementPartials: number;
  readonly jacobianSums: number;
  readonly hessianEntries: number;
  readonly tables: Readonly<
    Record<
      "elementInputs" | "entryEnds" | "jacobianTerms" | `${"value" | "first" | "second"}${"Start" | "Terms"}`,
      Uint32Array
    >
  >;
}

/** `rows` are the model's constraints in the device's order. A maximum is sought as the minimum of −f. */
export function compileFunctions(model: Model, rows: readonly Constraint[]): Functions {
  const size = model.variables.length;
  const owners = [...rows, ...(model.objective ? [model.objective] : [])];
  const lastId = postOrder(owners.map(({ body }) => body)).reduce((last, { id }) => Math.max(last, id), 0);
  const graph = new Graph(lastId + 1);
  const spend = budget("derivativeWork");
  const sorter = new ElementSorter(spend);

  const sums = [...rows, model.objective].map((owner, row) => {
    if (!owner) return [];
    const sign = row === rows.length && model.objective?.sense === "maximize" ? -1 : 1;
    return splitIntoTerms(graph, owner.body, graph.constant(sign), spend).map((term) => ({
      ...term,
      element: term.factor.args.length > 0 ? sorter.add(term.factor, owner.span) : undefined,
    }));
  });

  const coefficients: Expr[] = [];
  const coefficientOperands = new Map<Expr, number>();
  const operandOf = (expr: Expr): number => {
    if (expr.op === "variable") return expr.value;
    const key = expr.op === "constant" ? graph.constant(expr.value) : expr;
    if (!coefficientOperands.has(key)) coefficientOperands.set(key, size + coefficients.push(key) - 1);
    return coefficientOperands.get(key)!;
  };
  const { groups } = sorter;
  const elementInputs = groups.flatMap(({ elements }) =>
    elements[0].flatMap((_, position) => elements.map((inputs) => operandOf(inputs[position]))),
  );
  const constantOperands = new Map(
    groups
      .flatMap(({ pattern }) => pattern.value.instructions.concat(pattern.derivatives.instructions))
      .filter(({ op }) => op === "constant")
      .map(({ value }) => [value, operandOf(graph.constant(value))]),
  );
  for (const { coefficient } of sums.flat()) operandOf(coefficient);
  const one = operandOf(graph.constant(1));

  const next = { inputsAt: 0, valuesAt: size + coefficients.length, partialsAt: 0 };
  const placed = new Map<Group, PlacedGroup>();
  for (const group of groups) {
    placed.set(group, { ...group, ...next });
    next.inputsAt += group.elements.length * group.elements[0].length;
    next.valuesAt += group.elements.length;
    next.partialsAt += group.elements.length * group.pattern.derivatives.outputs.length;
  }

  const values: number[][] = [];
  const first = new SparseSums(size);
  const second = new SparseSums(size);
  const spendTerms = budget("hessianTerms");
  sums.forEach((terms, row) => {
    values.push([]);
    for (const { coefficient, factor, element } of terms) {
      const weight = operandOf(coefficient);
      if (!element) {
        values[row].push(weight, operandOf(factor));
        if (factor.op === "variable") first.add(row, factor.value, weight, CODES.NO_PARTIAL);
        continue;
      }
      const { pattern, elements, valuesAt, partialsAt } = placed.get(element.group)!;
      const inputs = elements[element.index];
      const partial = (output: number): number => partialsAt + output * elements.length + element.index;
      spendTerms(pattern.hessian.length);
      values[row].push(weight, valuesAt + element.index);
      for (const { variable, output } of pattern.gradient)
        first.add(row, inputs[variable].value, weight, partial(output));
      for (const entry of pattern.hessian) {
        const [i, j] = [inputs[entry.row].value, inputs[entry.column].value];
        second.add(Math.max(i, j), Math.min(i, j), weight, partial(entry.output), row);
      }
    }
  });

  const jacobian = first.positions().filter(([row]) => row < rows.length);
  const hessian = second.positions().filter(([row, column]) => row !== column);
  const everyVariable = model.variables.map((_, index) => index);
  const [valueStart, valueTerms] = packLists(values);
  const jacobianSums: (readonly number[])[] = [[one, CODES.NO_PARTIAL]];
  const [, jacobianTerms] = packLists(
    jacobian.map(([row, column]) => {
      const terms = first.at(row, column);
      if (terms.length > 2) return [one, next.partialsAt + jacobianSums.push(terms) - 1, row];
      return [terms[0], terms[1] === CODES.NO_PARTIAL ? next.partialsAt : terms[1], row];
    }),
  );
  const [firstStart, firstTerms] = packLists([
    ...everyVariable.map((column) => first.at(rows.length, column)),
    ...jacobianSums,
  ]);
  const [secondStart, secondTerms] = packLists([
    ...hessian.map(([row, column]) => second.at(row, column)),
    ...everyVariable.map((index) => second.at(index, index)),
  ]);
  const entryEnds = packLists([...hessian, ...jacobian.map(([row, column]) => [size + row, column])])[1];
  return {
    groups: [...placed.values()],
    coefficients,
    constantOperands,
    operands: next.valuesAt,
    elementPartials: next.partialsAt,
    jacobianSums: jacobianSums.length,
    hessianEntries: hessian.length,
    tables: {
      elementInputs: Uint32Array.from(elementInputs),
      ...{
        entryEnds,
        jacobianTerms,
        valueStart,
        valueTerms,
        firstStart,
        firstTerms,
        secondStart,
        secondTerms,
      },
    },
  };
}

/** A list of terms for each nonzero of a matrix. */
class SparseSums {
  private readonly terms = new Map<number, number[]>();

  constructor(private readonly columns: number) {}

  add(row: number, column: number, ...term: number[]): void {
    const key = row * this.columns + column;
    if (!this.terms.get(key)?.push(...term)) this.terms.set(key, term);
  }

  at(row: number, column: number): readonly number[] {
    return this.terms.get(row * this.columns + column) ?? [];
  }

  /** Row by row. */
  positions(): [row: number, column: number][] {
    const keys = Float64Array.from(this.terms.keys()).sort();
    return Array.from(keys, (key) => [Math.floor(key / this.columns), key % this.columns]);
  }
}
