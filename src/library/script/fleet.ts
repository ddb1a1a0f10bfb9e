/** A batch in which each instance runs a script. At a solve it joins a queue, so that none waits for another. */
import { cellLayout } from "../../model/script.ts";
import type { Backend, BatchEvent } from "../../runtime/backend.ts";
import { changeableIndex } from "../instances.ts";
import { noteOrigin } from "../origin.ts";
import type { Problem, Result, SolveEvent, SolveSettings } from "../types.ts";
import { Flight } from "./flight.ts";
import { printsFor, Transcript } from "./outputs.ts";
import { Queue, type QueueListener } from "./queue.ts";
import type { Posed } from "./types.ts";

export { withOutputs } from "./outputs.ts";

/** New instances begin only while those that are being solved hold fewer cells, so memory does not grow with a batch. */
const CELLS_AT_WORK = 2 ** 19;
const AT_WORK = { fewest: 16, most: 4096, perSlot: 4 };
/** Each set of options is a job of its own on the back end. */
const MOST_QUEUES = 8;
/** Scripts run this long before the thread hears of a Stop. */
const SLICE_MS = 20;

export class Fleet {
  /** As the last back end chose them. */
  slots?: number;
  private readonly numbers: Uint32Array;
  private begun = 0;
  private readonly progress = { done: 0, total: 0, rechecked: 0 };
  /** The instances whose scripts can go on, and those that wait for a result. */
  private readonly ready: Flight[] = [];
  private readonly solving = new Map<number, Flight>();
  private answers: Result[] = [];
  private events: SolveEvent[] = [];
  private queues: Queue[] = [];
  private opened = 0;
  private mostSlots = 0;
  private readonly indices = new Map<string, { index: number; value: number }>();
  private readonly paused: (() => void)[] = [];
  private failure?: { error: unknown };
  private wake = (): void => {};

  constructor(
    private readonly problem: Problem,
    private readonly settings: SolveSettings,
  ) {
    const { select = () => true } = settings;
    this.numbers = new Uint32Array(problem.instances.count)
      .map((_, i) => i)
      .filter((number) => select(number));
    this.progress.total = this.numbers.length;
  }

  get isFinished(): boolean {
    return this.progress.done === this.progress.total;
  }

  async *on(backend: Backend, slots?: number): AsyncGenerator<SolveEvent, void> {
    const { signal } = this.settings;
    const wake = (): void => this.wake();
    signal?.addEventListener("abort", wake);
    this.failure = undefined;
    this.opened = 0;
    for (const flight of this.solving.values()) this.enqueue(flight.posed!);
    try {
      while (!this.isFinished && !signal?.aborted) {
        const woken = new Promise<void>((resolve) => (this.wake = resolve));
        // The caller sees a step before the script goes on, so what it changes then acts on the next.
        this.takeAnswers();
        yield* this.takeEvents();
        this.throwFailure();
        if (signal?.aborted) return;
        const hasMore = this.runScripts();
        this.openQueues(backend, slots);
        yield* this.takeEvents();
        for (const resume of this.paused.splice(0)) resume();
        if (hasMore) await new Promise((resolve) => setTimeout(resolve));
        else if (!this.isFinished) await woken;
      }
    } finally {
      signal?.removeEventListener("abort", wake);
      this.close();
    }
  }

  close(): void {
    for (const queue of this.queues.splice(0)) queue.close();
    for (const resume of this.paused.splice(0)) resume();
  }

  private throwFailure(): void {
    if (this.failure) throw this.failure.error;
  }

  private *takeEvents(): Generator<SolveEvent> {
    for (const event of this.events.splice(0)) if (!this.settings.signal?.aborted) yield event;
  }

  private takeAnswers(): void {
    const steps = this.answers.splice(0).map((answer) => {
      const flight = this.solving.get(answer.instance)!;
      this.solving.delete(answer.instance);
      const step = flight.accept(answer);
      const goOn = (): void => void (this.ready.push(flight), this.wake());
      const wait = this.settings.pace?.(step);
      if (wait) Promise.resolve(wait).then(goOn, (error: unknown) => this.fail(error));
      else this.ready.push(flight);
      return step;
    });
    if (steps.length > 0) this.events.push({ kind: "steps", steps });
  }

