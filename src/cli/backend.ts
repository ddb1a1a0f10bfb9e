import { BackendError, type BackendInfo } from "../index.ts";
import { openBackend } from "../node.ts";
import { counted, type ProbingBackend } from "../tooling/index.ts";
import { Unavailable } from "./exit.ts";

export const BACKEND_KINDS = ["cpu", "gpu", "auto"] as const;
export type BackendKind = (typeof BACKEND_KINDS)[number];

/** There is no falling back: who asks for the GPU gets it or is told why not. */
export async function openChosenBackend(
  kind: BackendKind,
  workers?: number,
  lanes?: number,
): Promise<ProbingBackend> {
  try {
    return (await openBackend(kind, { workers, lanes })) as ProbingBackend;
  } catch (error) {
    if (!(error instanceof BackendError)) throw error;
    throw new Unavailable(`${error.message}\nThe CPU back end needs no GPU, and is the default.`);
  }
}

export function describeBackend({ kind, name, software }: BackendInfo, lanes?: number): string {
  const detail = kind === "gpu" && lanes ? `${name}, ${counted(lanes, "lane")}` : name;
  return `the ${software ? "software " : ""}${kind.toUpperCase()} (${detail})`;
}
