/** Nodes by score, first in and first out: a circular list for each score. */
export class ScoreQueue {
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private least = 0;

  /** Links `size` and up are the heads of the lists. */
  constructor(
    private readonly size: number,
    private readonly scores: number = size,
  ) {
    this.next = Int32Array.from({ length: size + scores }, (_, link) => link);
    this.previous = this.next.slice();
  }

  put(node: number, score: number): void {
    this.unlink(node);
    const head = this.size + score;
    this.previous[node] = this.previous[head];
    this.next[node] = head;
    this.next[this.previous[head]] = node;
    this.previous[head] = node;
    this.least = Math.min(this.least, score);
  }

  take(): number | undefined {
    for (; this.least < this.scores; this.least++) {
      const node = this.next[this.size + this.least];
      if (node >= this.size) continue;
      this.unlink(node);
      return node;
    }
    return undefined;
  }

  private unlink(node: number): void {
    this.next[this.previous[node]] = this.next[node];
    this.previous[this.next[node]] = this.previous[node];
    this.next[node] = this.previous[node] = node;
  }
}
