import { Graph, postOrder, type Expr } from "../../model/expression.ts";
import type { Constraint, Model } from "../../model/model.ts";
import type { Span } from "../../model/source.ts";
import { Scheduler, type Schedule } from "../code/schedule.ts";
import type { Allowance } from "../limits.ts";
import { packLists } from "../lists.ts";
import { scheduleChainRule, type LocalSum, type LocalTerm } from "./chain.ts";
import { findCuts } from "./cuts.ts";
import { Entries, type EntryTables } from "./entries.ts";
import { Operands, type ElementTerm, type PlacedGroup } from "./operands.ts";
import { ElementSorter } from "./patterns.ts";
import { splitIntoTerms } from "./terms.ts";

/** An expression that is worked out once, in its own cell, for all that read it. */
export interface Cut {
  readonly cell: number;
  /** From 1, for a cut that reads no other. */
  readonly layer: number;
  /** By their cells. A nonlinear cut has one term, an element that writes the cut's cell. */
  readonly terms: readonly {
    readonly coefficient: number;
    readonly factor: number;
    readonly element?: { readonly group: PlacedGroup; readonly index: number };
  }[];
  readonly span?: Span;
}

/** The model's functions as sums over elements and cuts, in the tables that shaders/model/ describes. */
export interface Functions {
  readonly groups: readonly PlacedGroup[];
  /** Each comes after those that it reads. */
  readonly cuts: readonly Cut[];
  /** Evaluated on the host for each instance. They follow the variables in `operands`. */
  readonly coefficients: readonly Expr[];
  /** The cell of 0, 1 or a constant of the patterns' code. */
  readonly constants: ReadonlyMap<number, number>;
  /** Where the parts of `operands` end. */
  readonly ends: Readonly<Record<"values" | "partials" | "chain", number>>;
  readonly chain: Pick<Schedule, "work" | "levels">;
  readonly hessianEntries: number;
  readonly tables: EntryTables & Readonly<Record<"elementInputs" | "valueStart" | "valueTerms", Uint32Array>>;
}

/** `rows` are the model's constraints in the device's order. A maximum is sought as the minimum of −f. */
export function compileFunctions(model: Model, rows: readonly Constraint[], allowance: Allowance): Functions {
  const variables = model.variables.length;
  const owners = [...rows, model.objective];
  const { cuts, sums, operands } = splitFunctions(model, owners, allowance);
  const nodes = new Map(Array.from(cuts.keys(), (cut, i) => [cut, variables + i]));
  const nodeOf = (input: Expr): number => nodes.get(input) ?? input.value;
  const one = operands.constant(1);

  const localOf = ({ coefficient, factor, element }: ElementTerm): LocalTerm => {
    const weight = operands.cellOf(coefficient);
    if (!element)
      return { coefficient: weight, first: factor.hasVariables ? [[nodeOf(factor), one]] : [], second: [] };
    const { gradient, hessian } = element.group.pattern;
    const input = (position: number): number => nodeOf(element.group.elements[element.index][position]);
    return {
      coefficient: weight,
      first: gradient.map(({ by, source }) => [input(by), operands.derivativeOf(element, source)]),
      second: hessian.map(({ row, column, source }) => [
        input(row),
        input(column),
        operands.derivativeOf(element, source),
      ]),
    };
  };

  // A term of variables alone goes straight to its entries. The others go through the chain rule.
  const weightsAt = operands.partialsEnd;
  const entries = new Entries(variables, rows.length);
  const functions = sums.map((terms, row): LocalSum => {
    allowance.span = owners[row]?.span;
    const layered: LocalTerm[] = [];
    for (const term of terms.map(localOf)) {
      if (term.first.some(([node]) => node >= variables)) {
        layered.push(term);
        continue;
      }
      allowance.spend("hessianTerms", term.second.length);
      allowance.blame(term.first.length + term.second.length);
      for (const [i, cell] of term.first) entries.addFirst(row, i, term.coefficient, cell);
      for (const [i, j, cell] of term.second)
        entries.addSecond(i, j, term.coefficient, cell, weightsAt + row);
    }
    return { terms: layered, span: allowance.span };
  });
  const scheduler = new Scheduler(weightsAt + owners.length, one);
  const localCuts = Array.from(cuts, ([{ span }, terms]) => ({ terms: terms.map(localOf), span }));
  const chained = scheduleChainRule(
    scheduler,
    { variables, cuts: localCuts, functions },
    weightsAt,
    allowance,
  );
  chained.gradients.forEach(({ variables, cells }, row) =>
    variables.forEach((i, k) => entries.addFirst(row, i, cells[k], one)),
  );
  for (const { cells } of chained.hessian) allowance.spend("hessianTerms", cells.length);
  chained.hessian.forEach(({ variables, cells }, i) =>
    variables.forEach((j, k) => entries.addSecond(i, j, one, cells[k], one)),
  );

  const { tables, hessianEntries, chain } = entries.finish(scheduler, operands.constant(0));
  const [valueStart, valueTerms] = packLists(
    sums.map((terms) =>
      terms.flatMap((term) => [operands.cellOf(term.coefficient), operands.factorOf(term)]),
    ),
  );
  const { coefficients, constants, elementInputs } = operands;
  return {
    groups: [...operands.groups.values()],
    cuts: placeCuts(cuts, operands),
    coefficients,
    constants,
    ends: { values: operands.valuesEnd, partials: weightsAt, chain: chain.end },
    chain: { work: chain.work, levels: chain.levels },
    hessianEntries,
    tables: { ...tables, elementInputs, valueStart, valueTerms },
  };
}

