import type { BackendInfo, Reviewed } from "../backend.ts";
import { outputRecord } from "../memory/records.ts";
import type { Office } from "../office/office.ts";
import type { Doubtful } from "../review/reviewer.ts";

/** No new instance begins while so many solutions, or so many of their cells, wait for a second solve. */
const MOST_WAITING = { solutions: 1024, cells: 2 ** 22 };
const PORTION = { first: 4, most: 256 };

export interface Settled {
  /** Whose the first answer was. */
  readonly backend: BackendInfo["kind"];
  readonly result: Reviewed;
}

/** The queue of doubtful solutions. Any worker takes a portion of it, between the turns of its own machine. */
export class SecondSolves {
  failure?: { error: unknown };
  /** Waiting, in a worker, or not yet collected. */
  backlog = 0;
  private readonly waiting: Doubtful[] = [];
  private readonly settled: Settled[] = [];
  private readonly busy = new Set<number>();
  private readonly room: number;
  /** About as many as a worker gets through in one call. */
  private portion = PORTION.first;

  constructor(
    private readonly office: Office,
    private readonly onAnswer: () => void,
  ) {
    const fitting = MOST_WAITING.cells / outputRecord(office.job.compiled).cells;
    this.room = Math.max(2 * office.pool.count, Math.min(MOST_WAITING.solutions, fitting));
  }

  get isFull(): boolean {
    return this.backlog >= this.room;
  }

  get hasNews(): boolean {
    return this.settled.length > 0 || this.failure !== undefined;
  }

  add(doubtful: Doubtful): void {
    this.waiting.push(doubtful);
    this.backlog++;
  }

  feed(): void {
    const { pool } = this.office;
    while (this.waiting.length > 0 && this.busy.size < pool.count) {
      const share = Math.ceil(this.waiting.length / (pool.count - this.busy.size));
      const worker = pool.idlest((index) => !this.busy.has(index))!;
      this.busy.add(worker);
      void this.send(worker, this.waiting.splice(0, Math.min(this.portion, share)));
    }
  }

  collect(): Settled[] {
    this.backlog -= this.settled.length;
    return this.settled.splice(0);
  }

  private async send(worker: number, cases: readonly Doubtful[]): Promise<void> {
    try {
      const results = await this.office.settle(worker, cases);
      results.forEach((result, i) => this.settled.push({ backend: cases[i].backend, result }));
      this.waiting.unshift(...cases.slice(results.length));
      this.portion = Math.min(
        PORTION.most,
        results.length < cases.length ? results.length : 2 * cases.length,
      );
      this.busy.delete(worker);
    } catch (error) {
      this.failure ??= { error };
    }
    this.onAnswer();
  }
}
