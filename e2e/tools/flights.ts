/** Flies fly.mod, and has IPOPT fly the same loop from the same states. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { compile, solve, type Problem, type SolveSettings, type Step } from "../../src/index.ts";
import { pythonWith } from "./python.ts";

export interface PeerStep {
  readonly solved: boolean;
  readonly iterations: number;
  readonly controls: readonly number[];
  /** In seconds, of the solver's call alone. */
  readonly cpu: number;
}

/** A step's `values` are the state, the target, and then the controls. */
const KEEP = ["initial", "target[1..2]", "u[0,*]"];
const GIVEN = 15;

export function flyProblem(instances: number, steps: number): Problem {
  const model = readFileSync(new URL("../../public/examples/fly.mod", import.meta.url));
  return compile({ model, instances, set: { steps }, keep: KEEP });
}

/** Each instance's steps. */
export async function fly(problem: Problem, settings: SolveSettings): Promise<Step[][]> {
  const flights = Array.from({ length: problem.instances.count }, (): Step[] => []);
  for await (const event of solve(problem, settings)) {
    if (event.kind === "steps") for (const step of event.steps) flights[step.instance].push(step);
  }
  return flights;
}

export function flyWithIpopt(flights: readonly Step[][]): PeerStep[][] {
  const output = execFileSync(
    pythonWith(["casadi"]),
    [fileURLToPath(new URL("fly_loop.py", import.meta.url))],
    {
      input: JSON.stringify(
        flights.map((steps) => steps.map(({ values }) => [...values!.subarray(0, GIVEN)])),
      ),
      env: { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" },
      maxBuffer: 2 ** 28,
    },
  );
  return JSON.parse(output.toString()) as PeerStep[][];
}

/** The largest relative difference in a rotor's speed, and the share of steps with the same iterations. */
export function agreement(
  ours: readonly Step[],
  theirs: readonly PeerStep[],
): { controls: number; iterations: number } {
  const gaps = ours.flatMap(({ values }, i) =>
    theirs[i].controls.map((u, j) => Math.abs(values![GIVEN + j] / u - 1)),
  );
  const same = ours.filter(({ iterations }, i) => iterations === theirs[i].iterations);
  return { controls: gaps.reduce((a, b) => Math.max(a, b)), iterations: same.length / ours.length };
}

/** How far a step's vehicle is from the surface of the nearest pillar, which may have been moved. */
export function clearance({ model }: Problem, { variables: [x, y], posed }: Step): number {
  const value = (name: string): number =>
    posed.instance.parameters[model.parameters.findIndex((parameter) => parameter.name === name)];
  return Math.min(
    ...[0.5, 0.5, 0.5, 0.75].map(
      (radius, p) => Math.hypot(x - value(`pillar_x[${p + 1}]`), y - value(`pillar_y[${p + 1}]`)) - radius,
    ),
  );
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
