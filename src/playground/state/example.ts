import { useEffect } from "react";
import { create } from "zustand";
import { captionOf, findExample, type Caption, type Example } from "../gallery.ts";
import { readSiteFile } from "../storage/site.ts";
import { EMPTY_WORK, type Work } from "../storage/work.ts";
import { isReplacement } from "./replacement.ts";
import { usePlayground } from "./store.ts";

/** The examples' own texts, by file, as far as they have been loaded. */
const useOriginals = create<Readonly<Partial<Record<string, string>>>>(() => ({}));

export async function loadExample({ id, file, set, instances }: Example): Promise<Work> {
  const model = { name: file, text: await readSiteFile(`examples/${file}`) };
  useOriginals.setState({ [file]: model.text });
  return { ...EMPTY_WORK, example: id, source: { model, files: [], set, options: {}, instances } };
}

/** What is still true of the example that the work began as. A link may name one that it has nothing of. */
export function useCaption(): Caption | undefined {
  const example = usePlayground((state) => findExample(state.example ?? ""));
  const source = usePlayground((state) => state.source);
  const original = useOriginals((texts) => example && texts[example.file]);
  useEffect(() => {
    // Without its text, the work merely goes without the example's words.
    if (example && original === undefined) loadExample(example).catch(() => {});
  }, [example, original]);
  if (!example || original === undefined || isReplacement(original, source.model.text)) return undefined;
  const isEdited = source.model.text !== original || source.files.length > 0;
  return isEdited ? { title: `${example.family}, changed` } : captionOf(example, source);
}
