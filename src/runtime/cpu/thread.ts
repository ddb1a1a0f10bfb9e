import { BackendError } from "../backend.ts";
import type { Machine, Progress } from "../machine.ts";
import type { CpuProgram } from "./engine.ts";
import { THREAD_DEPTH } from "./outbox.ts";
import { serveMachines, type WorkerReply, type WorkerRequest } from "./worker.ts";

/** A worker that runs `serveMachines`, in Node or a browser. */
export interface WorkerHandle {
  send(request: WorkerRequest, transfer: ArrayBuffer[]): void;
  listen(onReply: (reply: WorkerReply) => void, onDeath: (reason: string) => void): void;
  /** Whether the worker keeps the process alive. */
  hold?(isHeld: boolean): void;
  terminate(): void;
}

/** A timer waits a millisecond at least, which is longer than a small model's solve. */
const nextTurn: (task: () => void) => unknown = globalThis.setImmediate ?? setTimeout;

/** Stands in for a worker on the calling thread. Each request waits for a turn of the event loop. */
export function inThisThread(): WorkerHandle {
  let handle: ((request: WorkerRequest) => void) | undefined;
  return {
    send: (request) => void nextTurn(() => handle?.(request)),
    listen: (onReply) => (handle = serveMachines(onReply)),
    terminate: () => (handle = undefined),
  };
}

/** The host's side of one worker. */
export class Thread {
  private readonly waiting: { resolve(progress: Progress): void; reject(error: Error): void }[] = [];
  private machines = 0;
  private death: BackendError | undefined;

  constructor(private readonly worker: WorkerHandle) {
    worker.listen(
      (reply) => {
        const call = this.waiting.shift();
        if ("progress" in reply) call?.resolve(reply.progress);
        else call?.reject(new BackendError(reply.error));
        worker.hold?.(this.waiting.length > 0);
      },
      (reason) => this.end(`a worker stopped: ${reason}`),
    );
    worker.hold?.(false);
  }

  get isAlive(): boolean {
    return this.death === undefined;
  }

  open(program: CpuProgram): Machine {
    const machine = this.machines++;
    this.worker.send({ kind: "open", machine, program }, []);
    return {
      layout: program.layout,
      lanes: 1,
      depth: THREAD_DEPTH,
      advance: (offer) =>
        new Promise((resolve, reject) => {
          if (this.death) return reject(this.death);
          this.waiting.push({ resolve, reject });
          this.worker.hold?.(true);
          // Copied, not transferred: once any buffer is detached, V8 tests for that at each access to any array.
          this.worker.send({ kind: "advance", machine, offer }, []);
        }),
      close: () => this.worker.send({ kind: "close", machine }, []),
    };
  }

  end(reason: string): void {
    this.death ??= new BackendError(reason);
    for (const call of this.waiting.splice(0)) call.reject(this.death);
    this.worker.terminate();
  }
}
