import { create } from "zustand";

/** How long a notice stays. An error or an offer takes longer to take in. */
const SHORT_MS = 8000;
const LONG_MS = 20_000;

/** Something that the user should know. It goes by itself, unless it `isLasting`. */
export interface Notice {
  readonly text: string;
  readonly tone: "info" | "error";
  readonly action?: { readonly label: string; readonly perform: () => void };
  readonly isLasting?: boolean;
}

export const useNotices = create<readonly Notice[]>(() => []);

export function notify(notice: Notice): void {
  useNotices.setState((notices) => [...notices.filter(({ text }) => text !== notice.text), notice], true);
  if (!notice.isLasting) dismissLater(notice);
}

/** Time does not count while the tab is out of sight, or the user is at the notices. */
function dismissLater(notice: Notice): void {
  const wasHidden = document.hidden;
  const expire = (): void => {
    const waits =
      wasHidden || document.hidden || document.querySelector(".notices:is(:hover, :focus-within)");
    if (waits && useNotices.getState().includes(notice)) dismissLater(notice);
    else dismiss(notice);
  };
  setTimeout(expire, notice.action || notice.tone === "error" ? LONG_MS : SHORT_MS);
}

/** For when the user has gone on to something else. */
export function dismissErrors(): void {
  useNotices.setState(
    (notices) => notices.filter(({ tone, isLasting }) => tone !== "error" || isLasting),
    true,
  );
}

export function notifyError(error: unknown): void {
  notify({ text: error instanceof Error ? error.message : String(error), tone: "error" });
}

export function dismiss(notice: Notice): void {
  useNotices.setState((notices) => notices.filter((other) => other !== notice), true);
}
