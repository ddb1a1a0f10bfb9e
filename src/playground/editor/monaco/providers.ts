import { languages, type CancellationToken, type editor, type IPosition } from "monaco-editor/editor";
import type { Completion } from "../../../tooling/index.ts";
import { reader } from "../../solver/client.ts";
import type { Answer } from "../../solver/use-answer.ts";
import { usePlayground } from "../../state/store.ts";
import { AMPL } from "./grammar.ts";
import { modelOf, nameOf, rangeOf } from "./models.ts";

const { CompletionItemKind: Kind } = languages;
const KINDS: Partial<Record<Completion["kind"], languages.CompletionItemKind>> = {
  set: Kind.Enum,
  param: Kind.Constant,
  function: Kind.Function,
  keyword: Kind.Keyword,
  drawing: Kind.Color,
};

/** Undefined where Monaco has lost interest or the worker has no answer. */
async function ask<Name extends "completions" | "hover" | "definition">(
  question: Name,
  model: editor.ITextModel,
  { lineNumber, column }: IPosition,
  token: CancellationToken,
): Promise<Answer<Name> | undefined> {
  const controller = new AbortController();
  token.onCancellationRequested(() => controller.abort());
  const input = {
    source: usePlayground.getState().source,
    position: { file: nameOf(model), line: lineNumber, column },
  };
  return reader.ask(question, input as never, controller.signal).catch(() => undefined);
}

/** The user's comments and names stay text in Monaco's Markdown. */
export function escapeMarkdown(text: string): string {
  return text.replace(/[^\p{L}\d\s]/gu, (sign) => (sign < "\x7f" ? `\\${sign}` : sign));
}

export function registerProviders(): void {
  languages.registerCompletionItemProvider(AMPL, {
    async provideCompletionItems(model, position, _context, token) {
      const answer = await ask("completions", model, position, token);
      const suggestions = answer?.items.map(({ label, kind, detail }, rank) => ({
        label,
        detail,
        kind: KINDS[kind] ?? Kind.Variable,
        insertText: label,
        sortText: `${rank}`.padStart(6, "0"),
        range: rangeOf(answer.span),
      }));
      return { suggestions: suggestions ?? [] };
    },
  });
  languages.registerHoverProvider(AMPL, {
    async provideHover(model, position, token) {
      const hover = await ask("hover", model, position, token);
      if (!hover) return undefined;
      const signature = `\`\`\`${AMPL}\n${hover.signature.replaceAll("`", "'")}\n\`\`\``;
      const contents = [signature, hover.details.map(escapeMarkdown).join("\n\n")].map((value) => ({
        value,
      }));
      return { range: rangeOf(hover.span), contents };
    },
  });
  languages.registerDefinitionProvider(AMPL, {
    async provideDefinition(model, position, token) {
      const span = await ask("definition", model, position, token);
      const target = span && modelOf(span.file);
      return target && { uri: target.uri, range: rangeOf(span) };
    },
  });
}
