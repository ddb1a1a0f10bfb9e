import type { ProbingBackend } from "./backend.ts";
import type { Pool } from "./cpu/pool.ts";

/**
 * A GPU on its own, with workers that make its instances and check its results. They solve nothing for it, second
 * solves aside. Where no worker can start, the calling thread does their part.
 */
export async function withWorkers(pool: Pool, open: () => Promise<ProbingBackend>): Promise<ProbingBackend> {
  const greeting = (async () => pool.at(0).ask({ kind: "greet" }))().then(
    () => pool,
    () => undefined,
  );
  const gpu = await open().catch((error: unknown) => {
    pool.close();
    throw error;
  });
  const usable = await greeting;
  return {
    info: gpu.info,
    solve: (job) => gpu.solve({ ...job, pool: usable }),
    probe: (...request) => gpu.probe(...request),
    trace: (...request) => gpu.trace(...request),
    close(): void {
      gpu.close();
      pool.close();
    },
  };
}
