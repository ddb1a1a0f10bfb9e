import { BackendError } from "../backend.ts";
import { Thread, type WorkerHandle } from "./thread.ts";

export const MOST_WORKERS = 256;

/** A back end's workers. Each starts when it is first needed, and again if it has died. */
export class Pool {
  private readonly threads: Thread[] = [];
  private isClosed = false;

  constructor(
    readonly count: number,
    private readonly spawn: () => WorkerHandle,
  ) {
    if (!Number.isInteger(count) || count < 1 || count > MOST_WORKERS)
      throw new RangeError(`workers must be a whole number from 1 to ${MOST_WORKERS}, not ${count}`);
  }

  at(index: number): Thread {
    if (this.isClosed) throw new BackendError("the back end is closed");
    if (!this.threads[index]?.isAlive) this.threads[index] = new Thread(this.spawn());
    return this.threads[index];
  }

  /** The first of those with the fewest open calls, so that another starts only when all are busy. */
  idlest(isAllowed: (index: number) => boolean = () => true): number | undefined {
    const loadOf = (index: number): number => this.threads[index]?.load ?? 0;
    let best: number | undefined;
    for (let index = 0; index < this.count; index++)
      if (isAllowed(index) && (best === undefined || loadOf(index) < loadOf(best))) best = index;
    return best;
  }

  close(): void {
    this.isClosed = true;
    for (const thread of this.threads.splice(0)) thread.end("the back end is closed");
  }
}
