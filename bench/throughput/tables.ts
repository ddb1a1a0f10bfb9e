import { SCENARIOS } from "../../src/playground/benchmark/scenarios.ts";
import { figure, printNote, printTable, type Cell } from "./markdown.ts";
import { sum, type Outcome } from "./measure.ts";
import { PEERS, type Peer, type PeerSolve } from "./peers.ts";
import { race, solvedByBoth, type Entry, type Race } from "./race.ts";
import type { Settings } from "./settings.ts";

/** Relative, or absolute for a cost below 1. */
const SAME_COST = 1e-6;

const SUMMARY = ["Solved", "Mean cost", "Mean iterations", "Solves/s"];

function whole(count: number): string {
  return count.toLocaleString("en-US");
}

/** The means and the rate count only what was solved. */
function summary(outcomes: readonly Outcome[], seconds: number): Cell[] {
  const solved = outcomes.filter((outcome) => outcome.solved);
  const mean = (key: "objective" | "iterations"): number =>
    sum(solved.map((outcome) => outcome[key])) / solved.length;
  return [
    `${whole(solved.length)} of ${whole(outcomes.length)}`,
    solved.length > 0 ? mean("objective").toFixed(2) : "–",
    mean("iterations"),
    solved.length / seconds,
  ];
}

function pairsOf(
  { positions, outcomes }: Entry,
  theirs: readonly (readonly PeerSolve[])[],
): [Outcome, PeerSolve][] {
  return positions.flatMap((position, i) => solvedByBoth(outcomes[i], theirs[position]));
}

function ratio({ peers }: Race, entry: Entry, peer: Peer): string {
  const pairs = peers.has(peer) ? pairsOf(entry, peers.get(peer)!) : [];
  if (pairs.length === 0) return "–";
  const theirs = sum(pairs.map(([, { cpu }]) => cpu));
  return `${figure(theirs / entry.secondsBeside.get(peer)!)}× on ${whole(pairs.length)}`;
}

function ownRow(result: Race, entry: Entry, peers: readonly Peer[]): Cell[] {
  const ratios = peers.map((peer) => ratio(result, entry, peer));
  return [result.scenario, ...summary(entry.outcomes.flat(), entry.seconds), ...ratios];
}

function ownHeading(peers: readonly Peer[]): string[] {
  return ["Scenario", ...SUMMARY, ...peers.map((peer) => `Over ${PEERS[peer].label}`)];
}

function printCore(races: readonly Race[], peers: readonly Peer[], tol: number): void {
  const rows = races.flatMap((result) => (result.core ? [ownRow(result, result.core, peers)] : []));
  if (rows.length === 0) return;
  printTable("One core of webipm", ownHeading(peers), rows);
  printNote(`Tolerance ${tol}. A ratio is of processor times on the instances that both solve, and their number
    follows it. Ours is all the process's, with making each instance and checking its result in f64; a peer's is that
    of the solver's call alone. The peers run compiled model code, unless marked as interpreted.`);
}

/** Beside our core, on what both solve. */
function agreement(core: Entry, theirs: readonly (readonly PeerSolve[])[]): string {
  const pairs = pairsOf(core, theirs);
  const same = pairs.filter(
    ([own, { objective }]) =>
      Math.abs(own.objective - objective) <= SAME_COST * Math.max(1, Math.abs(objective)),
  );
  return `${whole(same.length)} of ${whole(pairs.length)}`;
}

function printPeers(races: readonly Race[]): void {
  const rows = races.flatMap(({ scenario, peers, core }) =>
    [...peers].map(([peer, theirs], i) => {
      const solves = theirs.flat();
      const seconds = sum(solves.map(({ solved, cpu }) => (solved ? cpu : 0)));
      const same = core ? agreement(core, theirs) : "–";
      return [i === 0 ? scenario : "", PEERS[peer].label, ...summary(solves, seconds), same];
    }),
  );
  if (rows.length === 0) return;
  printTable("The peers", ["Scenario", "Peer", ...SUMMARY, "At our cost"], rows);
  printNote(`A peer's means and rate are over the instances that it solves: its failures cost it no time. The last
    column counts, of those that both solve, the costs within ${SAME_COST.toExponential()} of ours, relatively.`);
}

function printGpu(races: readonly Race[], peers: readonly Peer[]): void {
  const rows = races.flatMap((result) => {
    if (!result.gpu) return [];
    const { ipopt, jaxipm } = SCENARIOS.find(({ name }) => name === result.scenario)!.paper;
    return [[...ownRow(result, result.gpu, peers), jaxipm.rate, `${figure(jaxipm.rate / ipopt.rate)}×`]];
  });
  if (rows.length === 0) return;
  const { name } = races.find(({ gpu }) => gpu)!.gpu!;
  printTable(`webipm on ${name}`, [...ownHeading(peers), "The paper's solves/s", "Over its IPOPT"], rows);
  printNote(`The batch is timed as a whole, on the clock, and IPOPT on the same instances by its processor time. The
    paper's figures are jaxipm's on an L40S, from its own machine and instances.`);
}

/** webipm beside IPOPT and Fatrop. */
export async function printRaces(settings: Settings): Promise<void> {
  const races: Race[] = [];
  for (const scenario of settings.scenarios) {
    console.error(`Racing on ${scenario}.`);
    races.push(await race(scenario, settings));
  }
  const peers = (Object.keys(PEERS) as Peer[]).filter((peer) => settings.solvers.includes(peer));
  printCore(races, peers, settings.tol);
  printPeers(races);
  // A batch cannot leave out the time of the many instances that Fatrop fails on.
  printGpu(
    races,
    peers.filter((peer) => peer === "ipopt"),
  );
}
