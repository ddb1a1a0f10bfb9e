// Shares the panels out among a slot's lanes, for shaders/linear/teams/.
import { CODES } from "../../generated/layout.ts";
import { costOf, scheduleRounds, type Panel } from "./panels.ts";

/** A panel in a step, with the number of lanes that work on it and where its triangle ends in workgroup memory. */
export interface Team {
  readonly panel: Panel;
  readonly lanes: number;
  readonly blockEnd: number;
}

export const triangleSize = (width: number): number => (width * (width + 1)) / 2;

/** What shaders/linear/pivots.wgsl keeps after a triangle. */
export const afterTriangle = (width: number): number => 2 * width + 1;

const blockSize = ({ pivots }: Panel): number => triangleSize(pivots.length) + afterTriangle(pivots.length);

// Times are instructions on the critical path of one factorisation and two solves, as `npm run bench:counters` counts.
const PIVOT_TIME = 430;
const STEP_TIME = 800;

/** The loops whose rounds a team shares out: its rows' sweeps, its tiles, and the pivots and rows of the solves. */
const LOOPS: readonly ((width: number, rows: number) => [tasks: number, timeEach: number])[] = [
  (width, rows) => [rows + (rows % 2) + width, 10 * width * width + 45 * width + 40],
  (width, rows) => [triangleSize(Math.ceil(rows / 2)), 76 * width + 60],
  (width, rows) => [width, 2 * (47 * width + 27 * rows + 60)],
  (width, rows) => [rows, 2 * (22 * width + 30)],
];

/** Without the triangle's pivots, which more lanes hardly speed up. */
function teamTime({ pivots, rows }: Panel, lanes: number): number {
  let total = 0;
  for (const loop of LOOPS) {
    const [tasks, timeEach] = loop(pivots.length, rows.length);
    total += Math.ceil(tasks / lanes) * timeEach;
  }
  return total;
}

/** Lanes run in lockstep, so a round of a loop takes as long as the widest panel that is still in it. */
function stepTime(teams: readonly Team[]): number {
  const byWidth = teams.toSorted((a, b) => b.panel.pivots.length - a.panel.pivots.length);
  let total = STEP_TIME + PIVOT_TIME * byWidth[0].panel.pivots.length;
  for (const loop of LOOPS) {
    let done = 0;
    for (const { panel, lanes } of byWidth) {
      const [tasks, timeEach] = loop(panel.pivots.length, panel.rows.length);
      const rounds = Math.max(done, Math.ceil(tasks / lanes));
      total += (rounds - done) * timeEach;
      done = rounds;
    }
  }
  return total;
}

export function timeOf(steps: readonly (readonly Team[])[]): number {
  return steps.reduce((total, teams) => total + stepTime(teams), 0);
}

/** Each further lane goes to the slowest team. */
function formTeams(panels: readonly Panel[], lanes: number): Team[] {
  const sizes = panels.map(() => 1);
  const times = panels.map((panel) => teamTime(panel, 1));
  for (let spare = lanes - panels.length; spare > 0; spare--) {
    const slowest = times.indexOf(Math.max(...times));
    times[slowest] = teamTime(panels[slowest], ++sizes[slowest]);
  }
  let used = 0;
  return panels.map((panel, i) => {
    const blockEnd = used + triangleSize(panel.pivots.length);
    used += blockSize(panel);
    return { panel, lanes: sizes[i], blockEnd };
  });
}

/** Lanes run in lockstep, so like panels go together, as many as there are lanes and workgroup memory for. */
function splitRound(round: readonly Panel[], lanes: number): Panel[][] {
  const steps: Panel[][] = [];
  let room = 0;
  for (const panel of round.toSorted((a, b) => costOf(b) - costOf(a))) {
    if (blockSize(panel) > room || steps.at(-1)!.length === lanes) {
      steps.push([]);
      room = CODES.TEAM_CELLS;
    }
    steps.at(-1)!.push(panel);
    room -= blockSize(panel);
  }
  return steps;
}

/** `panels` are in an order in which they can be eliminated. */
export function scheduleTeams(panels: readonly Panel[], size: number, lanes: number): Team[][] {
  return scheduleRounds(panels, size).flatMap((round) =>
    splitRound(round, lanes).map((step) => formTeams(step, lanes)),
  );
}
