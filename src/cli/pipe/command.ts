// `webipm pipe` answers requests on standard input one by one, for the Python package. It greets with `ready`.
// `compile` is answered by `compiled`, `solve` by any number of `results` and then `done`, and either by `refused`.
import { once } from "node:events";
import { BackendError, InputError, solve, type Backend, type Problem, type Result } from "../../index.ts";
import { openChosenBackend } from "../backend.ts";
import { EXIT, Unavailable } from "../exit.ts";
import { tell } from "../terminal.ts";
import { NAME_AND_VERSION } from "../version.ts";
import { encodeFrame, FrameReader, type Block, type Frame } from "./frames.ts";
import { batchOf, hold, type Held } from "./held.ts";
import { PROTOCOL_VERSION, readRequest, type SolveRequest } from "./requests.ts";

/** A frame of results holds about this many numbers, or one result. */
const NUMBERS_PER_FRAME = 2 ** 22;

async function send(header: object, blocks?: readonly Block[]): Promise<void> {
  if (!process.stdout.write(encodeFrame(header, blocks))) await once(process.stdout, "drain");
}

type Column = readonly [name: string, width: number, of: (result: Result) => ArrayLike<number> | undefined];

function columnsOf({ model, sensitivity }: Problem): Column[] {
  const { variables, constraints, kept = [] } = model;
  return [
    ["instance", 1, ({ instance }) => [instance]],
    ["objective", 1, ({ objective }) => [objective]],
    ["iterations", 1, ({ iterations }) => [iterations]],
    ["variables", variables.length, (result) => result.variables],
    ["duals", constraints.length, ({ duals }) => duals],
    [
      "boundDuals",
      variables.length,
      (result) => result.lowerMultipliers.map((lower, i) => lower + result.upperMultipliers[i]),
    ],
    ["values", kept.reduce((sum, { entries }) => sum + entries.length, 0), ({ values }) => values],
    [
      "sensitivities",
      sensitivity ? sensitivity.parameters.length * (1 + sensitivity.outputs.length) : 0,
      ({ sensitivities }) => sensitivities,
    ],
  ];
}

async function sendResults(columns: readonly Column[], all: readonly Result[]): Promise<void> {
  const most = Math.ceil(NUMBERS_PER_FRAME / columns.reduce((sum, [, width]) => sum + width, 0));
  for (let first = 0; first < all.length; first += most) {
    const results = all.slice(first, first + most);
    const blocks = columns.map(([name, width, of]): Block => {
      const values = new Float64Array(results.length * width).fill(NaN);
      for (const [row, result] of results.entries()) values.set(of(result) ?? [], row * width);
      return { name, rows: results.length, width, values };
    });
    const words = results.map(({ status, message, sensitivityFlag = "", warnings }) => [
      status,
      message,
      sensitivityFlag,
      warnings,
    ]);
    await send({ kind: "results", words }, blocks);
  }
}

class Session {
  private readonly problems = new Map<number, Held>();
  private readonly backends = new Map<string, Backend>();

  async answer(frame: Frame): Promise<void> {
    try {
      const request = readRequest(frame);
      if (request.kind === "solve") return await this.solve(request);
      this.problems.delete(request.id);
      if (request.kind === "release") return;
      const [held, description] = await hold(request);
      this.problems.set(request.id, held);
      await send({ kind: "compiled", ...description });
    } catch (error) {
      if (!(error instanceof InputError || error instanceof Unavailable || error instanceof BackendError))
        throw error;
      await send({ kind: "refused", message: error.message, isInput: error instanceof InputError });
    }
  }

  private async solve(request: SolveRequest): Promise<void> {
    const held = this.problems.get(request.id);
    if (!held) throw new InputError(`no problem ${request.id} has been compiled`);
    const problem = batchOf(held, request);
    const key = `${request.backend} ${request.workers}`;
    const reopen = async (): Promise<Backend> => {
      this.backends.get(key)?.close();
      this.backends.delete(key);
      const backend = await openChosenBackend(request.backend, request.workers);
      this.backends.set(key, backend);
      return backend;
    };
    const backend = this.backends.get(key) ?? (await reopen());
    const columns = columnsOf(problem);
    for await (const event of solve(problem, { backend, reopen, print: () => false }))
      if (event.kind === "results") await sendResults(columns, event.results);
    await send({ kind: "done" });
  }
}

/** Ends as soon as its input does, even within a batch: a client that is gone leaves nothing running. */
export async function pipeCommand(): Promise<void> {
  if (process.stdin.isTTY || process.stdout.isTTY)
    throw new InputError("pipe is for programs, such as the Python package; at a terminal, use solve");
  const [session, reader] = [new Session(), new FrameReader()];
  let answered = send({ kind: "ready", protocol: PROTOCOL_VERSION, version: NAME_AND_VERSION });
  for await (const piece of process.stdin) {
    for (const frame of reader.take(piece)) answered = answered.then(() => session.answer(frame)).catch(fail);
  }
  reader.end();
}

/** A fault of the program: the client shows its stack. */
function fail(error: Error): never {
  tell(error.stack ?? String(error));
  process.exit(EXIT.unsolved);
}
