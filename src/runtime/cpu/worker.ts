import type { Offer, Progress } from "../machine.ts";
import { Engine, type CpuProgram } from "./engine.ts";

/** A worker may hold several machines, one for each job that is running. */
export type WorkerRequest = { readonly machine: number } & (
  | { readonly kind: "open"; readonly program: CpuProgram }
  | { readonly kind: "advance"; readonly offer: Offer }
  | { readonly kind: "close" }
);

/** One for each `advance`, in the same order. */
export type WorkerReply = { readonly progress: Progress } | { readonly error: string };

/** The worker's side: returns the handler for its messages. */
export function serveMachines(
  reply: (message: WorkerReply, transfer: ArrayBuffer[]) => void,
): (request: WorkerRequest) => void {
  const engines = new Map<number, Promise<Engine>>();
  let last = Promise.resolve();

  const advance = async (engine: Promise<Engine>, offer: Offer): Promise<void> => {
    try {
      const progress = (await engine).advance(offer);
      const buffers = [progress.outputs.buffer, progress.history.buffer];
      reply(
        { progress },
        buffers.filter((buffer) => buffer instanceof ArrayBuffer),
      );
    } catch (error) {
      reply({ error: (error as Error).message }, []);
    }
  };

  return (request) => {
    if (request.kind === "open") {
      const engine = Engine.create(request.program);
      // A failure is reported by the first `advance`.
      engine.catch(() => {});
      engines.set(request.machine, engine);
    } else if (request.kind === "close") {
      const engine = engines.get(request.machine);
      engines.delete(request.machine);
      last = last.then(async () => (await engine)?.close()).catch(() => {});
    } else {
      const engine = engines.get(request.machine)!;
      last = last.then(() => advance(engine, request.offer));
    }
  };
}
