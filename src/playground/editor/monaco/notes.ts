import { editor } from "monaco-editor/editor";
import type { Result } from "../../../index.ts";
import { solver } from "../../solver/client.ts";
import type { Run } from "../../solver/run.ts";
import { focusedResult } from "../../state/focus.ts";
import { isOutOfDate, usePlayground, type PlaygroundState } from "../../state/store.ts";
import { constraintNotes, type ConstraintNote } from "../constraint-notes.ts";
import { modelOf } from "./models.ts";
import { escapeMarkdown } from "./providers.ts";

/** Writes the focused result's violations and multipliers at their lines, while they are up to date. */
export function watchNotes(): void {
  let shown: Result | undefined;
  let asking: AbortController | undefined;
  let removals: (() => void)[] = [];

  async function write(run: Run, result: Result, signal: AbortSignal): Promise<void> {
    const { violations } = await solver.ask("constraints", { source: run.request.source, result }, signal);
    const notes = constraintNotes(run.problem.constraints, violations, result.duals);
    removals = editor.getModels().map((model) => {
      const own = notes.filter(
        ({ span }) => modelOf(span.file) === model && span.line <= model.getLineCount(),
      );
      const ids = model.deltaDecorations(
        [],
        own.map((note) => decorationOf(note, model, result.instance)),
      );
      return () => model.isDisposed() || model.deltaDecorations(ids, []);
    });
  }

  function update(state: PlaygroundState): void {
    const { run } = state;
    const result = isOutOfDate(state) ? undefined : focusedResult(state);
    if (result === shown) return;
    shown = result;
    asking?.abort();
    // Monaco forbids a change of decorations while it reports an edit.
    const stale = removals.splice(0);
    queueMicrotask(() => stale.forEach((remove) => remove()));
    asking = new AbortController();
    // A worker that cannot answer has already said so through the run.
    if (result && result.status !== "invalid-model") write(run!, result, asking.signal).catch(() => {});
  }

  usePlayground.subscribe(update);
  update(usePlayground.getState());
}

function decorationOf(
  note: ConstraintNote,
  model: editor.ITextModel,
  instance: number,
): editor.IModelDeltaDecoration {
  const { line } = note.span;
  const column = model.getLineMaxColumn(line);
  const cursorStops = editor.InjectedTextCursorStops.None;
  return {
    range: { startLineNumber: line, startColumn: column, endLineNumber: line, endColumn: column },
    options: {
      showIfCollapsed: true,
      hoverMessage: { value: escapeMarkdown(`Instance ${instance}: ${note.detail}`) },
      before: { content: "  ", cursorStops },
      after: {
        content: ` ${note.text} `.replaceAll(" ", "\u00a0"),
        inlineClassName: `constraint-note${note.isViolated ? " violated" : ""}`,
        cursorStops,
      },
    },
  };
}
