// A teacher's notes: the lines of a model that begin with `#>`. They are read from the text alone, so that they stay
// while a student's model is wrong.

export const MOST_NOTE_CHARACTERS = 20_000;

export interface Notes {
  /** The heading with which they begin. */
  readonly title?: string;
  /** The rest, in Markdown. */
  readonly markdown: string;
  /** Whether they went past the limit, and end there. */
  readonly isCut: boolean;
}

/** Other lines between two stretches of notes part them as a blank line does. */
export function readNotes(text: string): Notes | undefined {
  const lines = /^[^\S\r\n]{0,80}#>(?:[^\S\r\n](.*))?(?:\r\n?|\n|$)/gm;
  let [all, end] = ["", 0];
  for (const { 0: whole, 1: line = "", index } of text.matchAll(lines)) {
    all += `${index > end ? "\n" : ""}${line}\n`;
    end = index + whole.length;
    if (all.length > MOST_NOTE_CHARACTERS) break;
  }
  if (all.trim() === "") return undefined;
  const kept = all.slice(0, MOST_NOTE_CHARACTERS).replace(/^\n+/, "");
  const heading = /^# +(\S.*)\n?/.exec(kept);
  const markdown = kept.slice(heading?.[0].length).replace(/^\n+/, "");
  return { title: heading?.[1].trim(), markdown, isCut: all.length > MOST_NOTE_CHARACTERS };
}
