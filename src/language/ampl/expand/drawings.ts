import type { Expr } from "../../../model/expression.ts";
import type { Drawing, DrawingItem, Goal } from "../../../model/model.ts";
import { checkDrawings } from "../../drawing.ts";
import { brokenGoal, toGoal } from "../../goals.ts";
import { enforceLimit } from "../../limits.ts";
import { drawingWarning } from "../parser/program.ts";
import type { DrawingStatement, Repeated, ValueNode } from "../syntax.ts";
import type { Context } from "./context.ts";
import { evaluateList, toTensor } from "./evaluate.ts";
import { forEachMember } from "./iterate.ts";
import { entriesOf } from "./tensor.ts";

/** Parameters that stand in a `drag (...)` stay changeable. */
export function markDragged(context: Context): void {
  for (const { attributes } of context.program.drawings) {
    for (const { item } of attributes.get("drag") ?? []) {
      if (item.kind === "reference" || item.kind === "slice")
        context.entity(item.declaration).isDragged = true;
    }
  }
}

export function expandDrawings(context: Context): { drawings: Drawing[]; goals: Goal[] } {
  let count = 0;
  const expand = ({ kind, span, texts, indexing, position, attributes }: DrawingStatement): Drawing => {
    const scope = context.scope(`drawing on line ${span.line}`);
    const toExprs = (list: readonly Repeated<ValueNode>[]): Expr[] => {
      return evaluateList(list, scope).flatMap((value) => {
        const entries = entriesOf(toTensor(value, span));
        context.store(entries.length, span);
        return entries.map((entry) => context.math.toExpr(entry));
      });
    };
    const items: DrawingItem[] = [];
    forEachMember(indexing, scope, (tuple) => {
      enforceLimit("drawingItems", ++count, span);
      items.push({
        index: [...tuple],
        position: toExprs(position),
        attributes: Object.fromEntries([...attributes].map(([name, list]) => [name, toExprs(list)])),
      });
    });
    return { kind, span, texts, items };
  };
  const drawings: Drawing[] = [];
  const goals: Goal[] = [];
  let view: Drawing | undefined;
  for (const statement of context.program.drawings) {
    const { says, span, isUnread } = statement;
    try {
      const drawing = expand(statement);
      checkDrawings(view ? [view, drawing] : [drawing]);
      if (drawing.kind === "view") view = drawing;
      if (says === undefined) drawings.push(drawing);
      else goals.push(isUnread ? brokenGoal(says, span) : toGoal(says, drawing));
    } catch (error) {
      context.warnings.push(drawingWarning(error, says !== undefined));
      if (says !== undefined) goals.push(brokenGoal(says, span));
    }
  }
  return { drawings, goals };
}
