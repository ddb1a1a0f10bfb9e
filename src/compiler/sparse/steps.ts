import { CODES } from "../../generated/layout.ts";
import { WORKGROUP_CELLS } from "../../lowering/ir.ts";
import { childrenOf, costOf, scheduleRounds, type Panel } from "./panels.ts";

/** A panel in a step, with the number of lanes that work on it and where its triangle ends in workgroup memory. */
export interface Team {
  readonly panel: Panel;
  readonly lanes: number;
  readonly blockEnd: number;
}

export const triangleSize = (width: number): number => (width * (width + 1)) / 2;

/** What shaders/linear/pivots.wgsl keeps after a triangle. */
const afterTriangle = (width: number): number => 2 * width + 1;

/** The steps of shaders/linear/panels.wgsl. `panels` are in an order in which they can be eliminated. */
export function planSteps(panels: readonly Panel[], size: number, lanes: number): Team[][] {
  if (lanes === 1) {
    // A small matrix is in the cache anyway. In rounds, it is summed in the same order as on many lanes.
    const order = size > CODES.LARGE_SIZE ? inPostorder(panels, size) : scheduleRounds(panels, size).flat();
    return order.map((panel) => [{ panel, lanes, blockEnd: CODES.LONE_BLOCK_END }]);
  }
  return scheduleRounds(panels, size).flatMap((round) =>
    splitRound(round, lanes).map((step) => formTeams(step, lanes)),
  );
}

/** Each panel straight after its children, whose updates are then still in the cache. */
function inPostorder(panels: readonly Panel[], size: number): Panel[] {
  const children = childrenOf(panels, size);
  const descendants = new Int32Array(children.length);
  children.forEach((own, index) => own.forEach((child) => (descendants[index] += descendants[child] + 1)));
  const reversed: Panel[] = [];
  for (const waiting = [panels.length]; waiting.length > 0;) {
    const index = waiting.pop()!;
    if (index < panels.length) reversed.push(panels[index]);
    for (const child of children[index].sort((a, b) => descendants[b] - descendants[a])) waiting.push(child);
  }
  return reversed.reverse();
}

/** Lanes run in lockstep, so like panels go together, as many as there are lanes and workgroup memory for. */
function splitRound(round: readonly Panel[], lanes: number): Panel[][] {
  const steps: Panel[][] = [];
  let room = 0;
  for (const panel of round.toSorted((a, b) => costOf(b) - costOf(a))) {
    const cells = triangleSize(panel.pivots.length) + afterTriangle(panel.pivots.length);
    if (cells > room || steps.at(-1)!.length === lanes) {
      steps.push([]);
      room = WORKGROUP_CELLS;
    }
    steps.at(-1)!.push(panel);
    room -= cells;
  }
  return steps;
}

/** Each further lane goes to the team whose lanes have the most to do. */
function formTeams(panels: readonly Panel[], lanes: number): Team[] {
  const sizes = panels.map(() => 1);
  for (let spare = lanes - panels.length; spare > 0; spare--) {
    const loads = panels.map((panel, i) => costOf(panel) / sizes[i]);
    sizes[loads.indexOf(Math.max(...loads))]++;
  }
  let used = 0;
  return panels.map((panel, i) => {
    const blockEnd = used + triangleSize(panel.pivots.length);
    used = blockEnd + afterTriangle(panel.pivots.length);
    return { panel, lanes: sizes[i], blockEnd };
  });
}