type CutTerms = ReadonlyMap<Expr, readonly ElementTerm[]>;

/** Writes each cut and each function as a sum of terms, and gives all that they hold a cell. */
function splitFunctions(
  model: Model,
  owners: readonly ({ body: Expr; span?: Span } | undefined)[],
  allowance: Allowance,
): { cuts: CutTerms; sums: ElementTerm[][]; operands: Operands } {
  const bodies = owners.flatMap((owner) => (owner ? [owner.body] : []));
  const graph = new Graph(postOrder(bodies).reduce((last, { id }) => Math.max(last, id), 0) + 1);
  const spend = (work: number): void => allowance.spend("derivativeWork", work);
  // A cut is entered once it is split, so it is opened then and never again.
  const cuts = new Map<Expr, ElementTerm[]>();
  const isCut = (node: Expr): boolean => cuts.has(node);
  const sorter = new ElementSorter(isCut, spend);
  const split = (root: Expr, sign: number, span?: Span): ElementTerm[] => {
    allowance.span = span;
    return splitIntoTerms(graph, root, graph.constant(sign), isCut, spend).map(({ coefficient, factor }) => ({
      coefficient,
      factor,
      element: factor.args.length > 0 && !isCut(factor) ? sorter.add(factor, span) : undefined,
    }));
  };

  for (const cut of findCuts(bodies)) cuts.set(cut, split(cut, 1, cut.span));
  const inner = new Map(sorter.groups.map((group) => [group, group.elements.length]));
  const sums = owners.map((owner) => {
    const sign = owner === model.objective && model.objective?.sense === "maximize" ? -1 : 1;
    return owner ? split(owner.body, sign, owner.span) : [];
  });
  const groups = new Map(sorter.groups.map((group) => [group, inner.get(group) ?? 0]));
  return { cuts, sums, operands: new Operands(graph, model.variables.length, groups, cuts, sums) };
}

function placeCuts(cuts: CutTerms, operands: Operands): Cut[] {
  const layers = new Map<Expr, number>();
  return Array.from(cuts, ([cut, terms]) => {
    const inputs = terms.flatMap(({ factor, element }) => element?.group.elements[element.index] ?? factor);
    layers.set(cut, 1 + inputs.reduce((deepest, input) => Math.max(deepest, layers.get(input) ?? 0), 0));
    return {
      cell: operands.cellOf(cut),
      layer: layers.get(cut)!,
      terms: terms.map((term) => ({
        coefficient: operands.cellOf(term.coefficient),
        factor: operands.factorOf(term),
        element: term.element && {
          group: operands.groups.get(term.element.group)!,
          index: term.element.index,
        },
      })),
      span: cut.span,
    };
  });
}
