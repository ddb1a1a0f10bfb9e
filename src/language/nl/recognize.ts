import { decodeText } from "../text.ts";

/** Whether a file begins as a .nl file does, which no AMPL model can. */
export function looksLikeNl(input: Uint8Array | string): boolean {
  return /^\s*[gb]\d*[ \t\d]*(#.*)?[\r\n]+\s*\d+\s+\d+\s+\d/.test(decodeText(input.slice(0, 2048)));
}
