import type { Span } from "../../model/source.ts";
import type { Scheduler } from "../code/schedule.ts";
import type { Allowance } from "../limits.ts";

/**
 * A term of a cut or a function, by the cells of its coefficient and of its factor's derivatives. Those are by
 * nodes: the variables, then the cuts.
 */
export interface LocalTerm {
  readonly coefficient: number;
  readonly first: readonly (readonly [node: number, cell: number])[];
  readonly second: readonly (readonly [node: number, other: number, cell: number])[];
}

export interface LocalSum {
  readonly terms: readonly LocalTerm[];
  readonly span?: Span;
}

/** The cells of derivatives by some variables, in their order. */
export interface SparseCells {
  readonly variables: readonly number[];
  readonly cells: readonly number[];
}

type Scaled = readonly [factor: number, vector: SparseCells];

const NONE: SparseCells = { variables: [], cells: [] };

/**
 * Schedules the chain rule through the cuts, as sums of products of cells. It gives the functions' gradients, and
 * the rows of the lower triangle of the Hessian of their sum under the weights from `weightsAt` on.
 *
 * With J(p, a) the derivative of node p by a node a that it reads, and H(p, a, b) the second:
 *
 *     forwards    ∇p   = Σa J(p, a) ∇a
 *     backwards   λ(a) = Σp J(p, a) λ(p)
 *                 ∇λ(a) = Σp J(p, a) ∇λ(p) + Σb (Σp λ(p) H(p, a, b)) ∇b
 *
 * and ∇λ of a variable is its row of the Hessian (Griewank and Walther 2008, section 5.4). A chain of N cuts over N
 * variables thus takes work of the order of N², as many as its Hessian has entries.
 */
export function scheduleChainRule(
  scheduler: Scheduler,
  {
    variables,
    cuts,
    functions,
  }: { variables: number; cuts: readonly LocalSum[]; functions: readonly LocalSum[] },
  weightsAt: number,
  allowance: Allowance,
): { gradients: SparseCells[]; hessian: SparseCells[] } {
  const sums = [...cuts, ...functions];
  const firstFunction = variables + cuts.length;
  const combine = combiner(scheduler, variables, allowance);
  const gradients: SparseCells[] = Array.from({ length: variables }, (_, i) => ({
    variables: [i],
    cells: [scheduler.one],
  }));
  const readers: (readonly [slope: number, reader: number])[][] = Array.from(
    { length: firstFunction },
    () => [],
  );

  for (const { terms, span } of sums) {
    allowance.span = span;
    const slopes = new Map<number, number[]>();
    for (const { coefficient, first, second } of terms) {
      for (const [node, cell] of first) if (gradients[node] !== NONE) append(slopes, node, coefficient, cell);
      for (const [a, b] of second)
        allowance.couple(gradients[a].cells.length, gradients[b].cells.length, a === b);
    }
    const parts = Array.from(slopes, ([node, products]): Scaled => {
      const slope = scheduler.sum(products);
      readers[node].push([slope, gradients.length]);
      return [slope, gradients[node]];
    });
    gradients.push(combine(parts, variables));
  }

  const adjoints: number[] = Array(gradients.length);
  const adjointGradients: SparseCells[] = Array(gradients.length).fill(NONE);
  /** For each node, the terms of Σp λ(p) H(p, node, b) by b ≤ node, and the finished sums with all b. */
  const curvatures: (Map<number, number[]> | undefined)[] = Array(firstFunction);
  const couplings: Scaled[][] = readers.map(() => []);
  for (let node = gradients.length - 1; node >= 0; node--) {
    const sum = sums[node - variables] as LocalSum | undefined;
    allowance.span = sum?.span ?? allowance.span;
    if (node >= firstFunction) {
      adjoints[node] = weightsAt + node - firstFunction;
    } else {
      // What only conditions depend on has no adjoint.
      const users = readers[node].filter(([, reader]) => adjoints[reader] !== undefined);
      if (users.length === 0) continue;
      for (const [other, products] of curvatures[node] ?? []) {
        const curvature = scheduler.sum(products);
        couplings[node].push([curvature, gradients[other]]);
        if (other !== node) couplings[other].push([curvature, gradients[node]]);
      }
      const passed = users.map(([slope, reader]): Scaled => [slope, adjointGradients[reader]]);
      // The lower triangle needs no derivative by a later variable than the node's own.
      adjointGradients[node] = combine([...couplings[node], ...passed], gradients[node].variables.at(-1)!);
      if (sum) adjoints[node] = scheduler.sum(users.flatMap(([slope, reader]) => [slope, adjoints[reader]]));
    }
    const weights = new Map<number, number>();
    for (const { coefficient, second } of sum?.terms ?? []) {
      for (const [a, b, cell] of second) {
        if (!weights.has(coefficient)) weights.set(coefficient, scheduler.sum([coefficient, adjoints[node]]));
        const curvature = (curvatures[Math.max(a, b)] ??= new Map());
        append(curvature, Math.min(a, b), weights.get(coefficient)!, cell);
      }
    }
  }
  return { gradients: gradients.slice(firstFunction), hessian: adjointGradients.slice(0, variables) };
}

function append(lists: Map<number, number[]>, key: number, a: number, b: number): void {
  if (!lists.get(key)?.push(a, b)) lists.set(key, [a, b]);
}

/** Makes the function that schedules a sum of scaled vectors, up to the variable `last`. */
function combiner(
  scheduler: Scheduler,
  size: number,
  allowance: Allowance,
): (parts: readonly Scaled[], last: number) => SparseCells {
  const products: (number[] | undefined)[] = Array(size).fill(undefined);
  return (parts, last) => {
    const reached: number[] = [];
    for (const [factor, { variables, cells }] of parts) {
      let k = 0;
      for (; k < variables.length && variables[k] <= last; k++) {
        if (products[variables[k]]?.push(factor, cells[k])) continue;
        products[variables[k]] = [factor, cells[k]];
        reached.push(variables[k]);
      }
      allowance.spend("derivativeWork", k);
    }
    allowance.spend("derivativeWork", reached.length);
    const cells = reached
      .sort((a, b) => a - b)
      .map((variable) => {
        const cell = scheduler.sum(products[variable]!);
        products[variable] = undefined;
        return cell;
      });
    return cells.length > 0 ? { variables: reached, cells } : NONE;
  };
}
