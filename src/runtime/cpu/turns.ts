/** A timer waits a millisecond at least, which is longer than a small model's solve. */
const later: (task: () => void) => unknown = globalThis.setImmediate ?? setTimeout;

/** Lets the thread hear its messages. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => later(resolve));
}