  /** Returns whether it had to stop for want of time. */
  private runScripts(): boolean {
    const deadline = performance.now() + SLICE_MS;
    const results: Result[] = [];
    let flight: Flight | undefined;
    while (performance.now() < deadline && (flight = this.ready.shift() ?? this.begin())) {
      const posed = flight.advance(this.changesFor(flight));
      if (posed) {
        this.solving.set(flight.number, flight);
        this.enqueue(posed);
      } else results.push(flight.result());
    }
    if (results.length > 0) {
      noteOrigin(this.problem, results);
      this.progress.done += results.length;
      this.progress.rechecked += results.filter(({ rechecked }) => rechecked).length;
      this.events.push({ kind: "results", results, ...this.progress });
    }
    return flight !== undefined;
  }

  private begin(): Flight | undefined {
    const { problem, settings } = this;
    const fitting = CELLS_AT_WORK / (cellLayout(problem.model).count + problem.model.parameters.length);
    const room = Math.max(Math.min(fitting, AT_WORK.most), AT_WORK.fewest, AT_WORK.perSlot * this.mostSlots);
    if (this.begun === this.numbers.length || this.solving.size >= room) return undefined;
    const instance = this.numbers[this.begun++];
    const onText = (text: string): void => void this.events.push({ kind: "printed", instance, text });
    return new Flight(
      problem,
      instance,
      printsFor(problem, settings, instance) ? new Transcript(onText) : undefined,
    );
  }

  private changesFor({ number, solves }: Flight): Map<number, number> | undefined {
    const values = this.settings.parameters?.(number, solves.length);
    if (!values) return undefined;
    return new Map(
      Object.entries(values).map(([name, value]) => {
        const known = this.indices.get(name);
        const index = known?.value === value ? known.index : changeableIndex(this.problem, name, value, true);
        this.indices.set(name, { index, value });
        return [index, value];
      }),
    );
  }

  private enqueue({ instance, options, reshaped }: Posed): void {
    const { compiled } = reshaped?.problem ?? this.problem;
    let queue = this.queues.find(
      ({ problem }) => problem.options === options && problem.compiled === compiled,
    );
    if (!queue)
      this.queues.push(
        (queue = new Queue(reshaped?.problem ?? { ...this.problem, options }, this.listener())),
      );
    queue.add(instance);
  }

  private listener(): QueueListener {
    const queue = this.opened++;
    return {
      hear: (event) => {
        if (event) this.hear(event, queue);
        this.wake();
        return new Promise((resume) => this.paused.push(resume));
      },
      answer: (results) => {
        for (const result of results) this.answers.push(result);
        this.wake();
      },
      fail: (error) => this.fail(error),
    };
  }

  private hear(event: Exclude<BatchEvent, { kind: "solutions" }>, queue: number): void {
    if (event.kind === "started") this.mostSlots = Math.max(this.mostSlots, (this.slots = event.slots));
    // The points of another shape would mislead.
    if (event.kind !== "iterates" || !this.problem.model.script!.reshapes)
      this.events.push({ ...event, queue });
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
    this.wake();
  }

  private openQueues(backend: Backend, slots?: number): void {
    const { batching, watch } = this.settings;
    const most = this.problem.model.script!.reshapes ? 1 : MOST_QUEUES;
    for (const queue of this.queues.filter(({ isOpen }) => !isOpen)) {
      const open = this.queues.filter(({ isOpen }) => isOpen);
      if (open.length >= most) {
        const idle = open.find(({ isIdle }) => isIdle);
        if (!idle) return;
        idle.close();
        this.queues = this.queues.filter((other) => other !== idle);
      }
      queue.open(backend, this.progress.total, { slots, batching, watch });
    }
  }
}
