import { BackendError, type Backend, type Instances } from "../runtime/backend.ts";
import { noteOrigin } from "./origin.ts";
import { Intake } from "./intake.ts";
import { screened } from "./screen.ts";
import type { Differentiator } from "./sensitivity/differentiator.ts";
import type { Problem, Result, SolveEvent, SolveSettings } from "./types.ts";

/** For the retry of a back end that failed before it said how many slots it had chosen. */
const CAUTIOUS_SLOTS = 16;

/**
 * Solves a batch as a stream of events. Each selected instance is reported exactly once, in any order, even if
 * a back end fails on the way. Work goes on only while events are being taken.
 */
export async function* solve(problem: Problem, settings: SolveSettings): AsyncGenerator<SolveEvent, void> {
  if (problem.batch.starts)
    return yield* (await import("./best-start.ts")).bestStarts(problem, settings, solve);
  const { model, commands } = problem;
  const late =
    model.script || model.kept || commands?.reading.prints ? await import("./script/fleet.ts") : undefined;
  const differentiator =
    problem.sensitivity && new (await import("./sensitivity/differentiator.ts")).Differentiator(problem);
  const run = model.script
    ? new late!.Fleet(problem, settings)
    : new Run(
        problem,
        settings,
        late && ((result) => late.withOutputs(problem, settings, result)),
        differentiator,
      );
  const { reopen = async () => settings.backend, fallback, signal } = settings;
  const attempts = [
    { open: async () => settings.backend, slots: () => settings.slots },
    { open: reopen, slots: () => Math.ceil((run.slots ?? settings.slots ?? 2 * CAUTIOUS_SLOTS) / 2) },
    ...(fallback ? [{ open: fallback, slots: () => undefined }] : []),
  ];
  let failure: BackendError | undefined;
  try {
    for (const attempt of attempts) {
      if (run.isFinished || signal?.aborted) return;
      try {
        const backend = await attempt.open();
        if (failure) yield { kind: "recovered", message: failure.message, backend: backend.info };
        return yield* run.on(backend, attempt.slots());
      } catch (error) {
        if (!(error instanceof BackendError)) throw error;
        failure = error;
      }
    }
    if (!run.isFinished && !signal?.aborted) throw failure;
  } finally {
    run.close();
  }
}

/** All results of `solve`, in the order of their instances. After an abort, those that had come by then. */
export async function solveAll(problem: Problem, settings: SolveSettings): Promise<Result[]> {
  const results: Result[] = [];
  for await (const event of solve(problem, settings)) {
    if (event.kind === "results") for (const result of event.results) results.push(result);
  }
  return results.sort((a, b) => a.instance - b.instance);
}

/** What lasts from one back end to the next: which instances are still owed. */
class Run {
  /** As the last back end chose them. */
  slots?: number;
  private readonly owed: Uint8Array;
  /** Answered, but not yet reported. */
  private checked: Result[] = [];
  private readonly intake: Intake;
  private readonly progress = { done: 0, total: 0, rechecked: 0 };

  constructor(
    private readonly problem: Problem,
    private readonly settings: SolveSettings,
    private readonly complete?: (result: Result) => Result,
    private readonly differentiator?: Differentiator,
  ) {
    const { select = () => true, signal } = settings;
    this.owed = new Uint8Array(problem.instances.count).map((_, number) => (select(number) ? 1 : 0));
    this.progress.total = this.owed.reduce((total, flag) => total + flag, 0);
    this.intake = new Intake(problem, signal);
  }

  get isFinished(): boolean {
    return this.progress.done === this.progress.total;
  }

  async *on(backend: Backend, slots?: number): AsyncGenerator<SolveEvent, void> {
    const { compiled, options } = this.problem;
    const { batching, watch, signal } = this.settings;
    const job = {
      compiled,
      options,
      instances: this.owedInstances(),
      slots,
      batching,
      watch,
      signal,
      review: true,
    };
    yield* this.report(backend);
    if (this.isFinished) return;
    for await (const event of backend.solve(job)) {
      if (signal?.aborted) return;
      if (event.kind === "started" && (event.backend ?? backend.info).kind === backend.info.kind)
        this.slots = event.slots;
      if (event.kind !== "solutions") {
        yield event;
        continue;
      }
      const fresh = event.solutions.filter(
        ({ instance }) => this.owed[instance] === 1 && this.owed[instance]--,
      );
      for await (const results of this.intake.results({ ...event, solutions: fresh }, backend.info)) {
        this.checked = this.checked.concat(results);
        // Back-solves may fail, which must not cut the review short.
        if (!this.differentiator) yield* this.report(backend);
      }
      yield* this.report(backend);
    }
    if (!this.isFinished && !signal?.aborted) {
      throw new BackendError(`${backend.info.name} ended without answering every instance`);
    }
  }

  close(): void {
    this.intake.close();
  }

  private async *report(backend: Backend): AsyncGenerator<SolveEvent, void> {
    const { differentiator, checked, progress } = this;
    const isLast = progress.done + checked.length === progress.total;
    if (checked.length === 0 || (!isLast && differentiator?.wantsMore(checked.length))) return;
    const plain = differentiator
      ? await differentiator.differentiate(checked, backend, this.settings.signal)
      : checked;
    if (plain.length === 0) return;
    const results = this.complete ? plain.map(this.complete) : plain;
    this.checked = [];
    noteOrigin(this.problem, results);
    progress.done += results.length;
    progress.rechecked += results.filter(({ rechecked }) => rechecked).length;
    yield { kind: "results", results, ...progress };
  }

  private owedInstances(): Instances {
    const numbers = new Uint32Array(this.progress.total - this.progress.done);
    let count = 0;
    this.owed.forEach((flag, number) => flag && (numbers[count++] = number));
    return { count, at: (position) => screened(this.problem, this.problem.instances.at(numbers[position])) };
  }
}
