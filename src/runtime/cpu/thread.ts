import { WorkerError, type Instance } from "../backend.ts";
import type { Form } from "../memory/records.ts";
import { packForm, type PackedForm } from "../office/form.ts";
import { packInstances } from "../office/instances.ts";
import type { Brief, Call, Notice, WorkerReply, WorkerRequest } from "../office/protocol.ts";
import { nextTurn } from "./turns.ts";

/** A worker that runs `serveDesks`, in Node or a browser. */
export interface WorkerHandle {
  send(request: WorkerRequest, transfer: ArrayBuffer[]): void;
  listen(onReply: (reply: WorkerReply) => void, onDeath: (reason: string) => void): void;
  /** Whether the worker keeps the process alive. */
  hold?(isHeld: boolean): void;
  terminate(): void;
  /** It is given the very objects that are sent, so nothing need be packed for it. */
  readonly isThisThread?: boolean;
}

/** Stands in for a worker on the calling thread. Each request waits for a turn of the event loop. */
export function inThisThread(): WorkerHandle {
  let handler: Promise<((request: WorkerRequest) => void) | void> | undefined;
  return {
    isThisThread: true,
    send: (request) => void nextTurn().then(async () => (await handler)?.(request)),
    listen(onReply, onDeath) {
      handler = import("../office/serve.ts").then(
        ({ serveDesks }) => serveDesks(onReply),
        () => onDeath("it could not be loaded"),
      );
    },
    terminate: () => (handler = undefined),
  };
}

/** A worker keeps the latest model, and earlier ones within these limits. */
const KEPT = { forms: 16, nodes: 200_000 };

let parcelled = 0;
/** By the part of a form that tells it from others. */
const parcels = new WeakMap<object, { readonly id: number; packed?: PackedForm }>();

/** The calling thread's side of one worker. */
export class Thread {
  private readonly waiting = new Map<
    number,
    { resolve(answer: unknown): void; reject(error: Error): void }
  >();
  /** The forms that the worker has, the latest first. */
  private known: { id: number; nodes: number }[] = [];
  private desks = 0;
  private calls = 0;
  private death: WorkerError | undefined;

  constructor(private readonly worker: WorkerHandle) {
    worker.listen(
      (reply) => {
        const call = this.waiting.get(reply.call);
        this.waiting.delete(reply.call);
        if ("error" in reply) call?.reject(new WorkerError(reply.error));
        else call?.resolve(reply.answer);
        worker.hold?.(this.waiting.size > 0);
      },
      (reason) => this.end(`a worker stopped: ${reason}`),
    );
    worker.hold?.(false);
  }

  get isAlive(): boolean {
    return this.death === undefined;
  }

  /** How many calls are open. */
  get load(): number {
    return this.waiting.size;
  }

  /** Returns the desk's number. */
  openDesk(form: Form, brief: Brief): number {
    this.tell({ kind: "open", desk: this.desks, form: this.teach(form), brief });
    return this.desks++;
  }

  tell(notice: Notice): void {
    this.worker.send(notice, []);
  }

  ask(call: Call, transfer: ArrayBuffer[] = []): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.death) return reject(this.death);
      const request = { call: this.calls, ...call };
      // Copied, not transferred: once any buffer is detached, V8 tests for that at each access to any array.
      if ("instances" in request && !this.worker.isThisThread)
        request.instances = packInstances(request.instances as readonly Instance[]);
      this.worker.send(request, transfer);
      this.waiting.set(this.calls++, { resolve, reject });
      this.worker.hold?.(true);
    });
  }

  end(reason: string): void {
    this.death ??= new WorkerError(reason);
    for (const call of this.waiting.values()) call.reject(this.death);
    this.waiting.clear();
    this.worker.terminate();
  }

  private teach(form: Form): number {
    const key = form.derivatives ?? form.functions;
    if (!parcels.has(key)) parcels.set(key, { id: parcelled++ });
    const parcel = parcels.get(key)!;
    let latest = this.known.find(({ id }) => id === parcel.id);
    if (!latest) {
      const packed = this.worker.isThisThread ? undefined : (parcel.packed ??= packForm(form));
      this.tell({ kind: "learn", form: parcel.id, content: packed ?? form });
      // Here a model costs nothing to give again, and must not outlive its use.
      latest = { id: parcel.id, nodes: packed?.nodes ?? Infinity };
    }
    const earlier = this.known.filter((one) => one !== latest);
    this.known = [latest];
    let nodes = 0;
    for (const one of earlier) {
      if ((nodes += one.nodes) <= KEPT.nodes && this.known.length < KEPT.forms) this.known.push(one);
      else this.tell({ kind: "forget", form: one.id });
    }
    return parcel.id;
  }
}
