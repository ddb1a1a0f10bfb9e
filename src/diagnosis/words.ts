import { postOrder, type Expr } from "../model/expression.ts";
import type { Model, Named } from "../model/model.ts";
import type { Diagnostic } from "../model/source.ts";

const MOST_LISTED = 4;

/** A number to a few digits. */
export function figure(value: number, digits: number = 3): string {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  const plain = size === 0 || (size >= 1e-3 && size < 1e6);
  return plain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

/** "a, b and c". Only the first few of a long list are described. */
export function listOf<Item>(items: readonly Item[], describe: (item: Item) => string): string {
  const shown = items.slice(0, MOST_LISTED).map(describe);
  const last = items.length > MOST_LISTED ? `${items.length - MOST_LISTED} more` : shown.pop();
  return shown.length > 0 ? `${shown.join(", ")} and ${last}` : (last ?? "");
}

export function variableValues(model: Model, indices: readonly number[], x: ArrayLike<number>): string {
  return listOf(indices, (j) => `${model.variables[j].name} = ${figure(x[j], 6)}`);
}

export function variablesIn(expr: Expr): number[] {
  return postOrder([expr]).flatMap(({ op, value }) => (op === "variable" ? [value] : []));
}

/** One of a subject's `functions`, as in "constraint road" or "objective cost". */
export function functionOf(model: Model, index: number): Named {
  const isConstraint = index < model.constraints.length;
  const named = isConstraint ? model.constraints[index] : model.objective;
  return {
    name: named ? `${isConstraint ? "constraint" : "objective"} ${named.name}` : "the objective",
    span: named?.span,
  };
}

/** Joins the findings that there are. The first place among them stands for all. */
export function joinFindings(...findings: (Diagnostic | undefined)[]): Diagnostic {
  const found = findings.filter((finding) => finding !== undefined);
  return {
    message: found.map(({ message }) => message).join(" "),
    span: found.find(({ span }) => span)?.span,
  };
}
