import { formatIterationRow, ITERATION_HEADING, type Backend, type IterationRecord } from "../index.ts";
import { traceInstance, type ProbingBackend } from "../tooling/index.ts";
import { print } from "./terminal.ts";

export type Observer = (record: IterationRecord) => void;

/** The same back end, except that the observers see each iteration of a job's first instance as it is made. */
export function observed(backend: ProbingBackend, observers: readonly Observer[]): Backend {
  if (observers.length === 0) return backend;
  return {
    info: backend.info,
    trace: (...request) => backend.trace(...request),
    close: () => backend.close(),
    async *solve(job) {
      if (job.compiled.backSolves) return yield* backend.solve(job);
      const { compiled, options, instances, signal } = job;
      const { solution } = await traceInstance(await backend.probe(compiled, options), {
        compiled,
        instance: instances.at(0),
        options,
        signal,
        replace(record) {
          for (const observe of observers) observe(record);
          return undefined;
        },
      });
      yield {
        kind: "solutions",
        solutions: [solution],
      };
      if (instances.count === 1) return;
      yield* backend.solve({
        ...job,
        instances: { count: instances.count - 1, at: (i) => instances.at(i + 1) },
      });
    },
  };
}

/** Prints IPOPT's table, which leaves out the point that restoration hands back. */
export function tablePrinter(): Observer {
  let last: number | undefined;
  return (record) => {
    if (last === undefined) print(ITERATION_HEADING);
    if (record.iteration !== last) print(formatIterationRow(record));
    last = record.iteration;
  };
}

/** As in the reference traces, μ is null in restoration, where IPOPT does not print it. */
export function traceLine({
  iteration,
  restoration,
  step,
  trials,
  info,
  mu,
  iterate,
}: IterationRecord): string {
  const { x, s, y_c, y_d, z_L, z_U, v_L, v_U } = iterate;
  const row = { iteration, restoration, step: step.trim(), trials, info, mu: restoration ? null : mu };
  return `${JSON.stringify({ ...row, x, s, y_c, y_d, z_L, z_U, v_L, v_U })}\n`;
}
