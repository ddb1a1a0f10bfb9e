import { assign } from "../expand/changes.ts";
import type { Context } from "../expand/context.ts";
import type { SourceText } from "../parser/source-text.ts";
import { print } from "./print.ts";
import { read } from "./read.ts";
import { movesOf } from "./shift.ts";

/** Lets a context run the commands that a plain model has no need of. Without `write`, nothing is printed. */
export function addExtras(context: Context, write?: (text: string) => void): void {
  const positions = new Map<SourceText, number>();
  context.runExtra = (command, scope) => {
    if (command.kind === "read") read(command, scope, positions);
    if (command.kind === "print" && write) print(command, scope, write);
    if (command.kind !== "shift") return;
    for (const { target, ...assignment } of movesOf(command, scope))
      assign({ kind: "let", target, span: command.span }, assignment, context);
  };
}
