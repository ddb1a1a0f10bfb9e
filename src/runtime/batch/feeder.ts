import type { BackendInfo, BatchEvent } from "../backend.ts";
import type { Report } from "../office/reports.ts";
import type { Shift, Station } from "./station.ts";
import type { Supply, Task } from "./supply.ts";
import { watchEvents } from "./watch.ts";

const PREVIEW_INTERVAL_MS = 120;

export interface Answer {
  readonly task: Task;
  readonly report: Report;
}

/** Talks to one station. */
export class Feeder {
  failure?: { error: unknown };
  private readonly byTicket = new Map<number, Task>();
  private readonly shifts: Shift[] = [];
  private readonly reports: Report[][] = [];
  private tickets = 0;
  /** How many of the tasks are in the machine. The others' records are being read. */
  private working = 0;
  private open = 0;
  /** Results in an answer, of late. It starts high, or a quick model's slots would idle until the first. */
  private pace = 64;
  private lastPreview = 0;

  constructor(
    readonly station: Station,
    private readonly place: { readonly backend: BackendInfo["kind"]; readonly firstSlot: number },
    private readonly supply: Supply,
    private readonly onAnswer: () => void,
  ) {}

  get slots(): number {
    return this.station.layout.sizes.slots;
  }

  get backlog(): number {
    return this.byTicket.size;
  }

  /** The oldest first. */
  get tasks(): Task[] {
    return [...this.byTicket.values()];
  }

  get hasRoom(): boolean {
    return this.open < this.station.depth;
  }

  get hasNews(): boolean {
    return this.shifts.length + this.reports.length > 0 || this.failure !== undefined;
  }

  /**
   * Offers up to `available` tasks: enough that no slot idles before the next answer, but no more than `share`
   * beyond the slots. Returns false if the machine has nothing to do.
   */
  feed(next: () => Task | undefined, available: number, share: number): boolean {
    const { slots, queueCapacity } = this.station.layout.sizes;
    const ample = Math.min(queueCapacity, 2 * slots + Math.ceil((this.station.depth + 2) * this.pace));
    // A GPU that outruns the reading of its records waits for that.
    const wanted = Math.min(Math.min(ample, slots + share) - this.working, 2 * queueCapacity - this.backlog);
    const tasks: Task[] = [];
    for (let task; tasks.length < Math.min(wanted, available) && (task = next()); task.holders++) {
      tasks.push(task);
      this.byTicket.set(this.tickets++, task);
    }
    this.working += tasks.length;
    if (this.working === 0) return false;

    const wantsPreviews =
      this.supply.job.watch === true && performance.now() > this.lastPreview + PREVIEW_INTERVAL_MS;
    if (wantsPreviews) this.lastPreview = performance.now();
    this.open++;
    void this.hear(
      this.station.work(
        tasks.map(({ instance }) => instance),
        wantsPreviews,
      ),
    );
    return true;
  }

  /** What the station has said since the last call, without the answers that another gave first. */
  collect(): { events: BatchEvent[]; answers: Answer[]; refusals: Answer[] } {
    const events: BatchEvent[] = [];
    const { backend, firstSlot } = this.place;
    const { slots, variables } = this.station.layout.sizes;
    const numberOf = (ticket: number): number => this.byTicket.get(ticket)?.instance.number ?? -1;
    const isOpen = (ticket: number): boolean => this.byTicket.get(ticket)?.isSettled === false;
    for (const shift of this.shifts.splice(0)) {
      this.open--;
      this.working -= shift.ended;
      if (shift.history.length > 0)
        events.push(...watchEvents(shift, { backend, firstSlot, slots, variables, numberOf, isOpen }));
      this.pace = Math.max(shift.ended, 0.7 * this.pace);
    }
    const answers: Answer[] = [];
    const refusals: Answer[] = [];
    for (const report of this.reports.splice(0).flat()) {
      const task = this.byTicket.get(report.ticket)!;
      this.byTicket.delete(report.ticket);
      task.holders--;
      if (!task.isSettled) (report.isRefused ? refusals : answers).push({ task, report });
    }
    return { events, answers, refusals };
  }

  /** What the station still holds goes back to the queue. */
  retire(): void {
    this.station.close();
    this.supply.takeBack(this.tasks);
  }

  private async hear(work: Promise<Shift>): Promise<void> {
    try {
      const shift = await work;
      this.shifts.push(shift);
      if (shift.reports instanceof Promise) this.onAnswer();
      this.reports.push(shift.reports instanceof Promise ? await shift.reports : shift.reports);
    } catch (error) {
      this.failure ??= { error };
    }
    this.onAnswer();
  }
}
