// A model on its way to a worker. A message cannot hold the graph itself, which may be deeper than the stack.
import { postOrder, type Expr, type Operation } from "../../model/expression.ts";
import { callAt, noteCall, type Span } from "../../model/source.ts";
import type { Form } from "../memory/records.ts";

export interface PackedForm {
  /** The form with `{ node }` in place of each expression. */
  readonly outline: unknown;
  readonly ops: readonly Operation[];
  readonly spans: readonly { readonly span: Span; readonly call?: string }[];
  /** For each node, arguments first: its id, operation, value, span (or −1), whether it has variables, and its arguments' count and places. */
  readonly cells: Float64Array;
  readonly nodes: number;
}

/** Only what solving and checking need: no drawings, goals, script or kept values. */
function essentials({
  model,
  rowConstraints,
  slacks,
  bounds,
  boundTables,
  functions,
  derivatives,
}: Form): Form {
  const { variables, constraints, objective, parameters, checks, seams } = model;
  return {
    model: {
      variables,
      constraints,
      objective,
      parameters,
      checks,
      seams,
      drawings: [],
      options: {},
      warnings: [],
    },
    ...{ rowConstraints, slacks, bounds, boundTables, derivatives },
    functions: { coefficients: functions.coefficients },
  };
}

/** A copy of plain data, in which each object that has `key` is replaced. Spans stay shared. */
function replaced<Found>(value: unknown, key: keyof Found, replace: (found: Found) => unknown): unknown {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value) || "endLine" in value)
    return value;
  if (key in value) return replace(value as Found);
  if (Array.isArray(value)) return value.map((item) => replaced(item, key, replace));
  if (value instanceof Set) return new Set(replaced([...value], key, replace) as unknown[]);
  const copy: Record<string, unknown> = { ...value };
  for (const name in copy) copy[name] = replaced(copy[name], key, replace);
  return copy;
}

function placeIn<Item>(places: Map<Item, number>, item: Item): number {
  if (!places.has(item)) places.set(item, places.size);
  return places.get(item)!;
}

export function packForm(form: Form): PackedForm {
  const roots = new Map<Expr, { node: number }>();
  const outline = replaced<Expr>(essentials(form), "op", (root) => {
    if (!roots.has(root)) roots.set(root, { node: 0 });
    return roots.get(root);
  });
  const [places, ops, spans] = [
    new Map<Expr, number>(),
    new Map<Operation, number>(),
    new Map<Span, number>(),
  ];
  const cells: number[] = [];
  for (const node of postOrder([...roots.keys()])) {
    const { id, op, value, span, hasVariables, args } = node;
    cells.push(
      id,
      placeIn(ops, op),
      value,
      span ? placeIn(spans, span) : -1,
      Number(hasVariables),
      args.length,
    );
    for (const arg of args) cells.push(places.get(arg)!);
    places.set(node, places.size);
  }
  for (const [root, mark] of roots) mark.node = places.get(root)!;
  return {
    outline,
    ops: [...ops.keys()],
    spans: Array.from(spans.keys(), (span) => ({ span, call: callAt(span) })),
    cells: new Float64Array(cells),
    nodes: places.size,
  };
}

export function unpackForm({ outline, ops, spans, cells }: PackedForm): Form {
  for (const { span, call } of spans) if (call) noteCall(span, call);
  const nodes: Expr[] = [];
  for (let at = 0; at < cells.length;) {
    const args = new Array<Expr>(cells[at + 5]);
    for (let i = 0; i < args.length; i++) args[i] = nodes[cells[at + 6 + i]];
    nodes.push({
      id: cells[at],
      op: ops[cells[at + 1]],
      args,
      value: cells[at + 2],
      hasVariables: cells[at + 4] === 1,
      span: cells[at + 3] < 0 ? undefined : spans[cells[at + 3]].span,
    });
    at += 6 + args.length;
  }
  return replaced<{ node: number }>(outline, "node", ({ node }) => nodes[node]) as Form;
}
