import { checkLimit, checkFactorSize } from "../limits.ts";
import { ScoreQueue } from "./score-queue.ts";

/** An order of elimination, and the pattern of L that it gives. */
export interface Elimination {
  /** Nodes that must share a panel: one alone, or an equality with its variable. */
  readonly steps: readonly (readonly number[])[];
  /** For each node, the later nodes in its column of L. */
  readonly columns: readonly (readonly number[])[];
}

/** Nodes that touch very many others come last anyway, and keeping their lists would be quadratic. */
export function findDenseNodes(adjacency: readonly (readonly number[])[]): boolean[] {
  return adjacency.map(({ length }) => length > 16 + 10 * Math.sqrt(adjacency.length));
}

/**
 * Approximate minimum fill: a node's score is its degree, less what the latest clique around it has already
 * filled in. It runs on the explicit elimination graph, which gives the symbolic factorisation on the way.
 * Among equals it takes the node that has waited longest, so that independent pivots come together and
 * the elimination tree stays shallow. `adjacency` is symmetric, sorted and has no diagonal.
 * No equality comes before its mate (−1 for none), and where `isTied` says so the two go together.
 */
export function orderByEstimatedFill(
  adjacency: readonly (readonly number[])[],
  givenMates: Int32Array,
  isTied: (variable: number) => boolean,
): Elimination {
  const size = adjacency.length;
  const isDense = findDenseNodes(adjacency);
  const sparseMates = givenMates.map((mate, node) =>
    mate < 0 || isDense[node] || isDense[mate] ? -1 : mate,
  );
  const mates = sparseMates.map((mate, node) => (mate >= 0 && isTied(Math.min(node, mate)) ? mate : -1));
  const leaderOf = (node: number): number => (mates[node] >= 0 ? Math.min(node, mates[node]) : node);
  const stepOf = (leader: number): number[] => (mates[leader] >= 0 ? [leader, mates[leader]] : [leader]);

  // Until it is eliminated, a pair is its leader, whose list holds the neighbours of both.
  const columns = adjacency.map((others, node) =>
    mates[node] > node ? unionWithout(others, adjacency[mates[node]], stepOf(node)) : others,
  );
  const steps: number[][] = [];
  const isDone = new Uint8Array(size);
  let left = size;
  const spent = { fill: 0, work: 0 };
  // Each edge that is left stands in at most two lists and will be an entry of L, so too much fill shows early.
  let waitingEnds = columns.reduce(
    (total, { length }, node) => total + (isDense[node] || leaderOf(node) !== node ? 0 : length),
    0,
  );
  const eliminate = (step: number[], rows: readonly number[]): void => {
    steps.push(step);
    step.forEach((node, position) => {
      columns[node] = [...step.slice(position + 1), ...rows];
      checkLimit("fill", (spent.fill += columns[node].length));
      checkLimit("factorWork", (spent.work += columns[node].length ** 2 / 2));
      isDone[node] = 1;
      left--;
    });
  };

  const queue = new ScoreQueue(size);
  const offer = (node: number, clique: number = 0): void => {
    const mate = sparseMates[node];
    const waits = mate >= 0 && mate < node && !isDone[mate];
    if (isDense[node] || waits) return;
    const joined = Math.max(0, clique - stepOf(node).length);
    const newEdges = Math.max(0, columns[node].length ** 2 - joined ** 2);
    queue.put(node, Math.round(Math.sqrt(newEdges / stepOf(node).length)));
  };
  for (let node = 0; node < size; node++) offer(node);
  for (let leader = queue.take(); leader !== undefined; leader = queue.take()) {
    const [step, rows] = [stepOf(leader), columns[leader]];
    if (rows.length === left - step.length) break;
    eliminate(step, rows);
    waitingEnds -= rows.length;
    for (const neighbour of new Set(rows.map(leaderOf))) {
      if (isDense[neighbour]) continue;
      const joined = unionWithout(columns[neighbour], rows, [...step, ...stepOf(neighbour)]);
      waitingEnds += joined.length - columns[neighbour].length;
      columns[neighbour] = joined;
      offer(neighbour, rows.length);
    }
    checkFactorSize(waitingEnds / 2, left, spent);
  }

  // What is left is treated as one dense block.
  const rest = [...columns.keys()].filter((node) => !isDone[node] && leaderOf(node) === node).map(stepOf);
  rest.forEach((step, position) => eliminate(step, rest.slice(position + 1).flat()));
  return { steps, columns };
}

/** Most of the time goes here, so the union grows in one array for all calls, and is copied out. */
const union: number[] = [];

/** `without` holds at most two steps. */
function unionWithout(a: readonly number[], b: readonly number[], without: readonly number[]): number[] {
  const [first, second = first, third = first, fourth = first] = without;
  let length = 0;
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    const next = j === b.length || (i < a.length && a[i] <= b[j]) ? a[i++] : b[j];
    if (j < b.length && b[j] === next) j++;
    if (next !== first && next !== second && next !== third && next !== fourth) union[length++] = next;
  }
  return union.slice(0, length);
}
