import { useEffect, useState } from "react";
import { solve } from "../state/actions.ts";
import { notifyError } from "../state/notices.ts";

/** Takes drops, pastes and the key for Run anywhere in the window. True while files are held over it. */
export function useWindowInput(): boolean {
  const [isDragging, setDragging] = useState(false);
  useEffect(() => {
    const controller = new AbortController();
    // Capturing comes before Monaco, which has its own ideas for all of these.
    const options = { capture: true, signal: controller.signal };
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      claim(event);
      setDragging(event.type === "dragover" || (event.type === "dragleave" && event.relatedTarget !== null));
      if (event.type === "drop") open([...event.dataTransfer.files], "").catch(notifyError);
    };
    for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, onDrag, options);
    addEventListener("paste", (event) => void onPaste(event).catch(notifyError), options);
    addEventListener("keydown", onKey, options);
    return () => controller.abort();
  }, []);
  return isDragging;
}

function claim(event: Event): void {
  event.preventDefault();
  event.stopPropagation();
}

async function onPaste(event: ClipboardEvent): Promise<void> {
  // A spreadsheet puts a picture of its cells beside their text.
  const files = [...(event.clipboardData?.files ?? [])].filter(({ type }) => !type.startsWith("image/"));
  const isTyping = (event.target as Element).closest?.("input, textarea, .monaco-editor");
  const text = event.clipboardData?.getData("text/plain") ?? "";
  // IPOPT's table is no part of a model, unless it comes within one or as a comment.
  const isLog = /^[^#\n]{0,80}iter\s+objective\s+inf_pr/m.test(text) && !/(^|;)[ \t]*var\s|\/\*/m.test(text);
  if (files.length === 0 && isTyping && !isLog) return;
  claim(event);
  await open(files, text);
}

async function open(files: readonly File[], text: string): Promise<void> {
  const { openFiles, openPasted } = await import("../state/open-files.ts");
  if (files.length > 0) await openFiles(files);
  else openPasted(text);
}

function onKey(event: KeyboardEvent): void {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  claim(event);
  solve();
}
