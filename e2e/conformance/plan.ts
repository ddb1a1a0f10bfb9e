import type { ProbingBackend } from "../../src/runtime/backend.ts";
import { checkCorpus } from "./corpus.ts";
import type { Floors } from "./floors.ts";
import { checkParity } from "./parity.ts";
import { checkQuadrotors } from "./quadrotor.ts";
import { STRATEGIES } from "./shared.ts";

/** Each part prints its tables of docs/conformance.md. */
export type Plan = Readonly<Record<string, (backend: ProbingBackend, floors: Floors) => Promise<void>>>;

/** Between them, these take every branch but nested restoration. */
const GPU_SAMPLE_TRACES =
  /^(hs071|hs006|hs009|hs023|tame|logros|matrix2|himmelbd|himmelp5|nav-easy\.monotone)\./;

export const CPU_PLAN: Plan = {
  parity: (cpu, floors) => checkParity(cpu, floors, /./),
  corpus: async (cpu, floors) => {
    for (const folder of ["small", "large"] as const) await checkCorpus(cpu, floors, folder);
  },
  quadrotor: (cpu, floors) => checkQuadrotors(cpu, floors, { strategies: STRATEGIES, rows: () => Infinity }),
};

export function gpuPlan(isAll: boolean): Plan {
  const rows = (scenario: string): number =>
    scenario.startsWith("nav") ? (isAll ? Infinity : 16) : isAll ? 8 : 2;
  return {
    parity: (gpu, floors) => checkParity(gpu, floors, isAll ? /./ : GPU_SAMPLE_TRACES),
    corpus: (gpu, floors) => checkCorpus(gpu, floors, "small", isAll ? Infinity : 24),
    quadrotor: (gpu, floors) => checkQuadrotors(gpu, floors, { strategies: ["monotone"], rows, slots: 6 }),
  };
}
