// Monaco has a text model for each of the work's files. The store is the truth, and they follow it.
import { editor, Uri, type IRange } from "monaco-editor/editor";
import type { Span } from "../../../index.ts";
import { extensionOf, isAmpl, SCRIPT_EXTENSIONS } from "../../solver/files.ts";
import { editText } from "../../state/actions.ts";
import { usePlayground } from "../../state/store.ts";
import { AMPL } from "./grammar.ts";

interface Entry {
  readonly model: editor.ITextModel;
  name: string;
  /** The store's text that the model last agreed with. Monaco's own can differ in its line ends. */
  text: string;
}

/** The work's model comes first. Its name changes when its text is replaced, and its history stays. */
let entries: Entry[] = [];
let opening = 0;
let created = 0;

/** Brings the models up to date. Other work gets new ones, so that Undo does not lead into the last. */
export function syncModels(): void {
  const { source, opening: now } = usePlayground.getState();
  const last = entries;
  entries = [source.model, ...source.files].map(({ name, text }, place) => {
    const known = place === 0 ? last[0] : last.slice(1).find((entry) => entry.name === name);
    const entry = now === opening && known?.text === text ? known : createEntry(name, text);
    entry.name = name;
    const isCode =
      place === 0 ? isAmpl(source) : ["dat", "inc", ...SCRIPT_EXTENSIONS].includes(extensionOf(name));
    editor.setModelLanguage(entry.model, isCode ? AMPL : "plaintext");
    return entry;
  });
  opening = now;
  for (const entry of last) if (!entries.includes(entry)) entry.model.dispose();
}

function createEntry(name: string, text: string): Entry {
  const model = editor.createModel(text, undefined, Uri.from({ scheme: "work", path: `/${created++}` }));
  const entry = { model, name, text };
  model.updateOptions({
    tabSize: 2,
    bracketColorizationOptions: { enabled: false, independentColorPoolPerBracketType: false },
  });
  model.onDidChangeContent(() => editText(entry.name, (entry.text = model.getValue())));
  return entry;
}

/** A place without a file lies in the model's own. */
export function modelOf(name?: string): editor.ITextModel | undefined {
  return entries.find((entry) => name === undefined || entry.name === name)?.model;
}

export function nameOf(model: editor.ITextModel | null): string | undefined {
  return entries.find((entry) => entry.model === model)?.name;
}

export function rangeOf({ line, column, endLine, endColumn }: Span): IRange {
  return { startLineNumber: line, startColumn: column, endLineNumber: endLine, endColumn };
}
