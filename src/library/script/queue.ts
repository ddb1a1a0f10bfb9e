import {
  BackendError,
  type Arrivals,
  type Backend,
  type BatchEvent,
  type Instance,
  type Job,
} from "../../runtime/backend.ts";
import { Intake } from "../intake.ts";
import { screened } from "../screen.ts";
import type { Problem, Result } from "../types.ts";

export interface QueueListener {
  /** The job waits until the promise is kept. */
  hear(event: Exclude<BatchEvent, { kind: "solutions" }> | undefined): Promise<void>;
  answer(results: readonly Result[]): void;
  fail(error: unknown): void;
}

/** One job on the back end, which takes all the solves that have the same model and options, as they come. */
export class Queue {
  /** The solves that have no result yet, by their instances' numbers. */
  private readonly out = new Map<number, Instance>();
  private readonly arrivals: Arrivals = { waiting: [] };
  private readonly stop = new AbortController();
  private readonly intake: Intake;
  isOpen = false;

  constructor(
    readonly problem: Problem,
    private readonly listener: QueueListener,
  ) {
    const instances = { count: problem.instances.count, at: (number: number) => this.out.get(number)! };
    this.intake = new Intake({ ...problem, instances }, this.stop.signal);
  }

  get isIdle(): boolean {
    return this.out.size === 0;
  }

  add(instance: Instance): void {
    this.out.set(instance.number, instance);
    this.arrivals.waiting.push(screened(this.problem, instance));
    this.arrivals.onArrival?.();
  }

  /** `count` is the most solves that will be out at once. */
  open(backend: Backend, count: number, settings: Pick<Job, "slots" | "batching" | "watch">): void {
    const { compiled, options } = this.problem;
    const { arrivals, stop } = this;
    const instances = { count, at: (position: number) => arrivals.waiting[position] };
    this.isOpen = true;
    this.watch(
      this.run(backend, {
        ...settings,
        compiled,
        options,
        instances,
        arrivals,
        review: true,
        signal: stop.signal,
      }),
    );
  }

  close(): void {
    this.stop.abort();
    this.intake.close();
  }

  private watch(work: Promise<void>): void {
    work.catch((error: unknown) => this.stop.signal.aborted || this.listener.fail(error));
  }

  private async run(backend: Backend, job: Job): Promise<void> {
    for await (const event of backend.solve(job)) {
      // An answer that needs a second solve holds up no other.
      if (event.kind === "solutions") this.watch(this.review(event, backend));
      await this.listener.hear(event.kind === "solutions" ? undefined : event);
    }
    throw new BackendError(`${backend.info.name} ended without answering every instance`);
  }

  private async review(event: BatchEvent & { kind: "solutions" }, { info }: Backend): Promise<void> {
    for await (const results of this.intake.results(event, info)) {
      if (this.stop.signal.aborted) return;
      for (const { instance } of results) this.out.delete(instance);
      this.listener.answer(results);
    }
  }
}
