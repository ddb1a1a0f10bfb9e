import type { Backend, Instance } from "../../index.ts";

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** A permutation of the numbers below `count` of which every beginning is spread over the whole range. */
export function scatter(count: number): (position: number) => number {
  let stride = Math.round(count * GOLDEN);
  while (greatestCommonDivisor(stride, count) !== 1) stride++;
  return (position) => (position * stride) % count;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/**
 * `backend`, taking each job's instances in scattered order: the first results are then a fair sample. The `starts`
 * of one instance stay together, since all are held until the last is solved.
 */
export function scattered(backend: Backend, starts: number = 1): Backend {
  return {
    info: backend.info,
    solve: (job) => {
      const { count } = job.instances;
      const group = count % starts === 0 ? starts : 1;
      const order = scatter(count / group);
      const at = (position: number): Instance =>
        job.instances.at(group * order(Math.floor(position / group)) + (position % group));
      return backend.solve({ ...job, instances: { count, at } });
    },
    trace: (...settings) => backend.trace(...settings),
    close: () => backend.close(),
  };
}
