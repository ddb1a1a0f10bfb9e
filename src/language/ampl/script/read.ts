/** `read`: values from a file of bare numbers and words. Each goes on where the last from that file ended. */
import { InputError } from "../../../model/source.ts";
import { assign } from "../expand/changes.ts";
import type { Scope } from "../expand/context.ts";
import { evaluateTuple } from "../expand/evaluate.ts";
import { forEachMember } from "../expand/iterate.ts";
import { enterEntry } from "../expand/lookup.ts";
import { memberOf } from "../parser/data-items.ts";
import { readToken, type Token } from "../parser/lexer.ts";
import type { SourceText } from "../parser/source-text.ts";
import type { Command, ListItem } from "../syntax.ts";
import { subscripted } from "../tuple.ts";

export function read(
  { indexing, items, file, span }: Command & { kind: "read" },
  scope: Scope,
  positions: Map<SourceText, number>,
): void {
  const { context } = scope;
  const next = (): Token => {
    for (;;) {
      const token = readToken(file, positions.get(file) ?? 0, "data", new Set());
      positions.set(file, token.end);
      if (token.kind !== "symbol" || token.text !== ",") return token;
    }
  };
  const fill = (item: ListItem): void => {
    if (item.kind === "items") return forEachMember(item.indexing, scope, () => item.items.forEach(fill));
    if (item.kind !== "reference")
      throw new InputError("read takes single members, as in {i in I} a[i]", item.span);
    const { declaration } = item;
    const { tuple } = enterEntry(declaration, evaluateTuple(item.subscripts, scope), context, item.span);
    const name = subscripted(declaration.name, tuple);
    const token = next();
    if (token.kind === "end")
      throw new InputError(`${file.name} ends before the value of ${name}`, item.span);
    const takesWords = declaration.kind === "param" && declaration.type === "symbolic";
    if (token.kind !== "number" && !(takesWords && /name|string/.test(token.kind))) {
      const written = file.text.slice(token.start, Math.min(token.end, token.start + 40));
      throw new InputError(`${name} must be a number, not "${written}"`, file.span(token.start, token.end));
    }
    if (token.text !== ".")
      assign({ kind: "let", target: item, span }, { tuple, value: memberOf(token) }, context);
  };
  fill({ kind: "items", indexing, items, span });
}
