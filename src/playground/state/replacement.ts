/** An edit replaces a model when it drops more than this share of its phrases, and at least this many. */
const LOST_SHARE = 0.5;
const FEWEST_LOST = 10;
/** Kindred models share much, and are told apart by the comment with which they begin. */
const LOST_SHARE_UNDER_NEW_TITLE = 0.1;
const MOST_CHARACTERS = 100_000;

/** Whether the text `after` is another model than `before`, and not a later version of it. */
export function isReplacement(before: string, after: string): boolean {
  if (before === after) return false;
  const [old, fresh] = [before, after].map(phrasesOf);
  const lost = [...old].filter((phrase) => !fresh.has(phrase)).length;
  const [title, newTitle] = [before, after].map((text) => /^\s*#.*/.exec(text)?.[0].trim());
  const share = title && newTitle && title !== newTitle ? LOST_SHARE_UNDER_NEW_TITLE : LOST_SHARE;
  return lost >= FEWEST_LOST && lost > share * old.size;
}

/** Every three tokens in a row, outside comments. */
function phrasesOf(text: string): Set<string> {
  const code = text.slice(0, MOST_CHARACTERS).replace(/#.*/g, "");
  const tokens = code.match(/[\w.]+|\S/g) ?? [];
  return new Set(tokens.slice(2).map((token, i) => `${tokens[i]} ${tokens[i + 1]} ${token}`));
}
