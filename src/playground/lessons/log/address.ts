// `#log=CODE&solve=N`. The code is that of a link, with IPOPT's lines in place of the work.
import { explainLog } from "../../../index.ts";
import type { OpenedLog } from "../../state/open-log.ts";
import { MOST_LINK_CHARACTERS, packText, unpackText } from "../../storage/link.ts";

export interface LogAddress {
  readonly fragment: string;
  /** Whether it holds the other solves too. */
  readonly isWhole: boolean;
}

/** A log of more characters is not even tried. */
const HOPELESS = 20 * MOST_LINK_CHARACTERS;

/** The whole log where that makes a short link, and else the chosen solve; undefined if even that is too large. */
export function addressOf({ solves }: OpenedLog, chosen: number): LogAddress | undefined {
  const size = solves.reduce((sum, { excerpt }) => sum + excerpt.length, 0);
  const whole = size < HOPELESS ? packText(solves.map(({ excerpt }) => excerpt).join("\n")) : undefined;
  if (whole && whole.length <= MOST_LINK_CHARACTERS) {
    return { fragment: `#log=${whole}${solves.length > 1 ? `&solve=${chosen + 1}` : ""}`, isWhole: true };
  }
  const one = packText(solves[chosen].excerpt);
  return one ? { fragment: `#log=${one}`, isWhole: solves.length === 1 } : undefined;
}

/** Throws an `InputError` that says what is wrong with the link. */
export function logAt(code: string): OpenedLog {
  return { solves: explainLog(unpackText(code), "This link") };
}
