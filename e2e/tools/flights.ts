/** Flies fly.mod, and has IPOPT fly the same loop from the same states. */
import { readFileSync } from "node:fs";
import { openPeer, type PeerInstance, type PeerSolve } from "../../bench/throughput/peers.ts";
import {
  compile,
  solve,
  type Problem,
  type ProblemInput,
  type SolveSettings,
  type Step,
} from "../../src/index.ts";

/** A step's `values` are the state, the target, and then the controls. */
const KEEP = ["initial", "target[1..2]", "u[0,*]"];
const GIVEN = 15;

export function flyProblem(instances: number, steps: number, options?: ProblemInput["options"]): Problem {
  const model = readFileSync(new URL("../../public/examples/fly.mod", import.meta.url));
  return compile({ model, instances, set: { steps }, keep: KEEP, options });
}

/** Each instance's steps. */
export async function fly(problem: Problem, settings: SolveSettings): Promise<Step[][]> {
  const flights = Array.from({ length: problem.instances.count }, (): Step[] => []);
  for await (const event of solve(problem, settings)) {
    if (event.kind === "steps") for (const step of event.steps) flights[step.instance].push(step);
  }
  return flights;
}

/** What a peer is told at each step. */
export function givenOf(steps: readonly Step[]): PeerInstance {
  return steps.map(({ values }) => [...values!.subarray(0, GIVEN)]);
}

export async function flyWithIpopt(flights: readonly Step[][]): Promise<PeerSolve[][]> {
  const peer = await openPeer("ipopt-interpreted", {
    scenario: "fly",
    instances: flights.map(givenOf),
    tol: 1e-8,
  });
  return peer.solve([...flights.keys()]).finally(peer.close);
}

/** The largest relative difference in a rotor's speed, and the share of steps with the same iterations. */
export function agreement(
  ours: readonly Step[],
  theirs: readonly PeerSolve[],
): { controls: number; iterations: number } {
  const gaps = ours.flatMap(({ values }, i) =>
    theirs[i].controls!.map((u, j) => Math.abs(values![GIVEN + j] / u - 1)),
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
