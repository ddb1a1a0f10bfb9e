import type { Solution } from "../../model/solution.ts";
import { BackendError, type BackendInfo, type BatchEvent } from "../backend.ts";
import type { Machine, Progress } from "../machine.ts";
import type { Held, Supply, Task } from "./supply.ts";
import { watchEvents } from "./watch.ts";

const PREVIEW_INTERVAL_MS = 120;

export interface Answer {
  readonly task: Task;
  readonly solution: Solution;
}

/** Talks to one machine. */
export class Feeder {
  failure?: { error: unknown };
  private readonly byTicket = new Map<number, Held>();
  private readonly heard: Progress[] = [];
  private tickets = 0;
  private open = 0;
  /** Results in an answer, of late. It starts high, or a quick model's slots would idle until the first. */
  private pace = 64;
  private lastPreview = 0;

  constructor(
    readonly machine: Machine,
    private readonly place: { readonly backend: BackendInfo["kind"]; readonly firstSlot: number },
    private readonly supply: Supply,
    private readonly onAnswer: () => void,
  ) {}

  get slots(): number {
    return this.machine.layout.sizes.slots;
  }

  get backlog(): number {
    return this.byTicket.size;
  }

  /** The oldest first. */
  get tasks(): Task[] {
    return Array.from(this.byTicket.values(), ({ task }) => task);
  }

  get hasRoom(): boolean {
    return this.open < this.machine.depth;
  }

  get hasNews(): boolean {
    return this.heard.length > 0 || this.failure !== undefined;
  }

  /**
   * Offers up to `available` tasks: enough that no slot idles before the next answer, but no more than `share`
   * beyond the slots. Returns false if the machine has nothing to do.
   */
  feed(next: () => Task | undefined, available: number, share: number): boolean {
    const { slots, queueCapacity, inputCells } = this.machine.layout.sizes;
    const ample = Math.min(queueCapacity, 2 * slots + Math.ceil((this.machine.depth + 2) * this.pace));
    const wanted = Math.max(0, Math.min(ample, slots + share) - this.backlog);
    const { inputs, held } = this.supply.encode(Math.min(wanted, available), inputCells, next);
    for (const one of held) this.byTicket.set(this.tickets++, one);
    if (this.backlog === 0) return false;

    const wantsPreviews =
      this.supply.job.watch === true && performance.now() > this.lastPreview + PREVIEW_INTERVAL_MS;
    if (wantsPreviews) this.lastPreview = performance.now();
    this.open++;
    void this.machine
      .advance({ inputs, wantsPreviews })
      .then(
        (progress) => {
          this.heard.push(progress);
          this.supply.parcels.giveBack(inputs);
        },
        (error: unknown) => (this.failure ??= { error }),
      )
      .then(this.onAnswer);
    return true;
  }

  /** What the machine has said since the last call, without the answers that another gave first. */
  collect(): { events: BatchEvent[]; answers: Answer[] } {
    const events: BatchEvent[] = [];
    const answers: Answer[] = [];
    const { sizes } = this.machine.layout;
    const numberOf = (ticket: number): number => {
      const task = this.byTicket.get(ticket)?.task;
      return task ? task.instance.number : -1;
    };
    const isOpen = (ticket: number): boolean => this.byTicket.get(ticket)?.task.isSettled === false;
    for (const progress of this.heard.splice(0)) {
      this.open--;
      events.push(...watchEvents(progress, { ...this.place, ...sizes, numberOf, isOpen }));
      const { outputs } = progress;
      for (let at = 0; at < outputs.length; at += sizes.outputCells)
        this.receive(outputs.subarray(at, at + sizes.outputCells), answers);
      this.pace = Math.max(outputs.length / sizes.outputCells, 0.7 * this.pace);
    }
    return { events, answers };
  }

  private receive(record: Float64Array, answers: Answer[]): void {
    const ticket = this.supply.codec.ticketOf(record);
    const held = this.byTicket.get(ticket);
    if (!held) {
      this.failure ??= { error: new BackendError("the GPU answered for an instance that it was not given") };
      return;
    }
    this.byTicket.delete(ticket);
    held.task.holders--;
    if (held.task.isSettled) return;
    answers.push({ task: held.task, solution: this.supply.codec.decode(held.prepared, record) });
  }

  /** What the machine still holds goes back to the queue. */
  retire(): void {
    this.machine.close();
    this.supply.takeBack(this.tasks);
  }
}
