import { CODES } from "../../generated/layout.ts";
import { childrenOf, scheduleRounds, type Panel } from "./panels.ts";
import { scheduleTeams, type Team } from "./teams.ts";

/** The steps of shaders/linear/panels.wgsl. `panels` are in an order in which they can be eliminated. */
export function planSteps(panels: readonly Panel[], size: number, lanes: number): Team[][] {
  if (lanes > 1) return scheduleTeams(panels, size, lanes);
  // A small matrix is in the cache anyway.
  const order = size > CODES.LARGE_SIZE ? inPostorder(panels, size) : scheduleRounds(panels, size).flat();
  return order.map((panel) => [{ panel, lanes, blockEnd: CODES.LONE_END }]);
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
