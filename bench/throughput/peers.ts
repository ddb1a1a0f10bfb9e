import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { pythonWith } from "../../e2e/tools/python.ts";
import { sum, type Duration, type Measurement, type Outcome } from "./measure.ts";

export type Peer = "ipopt" | "fatrop";

export const PEER_NAMES: Readonly<Record<Peer, string>> = { ipopt: "IPOPT", fatrop: "Fatrop" };

export type PeerRequest = { readonly solver: Peer; readonly tol: number } & (
  { readonly scenario: string; readonly instances: readonly number[][] } | { readonly nl: string }
);

export type PeerSolve = Outcome & Duration;

/** A peer that has built its solver, and waits to be asked. */
export interface OpenPeer {
  readonly setUp: number;
  /** The growth of its process. */
  readonly bytes: number;
  solve(positions: readonly number[]): Promise<PeerSolve[]>;
  close(): void;
}

const REPLY = "reply ";

/** Starts peers.py on one core, installing CasADi on first use. */
export async function openPeer(request: PeerRequest): Promise<OpenPeer> {
  const child = spawn(pythonWith(["casadi"]), [fileURLToPath(new URL("peers.py", import.meta.url))], {
    env: { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1", PYTHONDONTWRITEBYTECODE: "1" },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const ask = async <Reply>(question: unknown): Promise<Reply> => {
    child.stdin.write(`${JSON.stringify(question)}\n`);
    // A solver may print lines of its own.
    for (let line = await lines.next(); !line.done; line = await lines.next())
      if (line.value.startsWith(REPLY)) return JSON.parse(line.value.slice(REPLY.length)) as Reply;
    throw new Error(`${request.solver} ended without an answer`);
  };
  const built = await ask<Pick<OpenPeer, "setUp" | "bytes">>(request);
  return { ...built, solve: ask<PeerSolve[]>, close: () => void child.stdin.end() };
}

export function asMeasurement(outcomes: readonly PeerSolve[], bytes: number): Measurement {
  const total = (clock: keyof Duration): number => sum(outcomes.map((outcome) => outcome[clock]));
  return { outcomes, bytes, wall: total("wall"), cpu: total("cpu") };
}
