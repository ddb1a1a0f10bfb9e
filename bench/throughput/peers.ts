import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { pythonWith } from "../../e2e/tools/python.ts";
import type { Duration, Outcome } from "./measure.ts";

/** Each evaluates the model as compiled C, or in CasADi's interpreter. */
export const PEERS = {
  fatrop: { label: "Fatrop", solver: "fatrop", compiled: true },
  ipopt: { label: "IPOPT", solver: "ipopt", compiled: true },
  "ipopt-interpreted": { label: "IPOPT, interpreted", solver: "ipopt", compiled: false },
} as const;
export type Peer = keyof typeof PEERS;

/** The values of the program's parameters, at each step. Only a closed loop has more than one. */
export type PeerInstance = readonly (readonly number[])[];

export type PeerRequest = { readonly tol: number } & (
  { readonly scenario: string; readonly instances: readonly PeerInstance[] } | { readonly nl: string }
);

/** The time is that of the solver's call alone. */
export interface PeerSolve extends Outcome, Duration {
  /** In a closed loop, the first of the plan. */
  readonly controls?: readonly number[];
}

/** A peer that has built its solver, and waits to be asked. */
export interface OpenPeer {
  /** The steps of each of these instances. */
  solve(positions: readonly number[]): Promise<PeerSolve[][]>;
  close(): void;
}

/** A peer cannot run here. The message is for the user. */
export class PeerError extends Error {}

const REPLY = "reply ";

/** Starts peers.py on one core, installing CasADi and compiling the model's code on first use. */
export async function openPeer(peer: Peer, request: PeerRequest): Promise<OpenPeer> {
  const { label, solver, compiled } = PEERS[peer];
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
    throw new PeerError(`${label} ended without an answer.`);
  };
  const { error } = await ask<{ error?: string }>({ ...request, solver, compiled });
  if (error) throw new PeerError(error);
  return { solve: ask<PeerSolve[][]>, close: () => void child.stdin.end() };
}
