import { isSolved, solve, type Backend, type Problem, type SolveSettings } from "../../src/index.ts";

/** In seconds. `cpu` is the whole process's, over all its threads. */
export interface Duration {
  readonly wall: number;
  readonly cpu: number;
}

export interface Outcome {
  readonly solved: boolean;
  readonly objective: number;
  readonly iterations: number;
}

export interface Measurement extends Duration {
  /** A script has one for each of its solves, in order. */
  readonly outcomes: readonly (Outcome & { readonly instance: number })[];
  /** Of the back end's slots. */
  readonly bytes: number;
}

export async function timed<T>(work: () => T | Promise<T>): Promise<Duration & { value: T }> {
  const [start, usage] = [performance.now(), process.cpuUsage()];
  const value = await work();
  const { user, system } = process.cpuUsage(usage);
  return { value, wall: (performance.now() - start) / 1e3, cpu: (user + system) / 1e6 };
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** Solves as the library's users do, the check in f64 included. An answer that fails that check is unsolved. */
export async function measure(problem: Problem, settings: SolveSettings): Promise<Measurement> {
  const outcomes: Measurement["outcomes"][number][] = [];
  let bytes = 0;
  const { wall, cpu } = await timed(async () => {
    for await (const event of solve(problem, settings)) {
      if (event.kind === "started") bytes = event.slots * event.slotBytes;
      if (event.kind !== "results") continue;
      for (const result of event.results) {
        const { instance, rechecked, solves = [result] } = result;
        for (const { status, objective, iterations } of solves)
          outcomes.push({ instance, solved: isSolved(status) && !rechecked, objective, iterations });
      }
    }
  });
  return { outcomes, wall, cpu, bytes };
}

/** Has the back end generate and compile all that it needs for the problem, and solve nothing. */
export async function prepare({ compiled, instances, options }: Problem, backend: Backend): Promise<void> {
  const first = { count: 1, at: () => instances.at(0) };
  const events = backend.solve({ compiled, instances: first, options: { ...options, max_iter: 0 } });
  while (!(await events.next()).done);
}

/** As if the measurements had been one. */
export function joined(parts: readonly Measurement[]): Measurement {
  return {
    outcomes: parts.flatMap(({ outcomes }) => outcomes),
    wall: sum(parts.map(({ wall }) => wall)),
    cpu: sum(parts.map(({ cpu }) => cpu)),
    bytes: Math.max(...parts.map(({ bytes }) => bytes)),
  };
}

export function solvesPerSecond(
  { outcomes, ...duration }: Measurement,
  clock: keyof Duration = "wall",
): number {
  return outcomes.filter(({ solved }) => solved).length / duration[clock];
}

/** A batch of the problem's instances at `positions`, which may repeat. */
export function pick(problem: Problem, positions: readonly number[]): Problem {
  const count = positions.length;
  const at = (number: number) => ({ ...problem.instances.at(positions[number]), number });
  return { ...problem, batch: { ...problem.batch, count }, instances: { count, at } };
}

/** Lets the engine's optimising compiler see the solver at work for a while. */
export async function warmUp(problem: Problem, backend: Backend, seconds: number = 1): Promise<void> {
  const signal = AbortSignal.timeout(1e3 * seconds);
  await measure(pick(problem, Array<number>(1000).fill(0)), { backend, signal });
  // A stop leaves the back end some work, which must not count against what is measured next.
  await prepare(problem, backend);
}
