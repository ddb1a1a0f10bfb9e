import { openCpuBackend, type Backend, type Problem } from "../../src/index.ts";
import { findExample } from "../../src/playground/gallery.ts";
import { joined, measure, pick, prepare, timed, warmUp, type Duration, type Measurement } from "./measure.ts";
import { asMeasurement, openPeer, PEER_NAMES, type Peer, type PeerSolve } from "./peers.ts";
import { familyOf, peerInstances, scenarioProblem, type Family } from "./scenarios.ts";
import type { Settings, Solver } from "./settings.ts";

/** A quick run takes a quarter. The instances of a swap are all the same. */
const COUNTS: Readonly<Record<Family, { all: number; software: number }>> = {
  nav: { all: 80, software: 16 },
  track: { all: 48, software: 8 },
  swap: { all: 4, software: 1 },
};

/** A shared machine's speed drifts within seconds, so the solvers take turns, each with a part of the instances. */
const TURNS = 8;
/** How often our core goes through its part, so that its turn is about as long as IPOPT's. */
const PASSES = 4;

export interface Entry {
  readonly solver: Solver;
  readonly label: string;
  /** Which of the scenario's instances it was given. */
  readonly positions: readonly number[];
  readonly measurement: Measurement;
  readonly setUp: number;
  /** A peer's measurement on some of the instances, which may repeat. */
  on?(positions: readonly number[]): Measurement;
}

interface Runner {
  takeTurn(positions: readonly number[]): Promise<void>;
  finish(): Promise<Entry>;
}

/** `wanted` positions among `count`, evenly spread. */
function spread(wanted: number, count: number): number[] {
  return Array.from({ length: wanted }, (_, i) => Math.floor(((i + 0.5) * count) / wanted));
}

async function peerRunner(solver: Peer, scenario: string, count: number, tol: number): Promise<Runner> {
  const instances = peerInstances(scenarioProblem(scenario, count));
  const peer = await openPeer({ solver, tol, scenario, instances });
  const solves: PeerSolve[] = [];
  const on = (positions: readonly number[]): Measurement =>
    asMeasurement(
      positions.map((position) => solves[position]),
      peer.bytes,
    );
  return {
    takeTurn: async (positions) => void solves.push(...(await peer.solve(positions))),
    async finish() {
      peer.close();
      const positions = spread(count, count);
      return {
        solver,
        label: PEER_NAMES[solver],
        positions,
        measurement: on(positions),
        setUp: peer.setUp,
        on,
      };
    },
  };
}

function setUpOn(
  backend: Backend,
  scenario: string,
  count: number,
  tol: number,
): Promise<Duration & { value: Problem }> {
  return timed(async () => {
    const problem = scenarioProblem(scenario, count, { options: { tol } });
    await prepare(problem, backend);
    return problem;
  });
}

async function cpuRunner(scenario: string, count: number, tol: number): Promise<Runner> {
  const backend = openCpuBackend();
  const { value: problem, wall: setUp } = await setUpOn(backend, scenario, count, tol);
  await warmUp(problem, backend);
  const turns: Measurement[] = [];
  return {
    async takeTurn(positions) {
      turns.push(
        await measure(pick(problem, Array<readonly number[]>(PASSES).fill(positions).flat()), { backend }),
      );
    },
    async finish() {
      const positions = spread(count, count);
      return { solver: "cpu", label: "webipm, one core", positions, measurement: joined(turns), setUp };
    },
  };
}

/** A GPU needs its whole batch at once, so it runs after the others' turns. */
function gpuRunner(backend: Backend, scenario: string, count: number, settings: Settings): Runner {
  const { name, software } = backend.info;
  const few = Math.min(count, Math.ceil(COUNTS[familyOf(scenario)].software / (settings.quick ? 4 : 1)));
  const positions = spread(settings.gpuCount ?? (software ? few : findExample(scenario)!.instances), count);
  return {
    takeTurn: async () => {},
    async finish() {
      const { value: problem, wall: setUp } = await setUpOn(backend, scenario, count, settings.tol);
      const measurement = await measure(pick(problem, positions), { backend });
      return { solver: "gpu", label: `webipm, ${name}`, positions, measurement, setUp };
    },
  };
}

/** Times the chosen solvers on one scenario. */
export async function race(scenario: string, settings: Settings): Promise<Entry[]> {
  const count = settings.count ?? COUNTS[familyOf(scenario)].all / (settings.quick ? 4 : 1);
  const runners: Runner[] = [];
  for (const solver of settings.solvers) {
    if (solver === "cpu") runners.push(await cpuRunner(scenario, count, settings.tol));
    else if (solver !== "gpu") runners.push(await peerRunner(solver, scenario, count, settings.tol));
    else {
      const backend = await settings.openGpu();
      // A software adapter needs minutes for the others.
      if (!backend.info.software || !settings.quick || scenario === "nav-90")
        runners.push(gpuRunner(backend, scenario, count, settings));
    }
  }
  const part = Math.ceil(count / TURNS);
  for (let first = 0; first < count; first += part)
    for (const runner of runners) await runner.takeTurn(spread(count, count).slice(first, first + part));
  const entries: Entry[] = [];
  for (const runner of runners) entries.push(await runner.finish());
  return entries;
}
