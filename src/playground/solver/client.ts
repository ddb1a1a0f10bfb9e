import { describeDiagnostic } from "../../index.ts";
import { Connection, type Loss } from "./connection.ts";
import type { BackendChoice, Failure, FromWorker, ProblemSource, RunRequest } from "./protocol.ts";
import type { Questions } from "./questions.ts";
import { applyUpdate, beginRun, type Phase, type Run } from "./run.ts";

/** Work is given up after this many crashes with no result in between. */
const MOST_CRASHES = 3;
const CRASH_NOTICE = "The solver's worker crashed. A new one went on with the unfinished instances.";
const FLIGHT_NOTICE = "The solver's worker crashed. A new one began the script again.";
const CRASH_FAILURE: Failure = {
  cause: "fault",
  message: "The solver's worker keeps crashing. Try fewer instances or slots, or reload the page.",
};

export interface RunListener {
  /** First when the model is compiled, then a few times a second. */
  onUpdate(run: Run): void;
  /** Ends the run. Results that were reported stand. */
  onFailure(failure: Failure): void;
}

/** Each takes effect in the page at once, whatever the worker is doing. */
export interface RunControl {
  pause(): void;
  resume(): void;
  stop(): void;
  /** Gives a live loop new `values`, with which it stands for `source`. */
  steer(values: ProblemSource["set"], source: ProblemSource): void;
}

export class SolverError extends Error {
  override readonly name = "SolverError";

  constructor(readonly failure: Failure) {
    super(describeDiagnostic(failure));
  }
}

/** Something that the worker has been asked for and has not finished. */
interface Task {
  crashes: number;
  /** Hands the rest of the work to the present worker. */
  send(loss?: Loss): void;
  receive(message: FromWorker): void;
  fail(failure: Failure): void;
  /** Tells the worker whether a run is to wait. */
  pace?(): void;
}

/** Reads, compiles and solves in a worker, which it replaces if it crashes or will not stop. */
export class SolverClient {
  private connection?: Connection;
  private readonly tasks = new Map<number, Task>();
  /** Why a GPU was dropped. It stays so for the visit, which a worker may not last. */
  private readonly faults: Partial<Record<BackendChoice, string>> = {};
  private nextId = 1;
  private isReserved = false;

  constructor(private readonly spawn: () => Worker) {}

  start(request: RunRequest, listener: RunListener): RunControl {
    const id = this.nextId++;
    let run: Run | undefined;
    let earlierSeconds = 0;
    let steered = 0;
    const publish = (next: Run): void => {
      // A flight that ends before any step has had a change does not stand for it.
      const isUnmet = !this.tasks.has(id) && steered > (next.loop?.applied ?? 0);
      listener.onUpdate((run = isUnmet ? { ...next, request } : next));
    };
    const enter = (phase: Phase): void => run && publish({ ...run, phase });

    const isWaiting = (): boolean => run?.phase === "paused" || (this.isReserved && !request.isMeasured);

    const task: Task = {
      crashes: 0,
      pace: () => this.worker.send({ kind: isWaiting() ? "pause" : "resume", id }),
      send: (loss) => {
        const notice = run?.loop ? FLIGHT_NOTICE : CRASH_NOTICE;
        // A flight's state is lost with its worker, so it begins again.
        if (run?.loop) {
          [request, steered] = [run.request, 0];
          run = { ...beginRun(id, request, run.problem), phase: run.phase };
        }
        earlierSeconds = run?.seconds ?? 0;
        const finished = run?.results.map((result) => result.instance) ?? [];
        this.worker.send({ kind: "solve", id, request, finished, faults: this.faults });
        if (isWaiting()) task.pace!();
        if (run && loss === "crashed") publish({ ...run, notices: [...run.notices, notice] });
      },
      receive: (message) => {
        if (message.kind !== "update") return;
        const { update } = message;
        if (update.done) this.tasks.delete(id);
        if (update.status.gpu?.state === "dropped") this.faults[request.backend] = update.status.gpu.message;
        if (update.results?.length) task.crashes = 0;
        const next = applyUpdate(run ?? beginRun(id, request, update.problem!), update);
        run = { ...next, seconds: earlierSeconds + next.seconds };
        if (!update.hasMore) publish(run);
      },
      fail: (failure) => {
        enter("stopped");
        listener.onFailure(failure);
      },
    };
    this.tasks.set(id, task);
    task.send();

    const command = (phase: Phase) => (): void => {
      if (!run || !this.tasks.has(id)) return;
      enter(phase);
      task.pace!();
    };
    return {
      pause: command("paused"),
      resume: command("running"),
      stop: () => {
        if (this.cancel(id)) enter("stopped");
      },
      steer: (values, source) => {
        steered++;
        this.worker.send({ kind: "steer", id, values });
        publish({ ...run!, request: { ...request, source } });
      },
    };
  }

  /** While the solver is reserved, every run that is not being measured waits, whenever it began. */
  reserve(isReserved: boolean): void {
    this.isReserved = isReserved;
    for (const task of this.tasks.values()) task.pace?.();
  }

  /** Calls one of the worker's `QUESTIONS`. Rejects with a `SolverError`, or with the signal's reason. */
  ask<Name extends keyof Questions>(
    question: Name,
    input: Parameters<Questions[Name]>[0],
    signal?: AbortSignal,
  ): Promise<Awaited<ReturnType<Questions[Name]>>> {
    const id = this.nextId++;
    return new Promise((resolve, reject) => {
      const task: Task = {
        crashes: 0,
        send: () => this.worker.send({ kind: "ask", id, question, input }),
        receive: (message) => {
          if (message.kind !== "answer") return;
          this.tasks.delete(id);
          resolve(message.answer as Awaited<ReturnType<Questions[Name]>>);
        },
        fail: (failure) => reject(new SolverError(failure)),
      };
      signal?.throwIfAborted();
      signal?.addEventListener("abort", () => this.cancel(id) && reject(signal.reason), { once: true });
      this.tasks.set(id, task);
      task.send();
    });
  }

  private get worker(): Connection {
    return (this.connection ??= new Connection(
      this.spawn(),
      (message) => this.receive(message),
      (loss) => this.recover(loss),
    ));
  }

  private cancel(id: number): boolean {
    if (!this.tasks.delete(id)) return false;
    this.worker.send({ kind: "stop", id });
    return true;
  }

  private receive(message: FromWorker): void {
    if (message.kind === "failure") this.fail(message.id, message.failure);
    else if ("id" in message) this.tasks.get(message.id)?.receive(message);
  }

  private fail(id: number, failure: Failure): void {
    const task = this.tasks.get(id);
    this.tasks.delete(id);
    task?.fail(failure);
  }

  private recover(loss: Loss): void {
    this.connection = undefined;
    for (const [id, task] of [...this.tasks]) {
      if (loss === "crashed" && ++task.crashes >= MOST_CRASHES) this.fail(id, CRASH_FAILURE);
      else task.send(loss);
    }
  }
}

function spawnWorker(name: string): Worker {
  return new Worker(new URL("./worker.ts", import.meta.url), { type: "module", name });
}

export const solver = new SolverClient(() => spawnWorker("solver"));

/** For the editor's questions, which must neither wait for a batch nor hold one up. */
export const reader = new SolverClient(() => spawnWorker("reader"));
