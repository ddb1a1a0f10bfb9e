// Opens work and keeps it saved. An example or a link becomes a draft of its own at the first change, and the
// tab's history entry then names that draft, so a reload or the Back button returns to it.
import { shallow } from "zustand/shallow";
import { isSameSource } from "../solver/same-source.ts";
import { downloadWork } from "../storage/download.ts";
import { Drafts, type Draft } from "../storage/drafts.ts";
import { readWork, workOf, writeWork } from "../storage/format.ts";
import { EMPTY_WORK, type Work } from "../storage/work.ts";
import { solve, stop } from "./actions.ts";
import { notify } from "./notices.ts";
import { showFile } from "./pointer.ts";
import { isReplacement } from "./replacement.ts";
import { usePlayground } from "./store.ts";

const SAVE_MS = 300;

export interface HistoryState {
  readonly draft?: string;
  /** The draft's work, where storage has refused it. */
  readonly work?: string;
  /** The example that a first visit opened. */
  readonly example?: string;
}

export interface Origin {
  readonly draft?: Draft;
  /** The fragment that opens this work for as long as it is unchanged. */
  readonly address?: string;
  /** The user has not asked for this very batch, so a heavy one waits for a click. */
  readonly onlyIfLight?: boolean;
}

const { getState, setState } = usePlayground;
export const drafts = new Drafts(
  () => localStorage,
  () => sessionStorage,
);

/** The present work as it was last opened or saved. */
let kept: Origin & { readonly work: Work } = { work: EMPTY_WORK };
/** The draft that was left when its model was replaced in the editor. Undo leads back to it. */
let replaced: Draft | undefined;
/** The history stands at an entry of the present work, and not at another page or at work that is loading. */
let isAtOwnEntry = false;
let timer: ReturnType<typeof setTimeout> | undefined;
let hasWarned = false;

/** Shows and solves `work`. What was open before stays among the drafts. */
export function openWork(work: Work, origin: Origin): void {
  leaveEntry();
  stop();
  kept = { ...origin, work: workOf({ ...EMPTY_WORK, ...work }) };
  replaced = undefined;
  const { opening, subject } = getState();
  setState({
    ...kept.work,
    run: undefined,
    inspected: undefined,
    opening: opening + 1,
    subject: subject + 1,
  });
  showFile(undefined);
  solve(origin);
  claimEntry();
  save();
}

/** Opens work that has no address, such as a file or a lesson's model, in a new history entry. */
export function openAsDraft(work: Work, { draft, onlyIfLight }: Origin = {}): void {
  save();
  history.pushState(null, "", location.pathname + location.search);
  // The list that `draft` comes from may be older than its last save.
  const latest = draft ? (drafts.find(draft.id) ?? draft) : drafts.add(work);
  openWork(latest.work, { draft: latest, onlyIfLight });
  dispatchEvent(new PopStateEvent("popstate"));
}

/** Leaves the present draft as it is, so that the next change begins another. False if there is none. */
export function setAside(): boolean {
  save();
  if (!kept.draft) return false;
  kept = { work: kept.work };
  return true;
}

export function openDraftId(): string | undefined {
  return kept.draft?.id;
}

/** To be called when the history has moved. */
export function leaveEntry(): void {
  isAtOwnEntry = false;
  save();
}

/** Makes the history's entry stand for the present work. */
export function claimEntry(): void {
  isAtOwnEntry = true;
  const { draft, address = "", work } = kept;
  const isUnstored = draft && !drafts.isStored(draft.id);
  const state: HistoryState = draft
    ? { draft: draft.id, work: isUnstored ? writeWork(work) : undefined }
    : { example: work.example };
  try {
    history.replaceState(state, "", location.pathname + location.search + address);
  } catch {
    // Browsers limit the size of an entry and how often it changes. The draft itself is safe.
  }
  if (draft) drafts.hold(draft);
  if (isUnstored) warnOfStorage();
}

export function isOpenAt(address: string): boolean {
  return kept.address === address;
}

/** The draft that the history's entry stands for, unless it is open already. */
export function draftOfEntry(): Draft | undefined {
  const { draft: id, work }: HistoryState = history.state ?? {};
  if (!id || id === kept.draft?.id) return undefined;
  const isOnlyInEntry = work && drafts.isStored(id);
  if (isOnlyInEntry) return drafts.save(readWork(work, "Saved work"));
  const isReloaded = getState().opening === 0;
  return (isReloaded ? drafts.held(id) : undefined) ?? drafts.find(id);
}

export function startSaving(): void {
  usePlayground.subscribe(() => {
    if (timer !== undefined || !hasChanged()) return;
    // At once, as a reload reads the address before the page hears of it. More changes then wait their turn.
    save();
    timer = setTimeout(save, SAVE_MS);
  });
  document.addEventListener("visibilitychange", save);
  addEventListener("storage", save);
  addEventListener("beforeunload", (event) => {
    save();
    if (drafts.hasUnstored) event.preventDefault();
  });
}

/** Looking at an example is not yet work of one's own, nor is the empty editor between two texts. */
function hasChanged(): boolean {
  const state = getState();
  const { model, files } = state.source;
  const isEmptied = !model.bytes && !/\S/.test(model.text) && shallow(files, kept.work.source.files);
  if (isEmptied) return false;
  return kept.draft ? !shallow(workOf(state), kept.work) : state.source !== kept.work.source;
}

/** Also when another tab has written over the draft, so that this tab's version stays. */
function save(): void {
  clearTimeout(timer);
  timer = undefined;
  const isChanged = hasChanged();
  if (!isChanged && !(kept.draft && drafts.isOverwritten(kept.draft))) return;
  const work = isChanged ? workOf(getState()) : kept.work;
  kept = { work, draft: drafts.save(work, draftToContinue(work)) };
  if (isAtOwnEntry) claimEntry();
}

/** Another model is not saved over the last. */
function draftToContinue({ source }: Work): Draft | undefined {
  const [{ draft }, earlier] = [kept, replaced];
  if (!draft) return undefined;
  const isOther = isReplacement(draft.work.source.model.text, source.model.text);
  const isBack = earlier && isSameSource(earlier.work.source, source);
  if (isBack && !isOther && !drafts.isOverwritten(draft)) drafts.remove(draft.id);
  if (isBack || isOther) replaced = isOther ? draft : undefined;
  return isBack ? earlier : isOther ? undefined : draft;
}

function warnOfStorage(): void {
  if (hasWarned) return;
  hasWarned = true;
  notify({
    tone: "error",
    isLasting: true,
    text: "This browser's storage is full or blocked, so your work lasts only as long as this tab.",
    action: { label: "Download it", perform: () => downloadWork(getState()) },
  });
}
