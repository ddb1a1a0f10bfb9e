// An edit is judged against the work as it stood when the typing began, not against the last keystroke, so Undo
// brings back whatever the edit took with it.
import type { ProblemSource } from "../solver/protocol.ts";
import { EMPTY_WORK, type Work } from "../storage/work.ts";
import { withText } from "./overrides.ts";
import { isReplacement } from "./replacement.ts";

interface Spell {
  readonly from: Work;
  /** The file's place among `files`; -1 for the model. */
  readonly place: number;
  readonly to: ProblemSource;
  readonly isReplaced: boolean;
}

let spell: Spell | undefined;

/** How one model's results are looked at, which means nothing for another's. */
export function lookOf({ selection, brush, study, camera, time }: Work): Partial<Work> {
  return { selection, brush, study, camera, time };
}

function belongingsOf(work: Work): Partial<Work> {
  const { example, slots, batching, colourBy } = work;
  return { ...lookOf(work), example, slots, batching, colourBy };
}

/** What changes in `work` when a file gets this text. Another model keeps only the files beside it. */
export function afterEdit(work: Work, name: string, text: string): Partial<Work> {
  const place = work.source.files.findIndex((file) => file.name === name);
  const last = spell?.to === work.source && spell.place === place ? spell : undefined;
  const from = last?.from ?? work;
  const { model, files } = from.source;
  const isReplaced = place < 0 && isReplacement(model.text, text);
  const source = isReplaced
    ? { ...EMPTY_WORK.source, model: { ...EMPTY_WORK.source.model, text }, files }
    : withText(from.source, (files[place] ?? model).name, text);
  spell = { from, place, to: source, isReplaced };
  if (isReplaced === (last?.isReplaced ?? false)) return { source };
  return { ...belongingsOf(isReplaced ? EMPTY_WORK : from), source };
}

/** A text that has compiled is the one against which later edits count. */
export function settleEdits(compiled: ProblemSource): void {
  if (spell?.to === compiled) spell = undefined;
}
