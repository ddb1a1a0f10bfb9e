import { Graph, postOrder, type Expr } from "../../model/expression.ts";
import type { Span } from "../../model/source.ts";
import { listInstructions, type Listing } from "../code/instructions.ts";
import { differentiate } from "./differentiate.ts";
import { isSmallPower } from "./terms.ts";

/** Where a derivative is found. One that is an input or a constant, as those of a product are, needs no code. */
export interface Source {
  readonly kind: "output" | "input" | "constant";
  /** The position among the outputs of `derivatives` or the element's inputs, or the constant. */
  readonly value: number;
}

/** What like elements share, such as one term of the dynamics at every stage: their code. */
export interface Pattern {
  readonly value: Listing;
  readonly derivatives: Listing;
  /** By the positions of the inputs. */
  readonly gradient: readonly { readonly by: number; readonly source: Source }[];
  readonly hessian: readonly { readonly row: number; readonly column: number; readonly source: Source }[];
}

export interface Group {
  readonly pattern: Pattern;
  /** Each element's inputs: its variables and cuts, then its coefficients. */
  readonly elements: (readonly Expr[])[];
  /** The cuts, constraints and objective that use the elements. */
  readonly spans: Set<Span>;
}

export interface Element {
  readonly group: Group;
  readonly index: number;
}

/** Sorts nonlinear expressions, down to variables and cuts, into groups that differ only in their inputs. */
export class ElementSorter {
  private readonly byShape = new Map<string, Group>();
  private readonly elements = new Map<Expr, Element>();

  constructor(
    private readonly isCut: (node: Expr) => boolean,
    private readonly spend: (work: number) => void,
  ) {}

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
    const isInput = (node: Expr): boolean => node.op === "variable" || (node !== root && this.isCut(node));
    const nodes = postOrder([root], (node) => !node.hasVariables || isInput(node)).filter(
      (node) => node.hasVariables,
    );
    this.spend(nodes.length);
    const positions = new Map(nodes.map((node, position) => [node, position]));
    const inputs = nodes.filter(isInput);
    let shape = "";
    for (const node of nodes) {
      shape += ";";
      if (isInput(node)) continue;
      shape += node.op;
      for (const [position, arg] of node.args.entries()) {
        if (arg.hasVariables) shape += ` ${positions.get(arg)}`;
        else if (isSmallPower(node, position)) shape += ` ^${arg.value}`;
        else shape += ` c${inputs.push(arg)}`;
      }
    }
    let group = this.byShape.get(shape);
    if (!group) {
      group = { pattern: patternOf(nodes, isInput), elements: [], spans: new Set() };
      this.spend(4 * group.pattern.derivatives.instructions.length);
      this.byShape.set(shape, group);
    }
    return { group, index: group.elements.push(inputs) - 1 };
  }
}

function patternOf(nodes: readonly Expr[], isInput: (node: Expr) => boolean): Pattern {
  const graph = new Graph();
  const copies = new Map<Expr, Expr>();
  let [variables, coefficients] = [0, 0];
  for (const node of nodes) {
    graph.span = node.span;
    const copyOf = (arg: Expr, position: number): Expr => {
      if (arg.hasVariables) return copies.get(arg)!;
      return isSmallPower(node, position) ? graph.constant(arg.value) : graph.parameter(coefficients++);
    };
    copies.set(
      node,
      isInput(node) ? graph.variable(variables++) : graph.rebuild(node, node.args.map(copyOf)),
    );
  }
  const root = copies.get(nodes[nodes.length - 1])!;
  const { gradient, hessian } = differentiate(graph, root);

  const outputs = new Map<Expr, number>();
  const sourceOf = (expr: Expr): Source => {
    if (expr.op === "constant") return { kind: "constant", value: expr.value };
    if (expr.op === "variable") return { kind: "input", value: expr.value };
    if (expr.op === "parameter") return { kind: "input", value: variables + expr.value };
    return { kind: "output", value: outputs.get(expr) ?? outputs.set(expr, outputs.size).size - 1 };
  };
  return {
    gradient: [...gradient].map(([by, value]) => ({ by, source: sourceOf(value) })),
    hessian: hessian.map(({ row, column, value }) => ({ row, column, source: sourceOf(value) })),
    value: listInstructions([root], variables),
    derivatives: listInstructions([...outputs.keys()], variables),
  };
}
