import { describe, expect, test } from "vitest";
import { seeded, SPARSITIES } from "../../testing/solver/random-programs.ts";
import { EliminationGraph } from "./elimination-graph.ts";
import { orderByExactFill } from "./exact-fill.ts";
import { orderByEstimatedFill } from "./ordering.ts";
import { formPanels } from "./panels.ts";
import { planSteps } from "./steps.ts";

const range = (count) => [...Array(count).keys()];
const ascending = (nodes) => [...nodes].sort((a, b) => a - b);

function randomGraph(sparsity, size, draw) {
  const adjacency = range(size).map(() => []);
  for (const i of range(size)) {
    for (const j of range(i).filter((j) => SPARSITIES[sparsity](i, j, size, draw))) {
      adjacency[i].push(j);
      adjacency[j].push(i);
    }
  }
  return adjacency.map(ascending);
}

/** Takes the node out of a graph of sets, and returns the clique that it leaves. */
function eliminate(sets, node) {
  const clique = [...sets[node]];
  for (const other of clique) {
    sets[other].delete(node);
    for (const third of clique) if (third !== other) sets[other].add(third);
  }
  return clique;
}

test("the graph's counts of fill stay those that counting anew would give", () => {
  const draw = seeded(3);
  const adjacency = randomGraph("scattered", 60, draw);
  const weights = Uint8Array.from(adjacency, () => draw(1, 3));
  const graph = new EliminationGraph(adjacency, weights);
  const sets = adjacency.map((others) => new Set(others));
  const fillOf = (node) =>
    [...sets[node]]
      .flatMap((a) =>
        [...sets[node]].filter((b) => a < b && !sets[a].has(b)).map((b) => weights[a] * weights[b]),
      )
      .reduce((total, fill) => total + fill, 0);
  for (const left = range(60); left.length > 0;) {
    expect(left.map((node) => graph.fills[node])).toEqual(left.map(fillOf));
    const [node] = left.splice(draw(0, left.length), 1);
    graph.eliminate(node);
    eliminate(sets, node);
  }
});

describe.each([
  ["estimated fill", orderByEstimatedFill],
  ["exact fill", (...given) => orderByExactFill(...given, 0)],
  ["exact fill and depth", (...given) => orderByExactFill(...given, 0.2)],
])("an order by %s", (_, order) => {
  describe.each(["scattered", "banded", "arrow", "blocks", "grid"])("of a large %s matrix", (sparsity) => {
    const size = 300;
    const adjacency = randomGraph(sparsity, size, seeded(sparsity.length));
    // Every tenth node is an equality, whose mate is a neighbour before it.
    const mates = new Int32Array(size).fill(-1);
    for (let row = 9; row < size; row += 10) {
      const mate = adjacency[row].findLast((other) => other > 0 && other < row && mates[other] < 0);
      if (mate) [mates[row], mates[mate]] = [mate, row];
    }
    const isTied = (variable) => variable % 3 === 0;
    const elimination = order(adjacency, mates, isTied);
    const nodes = elimination.steps.flat();

    test("puts each equality after its variable, and beside a tied one", () => {
      expect(ascending(nodes)).toEqual(range(size));
      for (const variable of range(size).filter((node) => mates[node] > node)) {
        const distance = nodes.indexOf(mates[variable]) - nodes.indexOf(variable);
        expect(isTied(variable) ? distance === 1 : distance > 0).toBe(true);
      }
    });

    test.each([1, 4, 32])("gives %i lanes panels that hold all fill, and share no row in a step", (lanes) => {
      const sets = adjacency.map((others) => new Set(others));
      const steps = planSteps(formPanels(elimination), size, lanes);
      expect(ascending(steps.flat().flatMap(({ panel }) => panel.pivots))).toEqual(range(size));
      for (const teams of steps) {
        const touched = teams.flatMap(({ panel }) => [...panel.pivots, ...panel.rows]);
        expect(new Set(touched).size).toBe(touched.length);
        expect(teams.reduce((total, team) => total + team.lanes, 0)).toBe(lanes);
        for (const { pivots, rows } of teams.map(({ panel }) => panel)) {
          // A panel's zeros are stored and spread like any other entry.
          for (const row of rows) sets[pivots.at(-1)].add(row);
          const reached = pivots.flatMap((pivot) => eliminate(sets, pivot));
          expect(reached.filter((node) => !pivots.includes(node) && !rows.includes(node))).toEqual([]);
        }
      }
    });
  });
});
