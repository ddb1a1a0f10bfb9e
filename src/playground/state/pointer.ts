import { create } from "zustand";
import type { Span } from "../../index.ts";

/** What links the editor to the views beside it. */
export interface Pointer {
  /** The editor's tab: a file's name, or `OPTIONS_TAB`. The model's where there is no such file. */
  readonly tab?: string;
  /** Where the editor's cursor is. */
  readonly cursor?: { readonly file: string; readonly line: number };
  /** What the editor is to mark and bring into view. */
  readonly marked: readonly Span[];
  /** The cursor is to go to the first mark. */
  readonly jumps: boolean;
}

/** No file has this name, as each has an extension. */
export const OPTIONS_TAB = "options";

export const usePointer = create<Pointer>(() => ({ marked: [], jumps: false }));

export function showFile(tab: string | undefined): void {
  usePointer.setState({ tab, marked: [] });
}

export function markSource(marked: readonly Span[]): void {
  usePointer.setState(({ tab }) => ({ marked, jumps: false, tab: marked.length > 0 ? marked[0].file : tab }));
}

export function goToSource(span: Span): void {
  usePointer.setState({ marked: [span], jumps: true, tab: span.file });
}
