/** How many calls of `work` the host keeps open on a thread. It reads an answer before it makes the next. */
export const THREAD_DEPTH = 2;

/**
 * Arrays for the reports on their way to the calling thread. V8 collects all garbage after every few megabytes of new
 * arrays, so where threads can share memory they are used in turn. Elsewhere each is new, and is transferred.
 */
export class Outbox {
  private readonly buffers: SharedArrayBuffer[] = [];
  private turn = 0;

  take(cells: number): Float64Array {
    if (typeof SharedArrayBuffer === "undefined") return new Float64Array(cells);
    const turn = this.turn++ % THREAD_DEPTH;
    if (!(this.buffers[turn]?.byteLength >= 8 * cells))
      this.buffers[turn] = new SharedArrayBuffer(2 * 8 * cells);
    return new Float64Array(this.buffers[turn], 0, cells);
  }
}
