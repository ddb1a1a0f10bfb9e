import { Graph, postOrder, type Expr } from "../../model/expression.ts";
import type { Span } from "../../model/source.ts";
import { differentiate } from "./differentiate.ts";
import { listInstructions, type Listing } from "../code/instructions.ts";

/** What like elements share, such as one term of the dynamics at every stage: their code. */
export interface Pattern {
  readonly value: Listing;
  readonly derivatives: Listing;
  /** Which output of `derivatives` is each derivative, by the positions of the pattern's variables. */
  readonly gradient: readonly { readonly variable: number; readonly output: number }[];
  readonly hessian: readonly { readonly row: number; readonly column: number; readonly output: number }[];
}

export interface Group {
  readonly pattern: Pattern;
  /** Each element's inputs: its variables, then its coefficients. */
  readonly elements: (readonly Expr[])[];
  /** The constraints and objective that use the elements. */
  readonly spans: Set<Span>;
}

export interface Element {
  readonly group: Group;
  readonly index: number;
}

/** Sorts nonlinear expressions into groups that differ only in their variables and coefficients. */
export class ElementSorter {
  private readonly byShape = new Map<string, Group>();
  private readonly elements = new Map<Expr, Element>();

  constructor(private readonly spend: (work: number) => void) {}

  get groups(): Group[] {
    return [...this.byShape.values()];
  }

  add(root: Expr, usedAt?: Span): Element {
    let element = this.elements.get(root);
    if (!element) this.elements.set(root, (element = this.sort(root)));
    if (usedAt) element.group.spans.add(usedAt);
    return element;
  }

  private sort(root: Expr): Element {
    const nodes = postOrder([root], (node) => !node.hasVariables).filter((node) => node.hasVariables);
    this.spend(nodes.length);
    const positions = new Map(nodes.map((node, position) => [node, position]));
    const inputs = nodes.filter((node) => node.op === "variable");
    let shape = "";
    for (const node of nodes) {
      shape += `;${node.op}`;
      for (const [position, arg] of node.args.entries()) {
        if (arg.hasVariables) shape += ` ${positions.get(arg)}`;
        else if (isSmallPower(node, position)) shape += ` ^${arg.value}`;
        else shape += ` c${inputs.push(arg)}`;
      }
    }
    let group = this.byShape.get(shape);
    if (!group)
      this.byShape.set(shape, (group = { pattern: this.patternOf(nodes), elements: [], spans: new Set() }));
    return { group, index: group.elements.push(inputs) - 1 };
  }

  private patternOf(nodes: readonly Expr[]): Pattern {
    const graph = new Graph();
    const copies = new Map<Expr, Expr>();
    let [variables, coefficients] = [0, 0];
    for (const node of nodes) {
      graph.span = node.span;
      const args = node.args.map((arg, position) => {
        if (arg.hasVariables) return copies.get(arg)!;
        return isSmallPower(node, position) ? graph.constant(arg.value) : graph.parameter(coefficients++);
      });
      copies.set(node, node.op === "variable" ? graph.variable(variables++) : graph.rebuild(node, args));
    }
    const root = copies.get(nodes[nodes.length - 1])!;
    const { gradient, hessian } = differentiate(graph, root, this.spend);

    const outputs = new Map<Expr, number>();
    const outputOf = (value: Expr): number => outputs.get(value) ?? outputs.set(value, outputs.size).size - 1;
    return {
      gradient: [...gradient].map(([variable, value]) => ({ variable, output: outputOf(value) })),
      hessian: hessian.map(({ row, column, value }) => ({ row, column, output: outputOf(value) })),
      value: listInstructions([root], variables),
      derivatives: listInstructions([...outputs.keys()], variables),
    };
  }
}

/** Squares, cubes and fourth powers become products. All other numbers are inputs, so changing one compiles nothing. */
function isSmallPower(node: Expr, position: number): boolean {
  const arg = node.args[position];
  return node.op === "pow" && position === 1 && arg.op === "constant" && [2, 3, 4].includes(arg.value);
}
