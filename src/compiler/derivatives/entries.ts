import type { Schedule, Scheduler } from "../code/schedule.ts";
import { packLists } from "../lists.ts";

export type EntryTables = Readonly<
  Record<
    "entryEnds" | "gradientTerms" | "jacobianTerms" | "secondStart" | "secondTerms" | "chain",
    Uint32Array
  >
>;

/** Collects the terms, by their cells, of each entry of the gradient, the Jacobian and the Hessian. */
export class Entries {
  /** Row by row, the terms of each column. The objective is the last row of `first`. */
  private readonly first: Map<number, number[]>[];
  private readonly second: Map<number, number[]>[];

  constructor(variables: number, rows: number) {
    this.first = Array.from({ length: rows + 1 }, () => new Map());
    this.second = Array.from({ length: variables }, () => new Map());
  }

  addFirst(row: number, variable: number, coefficient: number, derivative: number): void {
    append(this.first[row], variable, [coefficient, derivative]);
  }

  addSecond(i: number, j: number, coefficient: number, derivative: number, weight: number): void {
    append(this.second[Math.max(i, j)], Math.min(i, j), [coefficient, derivative, weight]);
  }

  /** A first derivative is one product, so where it has several terms `scheduler` gets their sum. */
  finish(
    scheduler: Scheduler,
    zero: number,
  ): { tables: EntryTables; hessianEntries: number; chain: Schedule } {
    const { first, second } = this;
    const asProduct = (terms: number[] = [zero, zero]): number[] =>
      terms.length > 2 ? [scheduler.sum(terms), scheduler.one] : terms;
    const [ends, jacobian, hessian]: [number[], number[], number[][]] = [[], [], []];
    second.forEach((terms, row) => {
      for (const column of columnsOf(terms).filter((column) => column !== row)) {
        ends.push(row, column);
        hessian.push(terms.get(column)!);
      }
    });
    first.slice(0, -1).forEach((terms, row) => {
      for (const column of columnsOf(terms)) {
        ends.push(second.length + row, column);
        jacobian.push(...asProduct(terms.get(column)), row);
      }
    });
    const gradientTerms = packLists(second.map((_, i) => asProduct(first.at(-1)!.get(i))))[1];
    const jacobianTerms = Uint32Array.from(jacobian);
    const [secondStart, secondTerms] = packLists(
      hessian.concat(second.map((terms, i) => terms.get(i) ?? [])),
    );

    // A row's number is below the scheduler's own, so it passes through as a given cell does.
    const lists = [gradientTerms, jacobianTerms, secondTerms];
    const chain = scheduler.finish(packLists(lists)[1]);
    for (const list of lists) list.set(list.map(chain.cellOf));
    const entryEnds = Uint32Array.from(ends);
    return {
      tables: { entryEnds, gradientTerms, jacobianTerms, secondStart, secondTerms, chain: chain.table },
      hessianEntries: hessian.length,
      chain,
    };
  }
}

function append(lists: Map<number, number[]>, key: number, term: number[]): void {
  if (!lists.get(key)?.push(...term)) lists.set(key, term);
}

const columnsOf = (terms: ReadonlyMap<number, unknown>): Int32Array => Int32Array.from(terms.keys()).sort();
