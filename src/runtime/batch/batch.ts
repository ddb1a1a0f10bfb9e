import type { Solution } from "../../model/solution.ts";
import {
  BackendError,
  WorkerError,
  type BackendInfo,
  type BatchEvent,
  type Job,
  type Reviewed,
} from "../backend.ts";
import type { Machine } from "../machine.ts";
import { Office } from "../office/office.ts";
import { overruled } from "../review/reviewed.ts";
import { Audit } from "./audit.ts";
import { Feeder, type Answer } from "./feeder.ts";
import type { Crew, Guest } from "./guest.ts";
import { SecondSolves } from "./second-solves.ts";
import { staffed, type Station } from "./station.ts";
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
  private readonly office: Office;
  private readonly secondSolves: SecondSolves;
  private readonly audit = new Audit();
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
    this.office = new Office(job, crew.info.kind);
    this.secondSolves = new SecondSolves(this.office, () => this.wake());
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
    return this.supply.owed === 0 && this.secondSolves.backlog === 0;
  }

  /** Feeds the machines, waits until something happens, and turns that into events. */
  async advance(): Promise<void> {
    if (this.events.length > 0 || this.job.signal?.aborted) return;
    const woken = new Promise<void>((resolve) => (this.wake = resolve));
    this.feed();
    const busy = [...this.host.feeders, ...this.joined.feeders, this.secondSolves];
    if (!busy.some(({ hasNews }) => hasNews)) await woken;
    for (const side of [this.host, this.joined]) for (const feeder of side.feeders) this.hear(side, feeder);
    this.hearOfSecondSolves();
    if (this.audit.isDamning) this.leave(new BackendError("the GPU gave answers that the CPU found wrong"));
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.headStart);
    for (const { station } of [...this.host.feeders, ...this.joined.feeders]) station.close();
    this.office.close();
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
    const machines = crew.open(this.office);
    if (!(machines instanceof Promise)) return this.seat(side, machines);
    machines.then(
      (opened) => this.seat(side, opened),
      (error: unknown) => this.fail(side, error),
    );
  }

  private seat(side: Side, machines: readonly (Machine | Station)[]): void {
    if (this.isClosed || (side === this.joined && !this.guest)) return machines.forEach((one) => one.close());
    const backend = side.info!.kind;
    let firstSlot = 0;
    for (const machine of machines) {
      const station = "work" in machine ? machine : staffed(machine, backend, this.office);
      side.feeders.push(new Feeder(station, { backend, firstSlot }, this.supply, () => this.wake()));
      firstSlot += machine.layout.sizes.slots;
    }
    if (side === this.joined) this.tell({ kind: "gpu", state: "working", name: side.info!.name });
    if (side === this.joined || !this.isStandingBy) this.announce(side);
  }

  private announce({ info, feeders }: Side): void {
    const [{ lanes, layout }] = feeders.map(({ station }) => station);
    const slots = feeders.reduce((total, feeder) => total + feeder.slots, 0);
    this.tell({ kind: "started", backend: info!, slots, lanes, slotBytes: 8 * layout.sizes.slotCells });
  }

  private fail(side: Side, error: unknown): void {
    if (side === this.joined && error instanceof BackendError && !(error instanceof WorkerError))
      this.leave(error);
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
    this.secondSolves.feed();

    const waiting = (): number => (this.secondSolves.isFull ? 0 : supply.waiting);
    const peers = host.feeders.length + joined.feeders.length;
    for (const feeder of host.feeders) {
      while (feeder.hasRoom) {
        const spare = this.spareOf(joined, 0);
        const available = doubted.length + (this.isStandingBy ? 0 : waiting() + spare.length);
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
        const available = this.audit.backlog < MOST_DOUBTED ? waiting() + spare.length : 0;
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
    const { events, answers, refusals } = feeder.collect();
    if (side === this.joined || !this.isStandingBy) this.events.push(...events);
    this.settle(this.host, refusals);
    // What the CPU says may let earlier answers of the GPU stand.
    if (side === this.host) this.settle(side, answers);
    this.settle(this.joined, this.audit.admit(side === this.host ? [] : answers));
    if (feeder.failure) return this.fail(side, feeder.failure.error);

    const unfinished = Math.min(this.supply.owed, this.supply.waiting + feeder.backlog);
    const successor = feeder.station.successor?.(unfinished);
    if (!successor) return;
    side.feeders = [];
    feeder.retire();
    this.hire(side, { info: side.info!, open: async () => [await successor()] });
  }

  private settle(side: Side, answers: readonly Answer[]): void {
    const backend = this.kindOf(side);
    const solutions: Solution[] = [];
    for (const { task, report } of answers) {
      const { solution, stage } = report;
      const reason = task.doubt !== undefined && this.audit.overrules(report) ? task.doubt : undefined;
      this.supply.settle(task);
      if (stage === "doubtful") this.secondSolves.add({ instance: task.instance, solution, backend, reason });
      else
        solutions.push(reason && stage === "reviewed" ? overruled(solution as Reviewed, reason) : solution);
    }
    this.report(side, solutions);
    if (answers.length > 0 && this.headStart !== undefined) this.invite();
  }

  private hearOfSecondSolves(): void {
    const settled = this.secondSolves.collect();
    for (const side of [this.host, this.joined]) {
      const isHosts = side === this.host;
      const own = settled.filter(({ backend }) => (backend === this.crew.info.kind) === isHosts);
      this.report(
        side,
        own.map(({ result }) => result),
      );
    }
    this.failure ??= this.secondSolves.failure;
  }

  private kindOf(side: Side): BackendInfo["kind"] {
    return side === this.joined ? "gpu" : this.crew.info.kind;
  }

  private report(side: Side, solutions: readonly Solution[]): void {
    if (solutions.length === 0) return;
    const reviewed = this.job.review
      ? { solutions: new Set(solutions), backend: this.kindOf(side) }
      : undefined;
    this.tell({ kind: "solutions", solutions, backend: side === this.joined ? "gpu" : undefined, reviewed });
  }
}
