// Monaco has a text model for each of the work's files. The store is the truth, and they follow it.
import { editor, Uri, type IRange } from "monaco-editor/editor";
import type { Span } from "../../../index.ts";
import { isAmpl, roleOf } from "../../solver/files.ts";
import { editText } from "../../state/actions.ts";
import { usePlayground } from "../../state/store.ts";
import { AMPL } from "./grammar.ts";

interface Entry {
  readonly model: editor.ITextModel;
  /** The store's text that the model last agreed with. Monaco's own can differ in its line ends. */
  text: string;
}

const entries = new Map<string, Entry>();
let opening = 0;
let created = 0;

/** Brings the models up to date. Other work gets new ones, so that Undo does not lead into the last. */
export function syncModels(): void {
  const { source, opening: now } = usePlayground.getState();
  const files = [source.model, ...source.files];
  for (const [name, { model, text }] of entries) {
    if (now === opening && files.some((file) => file.name === name && file.text === text)) continue;
    entries.delete(name);
    model.dispose();
  }
  opening = now;
  for (const file of files) {
    const isCode = file === source.model ? isAmpl(source) : roleOf(file.name) === "dat";
    const language = isCode ? AMPL : "plaintext";
    if (!entries.has(file.name)) entries.set(file.name, createEntry(file.name, file.text));
    editor.setModelLanguage(entries.get(file.name)!.model, language);
  }
}

function createEntry(name: string, text: string): Entry {
  const model = editor.createModel(text, undefined, Uri.from({ scheme: "work", path: `/${created++}` }));
  const entry = { model, text };
  model.updateOptions({
    tabSize: 2,
    bracketColorizationOptions: { enabled: false, independentColorPoolPerBracketType: false },
  });
  model.onDidChangeContent(() => editText(name, (entry.text = model.getValue())));
  return entry;
}

/** A place without a file lies in the model's own. */
export function modelOf(
  name: string = usePlayground.getState().source.model.name,
): editor.ITextModel | undefined {
  return entries.get(name)?.model;
}

export function nameOf(model: editor.ITextModel | null): string | undefined {
  return [...entries].find(([, entry]) => entry.model === model)?.[0];
}

export function rangeOf({ line, column, endLine, endColumn }: Span): IRange {
  return { startLineNumber: line, startColumn: column, endLineNumber: endLine, endColumn };
}
