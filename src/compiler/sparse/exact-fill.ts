import { EliminationGraph } from "./elimination-graph.ts";
import { findDenseNodes, type Elimination } from "./ordering.ts";
import { ScoreQueue } from "./score-queue.ts";

/** A node's fill is divided by this power of its mass, since the nodes that can follow it add none. */
const MASS_POWER = 0.6;
/** Scores are told apart to this many parts of their root. */
const SCORE_GRAIN = 32;
const SCORES = 8192;
/** The attempt is given up after this many steps of counting. */
const MOST_COUNTING = 3e7;

/**
 * Like `orderByEstimatedFill`, but it counts the fill, which is slower and often saves a third of the work.
 * `depthPenalty` is the fill that one level of the elimination tree is worth. Returns nothing if it takes too long.
 */
export function orderByExactFill(
  adjacency: readonly (readonly number[])[],
  givenMates: Int32Array,
  isTied: (variable: number) => boolean,
  depthPenalty: number,
): Elimination | undefined {
  const size = adjacency.length;
  const isDense = findDenseNodes(adjacency);
  const mates = givenMates.map((mate, node) => (mate < 0 || isDense[node] || isDense[mate] ? -1 : mate));
  // In the graph, a tied pair is one node: its variable.
  const leaders = mates.map((mate, node) => (mate >= 0 && mate < node && isTied(mate) ? mate : node));
  const stepOf = (leader: number): number[] =>
    leaders[mates[leader]] === leader ? [leader, mates[leader]] : [leader];
  const isNode = (node: number): boolean => leaders[node] === node && !isDense[node];
  const graph = new EliminationGraph(
    adjacency.map((_, node) =>
      isNode(node)
        ? stepOf(node).flatMap((own) => adjacency[own].map((other) => leaders[other]).filter(isNode))
        : [],
    ),
    Uint8Array.from(adjacency, (_, node) => stepOf(node).length),
  );

  const steps: number[][] = [];
  const isDone = new Uint8Array(size);
  const depths = new Int32Array(size);
  const queue = new ScoreQueue(size, SCORES);
  const offer = (node: number): void => {
    const waits = mates[node] >= 0 && mates[node] < node && !isDone[mates[node]];
    if (!isNode(node) || waits) return;
    const score = graph.fills[node] / graph.massOf(node) ** MASS_POWER + depthPenalty * depths[node];
    queue.put(node, Math.min(Math.round(SCORE_GRAIN * Math.sqrt(score)), SCORES - 1));
  };
  for (let node = 0; node < size; node++) offer(node);
  for (let leader = queue.take(); leader !== undefined; leader = queue.take()) {
    for (const node of graph.neighbours[leader]) depths[node] = Math.max(depths[node], depths[leader] + 1);
    steps.push(stepOf(leader));
    isDone[leader] = 1;
    for (const node of graph.eliminate(leader)) offer(node);
    if (graph.counting > MOST_COUNTING) return undefined;
  }
  for (let node = 0; node < size; node++)
    if (leaders[node] === node && !isDone[node]) steps.push(stepOf(node));
  return { steps, columns: patternOf(adjacency, steps) };
}

/** The symbolic factorisation: a step's rows are its neighbours and its children's rows, as far as they come later. */
function patternOf(adjacency: readonly (readonly number[])[], steps: Elimination["steps"]): number[][] {
  const position = new Int32Array(adjacency.length);
  steps.forEach((step, place) => step.forEach((node) => (position[node] = place)));
  const sources = steps.map((step) => step.map((node) => adjacency[node]));
  const seenAt = new Int32Array(adjacency.length).fill(-1);
  const columns: number[][] = adjacency.map(() => []);
  steps.forEach((step, place) => {
    const rows: number[] = [];
    let parent = Infinity;
    for (const source of sources[place]) {
      for (const row of source) {
        if (position[row] <= place || seenAt[row] === place) continue;
        seenAt[row] = place;
        rows.push(row);
        parent = Math.min(parent, position[row]);
      }
    }
    sources[parent]?.push(rows);
    step.forEach((node, i) => (columns[node] = [...step.slice(i + 1), ...rows]));
  });
  return columns;
}
