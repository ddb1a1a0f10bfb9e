import type { Solution } from "../../model/solution.ts";
import { BackendError, type BackendInfo, type BatchEvent, type Job } from "../backend.ts";
import type { Machine } from "../machine.ts";
import { Audit } from "./audit.ts";
import { Feeder, type Answer } from "./feeder.ts";
import type { Crew, Guest } from "./guest.ts";
import { Supply, type Task } from "./supply.ts";

/** A GPU that must first be opened waits for the CPU's first result, but no longer than this. */
const HEAD_START_MS = 1000;
/** The GPU is given nothing new while this many of its answers wait for the CPU. */
const MOST_DOUBTED = 1024;

/**
 * Keeps the machines' queues filled until every instance has been reported once, and closes the machines. A fault
 * of the `host` is thrown. A `guest` draws from the same queue from when it is ready until it fails.
 */
export async function* runBatch(host: Crew, job: Job, guest?: Guest): AsyncGenerator<BatchEvent, void> {
  const batch = new Batch(host, job, guest);
  const wake = (): void => batch.wake();
  job.signal?.addEventListener("abort", wake);
  if (job.arrivals) job.arrivals.onArrival = wake;
  try {
    batch.begin();
    while (!job.signal?.aborted) {
      for (const event of batch.takeEvents()) if (!job.signal?.aborted) yield event;
      if (batch.isOver()) return;
      await batch.advance();
    }
  } finally {
    job.signal?.removeEventListener("abort", wake);
    batch.close();
  }
}

/** One back end's part in a batch. */
interface Side {
  info?: BackendInfo;
  feeders: Feeder[];
}

class Batch {
  wake = (): void => {};
  private readonly supply: Supply;
  private readonly audit: Audit;
  private readonly host: Side = { feeders: [] };
  private readonly joined: Side = { feeders: [] };
  private events: BatchEvent[] = [];
  private failure?: { error: unknown };
  private headStart?: ReturnType<typeof setTimeout>;
  private isClosed = false;

  /** `guest` is unset once it has left. */
  constructor(
    private readonly crew: Crew,
    private readonly job: Job,
    private guest?: Guest,
  ) {
    this.supply = new Supply(job);
    this.audit = new Audit(job.refute);
  }

  private get isStandingBy(): boolean {
    return this.guest?.worksAlone === true;
  }

  begin(): void {
    if (!this.isStandingBy) this.hire(this.host, this.crew);
    if (!this.guest) return;
    if (this.guest.isWarm || this.isStandingBy) return this.invite();
    this.tell({ kind: "gpu", state: "preparing" });
    this.headStart = setTimeout(() => this.invite(), HEAD_START_MS);
  }

  takeEvents(): BatchEvent[] {
    return this.events.splice(0);
  }

  /** Throws the host's fault, once all that came before it has been taken. */
  isOver(): boolean {
    if (this.events.length > 0) return false;
    if (this.failure) throw this.failure.error;
    return this.supply.owed === 0;
  }

