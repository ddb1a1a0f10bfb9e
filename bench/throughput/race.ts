import { availableParallelism } from "node:os";
import { openCpuBackend, type Backend, type Problem } from "../../src/index.ts";
import { findExample } from "../../src/playground/gallery.ts";
import { Pool } from "../../src/runtime/cpu/pool.ts";
import { spawnNodeWorker } from "../../src/runtime/node.ts";
import { withWorkers } from "../../src/runtime/staffed-gpu.ts";
import { COURSES } from "./courses.ts";
import { measure, pick, prepare, warmUp, type Measurement, type Outcome } from "./measure.ts";
import { openPeer, PEERS, type OpenPeer, type Peer, type PeerSolve } from "./peers.ts";
import type { Settings } from "./settings.ts";

/** A shared machine's speed drifts within seconds, so the solvers take turns, each with a part of the instances. */
const TURNS = 8;
/** Our core goes through its part again and again for about this long, so that opening a batch weighs little. */
const TURN_SECONDS = 0.4;

/** What a back end of ours did. */
export interface Entry {
  /** Which of the scenario's instances it was given, and the steps of each. */
  readonly positions: readonly number[];
  readonly outcomes: readonly (readonly Outcome[])[];
  /** Its time on all of them, and on those that both it and a peer solve. */
  readonly seconds: number;
  readonly secondsBeside: ReadonlyMap<Peer, number>;
}

export interface Race {
  readonly scenario: string;
  /** By instance and step. */
  readonly peers: ReadonlyMap<Peer, readonly (readonly PeerSolve[])[]>;
  readonly core?: Entry;
  readonly gpu?: Entry & { readonly name: string };
}

/** The steps of an instance that both solve, ours and then the peer's. */
export function solvedByBoth(ours: readonly Outcome[], theirs: readonly PeerSolve[]): [Outcome, PeerSolve][] {
  return ours.flatMap((own, step) => (own.solved && theirs[step].solved ? [[own, theirs[step]]] : []));
}

/** `wanted` positions among `count`, evenly spread. */
function spread(wanted: number, count: number): number[] {
  return Array.from({ length: wanted }, (_, i) => Math.floor(((i + 0.5) * count) / wanted));
}

function byInstance({ outcomes }: Measurement, count: number): Outcome[][] {
  const instances = Array.from({ length: count }, (): Outcome[] => []);
  for (const outcome of outcomes) instances[outcome.instance].push(outcome);
  return instances;
}

/** One core. It finishes an instance before it begins the next, so any set of them can be timed by itself. */
class Core implements Entry {
  readonly positions: readonly number[];
  readonly outcomes: readonly Outcome[][];
  seconds = 0;
  readonly secondsBeside = new Map<Peer, number>();

  static async open(problem: Problem): Promise<Core> {
    const backend = openCpuBackend();
    if (!problem.model.script) await warmUp(problem, backend);
    return new Core(problem, backend, await measure(problem, { backend }));
  }

  private constructor(
    private readonly problem: Problem,
    private readonly backend: Backend,
    private readonly rehearsal: Measurement,
  ) {
    const { count } = problem.instances;
    this.positions = spread(count, count);
    this.outcomes = byInstance(rehearsal, count);
  }

  /** The peers have had theirs. */
  async takeTurn(part: readonly number[], peers: Race["peers"]): Promise<void> {
    const known = new Map([["", 0]]);
    const secondsOn = async (positions: readonly number[]): Promise<number> => {
      const key = positions.join();
      if (!known.has(key)) known.set(key, await this.time(positions));
      return known.get(key)!;
    };
    for (const [peer, theirs] of peers) {
      const shared = part.filter((at) => solvedByBoth(this.outcomes[at], theirs[at]).length > 0);
      this.secondsBeside.set(peer, (this.secondsBeside.get(peer) ?? 0) + (await secondsOn(shared)));
    }
    this.seconds += await secondsOn(part);
  }

  /** The processor time, over all threads, of one pass through these instances. */
  private async time(positions: readonly number[]): Promise<number> {
    const { problem, backend, rehearsal } = this;
    // A script draws by its instance's number, so it cannot be picked.
    if (problem.model.script)
      return (await measure(problem, { backend, select: (instance) => positions.includes(instance) })).cpu;
    const passes = Math.ceil((TURN_SECONDS * this.positions.length) / (rehearsal.cpu * positions.length));
    const repeated = Array<readonly number[]>(passes).fill(positions).flat();
    const { outcomes, cpu } = await measure(pick(problem, repeated), { backend });
    if (
      outcomes.some(
        ({ instance, iterations }) => iterations !== this.outcomes[repeated[instance]][0].iterations,
      )
    )
      throw new Error("an instance was not solved as it had been before, so the times cannot be compared");
    return cpu / passes;
  }
}

/** A GPU needs its whole batch at once, so it runs after the others' turns, and is timed as a whole on the clock. */
async function runGpu(
  scenario: string,
  problem: Problem,
  peers: Race["peers"],
  settings: Settings,
): Promise<Race["gpu"]> {
  const workers = new Pool(availableParallelism(), spawnNodeWorker);
  const backend = await withWorkers(workers, settings.openGpu);
  const { name, software } = backend.info;
  // A software adapter needs minutes for the others.
  if (software && settings.quick && scenario !== "nav-90") return undefined;
  const { count } = problem.instances;
  const few = Math.min(count, Math.ceil(COURSES[scenario].software! / (settings.quick ? 4 : 1)));
  const positions = spread(settings.gpuCount ?? (software ? few : findExample(scenario)!.instances), count);
  await prepare(problem, backend);
  const measurement = await measure(pick(problem, positions), { backend });
  workers.close();
  const seconds = measurement.wall;
  const secondsBeside = new Map([...peers.keys()].map((peer) => [peer, seconds]));
  return { name, positions, outcomes: byInstance(measurement, positions.length), seconds, secondsBeside };
}

async function openPeers(
  scenario: string,
  problem: Problem,
  { solvers, tol }: Settings,
): Promise<Map<Peer, OpenPeer>> {
  const { hasStages, peerInstances } = COURSES[scenario];
  const chosen = (Object.keys(PEERS) as Peer[]).filter(
    (peer) => solvers.includes(peer) && (hasStages || peer !== "fatrop"),
  );
  const open = new Map<Peer, OpenPeer>();
  if (chosen.length === 0) return open;
  const instances = await peerInstances(problem);
  for (const peer of chosen) open.set(peer, await openPeer(peer, { tol, scenario, instances }));
  return open;
}

/** Times the chosen solvers on one scenario. */
export async function race(scenario: string, settings: Settings): Promise<Race> {
  const course = COURSES[scenario];
  const count = settings.count ?? course.count / (settings.quick ? 4 : 1);
  const problem = course.problem(count, { tol: settings.tol });
  const open = await openPeers(scenario, problem, settings);
  const core = settings.solvers.includes("cpu") ? await Core.open(problem) : undefined;

  const peers = new Map([...open.keys()].map((peer): [Peer, PeerSolve[][]] => [peer, []]));
  const size = Math.ceil(count / TURNS);
  for (let first = 0; first < count; first += size) {
    const part = spread(count, count).slice(first, first + size);
    for (const [peer, process] of open) peers.get(peer)!.push(...(await process.solve(part)));
    await core?.takeTurn(part, peers);
  }
  for (const process of open.values()) process.close();

  const hasGpu = settings.solvers.includes("gpu") && course.software !== undefined;
  return {
    scenario,
    peers,
    core,
    gpu: hasGpu ? await runGpu(scenario, problem, peers, settings) : undefined,
  };
}
