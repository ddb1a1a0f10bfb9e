import { once } from "node:events";

/** Names and cells are the user's text, and must not reach a terminal as its commands. */
export function inert(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");
}

/** A line for people, on standard output. */
export function print(text: string): void {
  process.stdout.write(`${inert(text)}\n`);
}

/** A line on standard error. On a terminal it takes the place of the progress bar, which is then redrawn. */
export function tell(text: string): void {
  process.stderr.write(`${process.stderr.isTTY ? "\r\x1b[K" : ""}webipm: ${inert(text)}\n`);
}

/** Data for programs. Waits for a slow reader, which pauses the batch. */
export async function emit(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}