  /** Feeds the machines, waits until something happens, and turns that into events. */
  async advance(): Promise<void> {
    if (this.events.length > 0 || this.job.signal?.aborted) return;
    const woken = new Promise<void>((resolve) => (this.wake = resolve));
    this.feed();
    const { refused } = this.supply;
    if (refused.length > 0) this.tell({ kind: "solutions", solutions: refused.splice(0) });
    if (![...this.host.feeders, ...this.joined.feeders].some((feeder) => feeder.hasNews)) await woken;
    for (const side of [this.host, this.joined]) for (const feeder of side.feeders) this.hear(side, feeder);
    if (this.audit.isDamning) this.leave(new BackendError("the GPU gave answers that the CPU found wrong"));
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.headStart);
    for (const { machine } of [...this.host.feeders, ...this.joined.feeders]) machine.close();
  }

  private tell(event: BatchEvent): void {
    this.events.push(event);
    this.wake();
  }

  private invite(): void {
    clearTimeout(this.headStart);
    this.headStart = undefined;
    this.guest!.prepare((standing) => this.guest && this.tell({ kind: "gpu", ...standing })).then(
      (crew) => (crew ? this.hire(this.joined, crew) : this.leave()),
      (error: unknown) => this.fail(this.joined, error),
    );
  }

  private hire(side: Side, crew: Crew): void {
    if (this.isClosed) return;
    side.info = crew.info;
    const machines = crew.open();
    if (!(machines instanceof Promise)) return this.seat(side, machines);
    machines.then(
      (opened) => this.seat(side, opened),
      (error: unknown) => this.fail(side, error),
    );
  }

  private seat(side: Side, machines: readonly Machine[]): void {
    if (this.isClosed || (side === this.joined && !this.guest)) return machines.forEach((one) => one.close());
    let firstSlot = 0;
    for (const machine of machines) {
      side.feeders.push(
        new Feeder(machine, { backend: side.info!.kind, firstSlot }, this.supply, () => this.wake()),
      );
      firstSlot += machine.layout.sizes.slots;
    }
    if (side === this.joined) this.tell({ kind: "gpu", state: "working", name: side.info!.name });
    if (side === this.joined || !this.isStandingBy) this.announce(side);
  }

  private announce({ info, feeders }: Side): void {
    const [{ lanes, layout }] = feeders.map(({ machine }) => machine);
    const slots = feeders.reduce((total, feeder) => total + feeder.slots, 0);
    this.tell({ kind: "started", backend: info!, slots, lanes, slotBytes: 8 * layout.sizes.slotCells });
  }

  private fail(side: Side, error: unknown): void {
    if (side === this.joined && error instanceof BackendError) this.leave(error);
    else this.failure ??= { error };
    this.wake();
  }

  /** The guest goes, and the host takes what it held. */
  private leave(error?: BackendError): void {
    const { guest, isStandingBy } = this;
    if (!guest) return;
    this.guest = undefined;
    for (const feeder of this.joined.feeders.splice(0)) feeder.retire();
    this.tell({ kind: "gpu", ...(error ? guest.dismiss(error) : { state: "absent" }) });
    if (isStandingBy && this.host.info) this.announce(this.host);
    else if (isStandingBy) this.hire(this.host, this.crew);
  }

  private feed(): void {
    const { supply, host, joined } = this;
    const { doubted } = this.audit;
    if (doubted.length > 0 && !host.info) this.hire(host, this.crew);

    const peers = host.feeders.length + joined.feeders.length;
    for (const feeder of host.feeders) {
      while (feeder.hasRoom) {
        const spare = this.spareOf(joined, 0);
        const available = doubted.length + (this.isStandingBy ? 0 : supply.waiting + spare.length);
        const next = (): Task | undefined =>
          doubted.pop() ?? (this.isStandingBy ? undefined : (supply.next() ?? spare.pop()));
        // No more than a fair share of the last instances, so that all machines end together.
        if (!feeder.feed(next, available, peers === 1 ? Infinity : Math.floor(available / (2 * peers))))
          break;
      }
    }
    for (const feeder of joined.feeders) {
      while (feeder.hasRoom) {
        const spare = this.spareOf(host, 1);
        const available = this.audit.backlog < MOST_DOUBTED ? supply.waiting + spare.length : 0;
        if (!feeder.feed(() => supply.next() ?? spare.pop(), available, Infinity)) break;
      }
    }
  }

  /**
   * Once the queue is empty, a side takes over what the other still holds, from the newest. The CPU is left the
   * first `rounds` of its slots, which it is working on.
   */
  private spareOf({ feeders }: Side, rounds: number): Task[] {
    if (this.supply.waiting > 0 || this.isStandingBy) return [];
    return feeders
      .flatMap((feeder) => feeder.tasks.slice(rounds * feeder.slots))
      .filter(({ holders, isSettled, doubt }) => holders === 1 && !isSettled && doubt === undefined);
  }

  private hear(side: Side, feeder: Feeder): void {
    const { events, answers } = feeder.collect();
    if (side === this.joined || !this.isStandingBy) this.events.push(...events);
    // What the CPU says may let earlier answers of the GPU stand.
    if (side === this.host) this.settle(side, answers);
    this.settle(this.joined, this.audit.admit(side === this.host ? [] : answers));
    if (feeder.failure) return this.fail(side, feeder.failure.error);

    const unfinished = Math.min(this.supply.owed, this.supply.waiting + feeder.backlog);
    const successor = feeder.machine.successor?.(unfinished);
    if (!successor) return;
    side.feeders = [];
    feeder.retire();
    this.hire(side, { info: side.info!, open: async () => [await successor()] });
  }

  private settle(side: Side, answers: readonly Answer[]): void {
    const solutions: Solution[] = [];
    const overruled = new Map<number, string>();
    for (const { task, solution } of answers) {
      if (task.doubt !== undefined && this.audit.overrules(solution))
        overruled.set(solution.instance, task.doubt);
      this.supply.settle(task);
      solutions.push(solution);
    }
    if (solutions.length === 0) return;
    this.tell({ kind: "solutions", solutions, backend: side === this.joined ? "gpu" : undefined, overruled });
    if (this.headStart !== undefined) this.invite();
  }
}
