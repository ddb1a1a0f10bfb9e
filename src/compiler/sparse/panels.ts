import { CODES } from "../../generated/layout.ts";
import type { Elimination } from "./ordering.ts";

/** Columns of L that are stored and factored as one dense block. */
export interface Panel {
  readonly pivots: readonly number[];
  /** The later nodes that its columns reach. */
  readonly rows: readonly number[];
}

/** A matrix this small is one panel, so its pivots can come from anywhere. */
export const DENSE_SIZE = 32;

/** A panel's time for one factorisation and a few solves, in multiply-adds. The weights are fitted. */
export function panelCost(width: number, rows: number): number {
  const updates = ((rows * (rows + 1)) / 2) * (width + 6);
  const ownWork = 2 * rows * width * width + width ** 3;
  const solves = 20 * width * (rows + width / 2) + 12 * rows;
  return updates + ownWork + solves + 100;
}

/** Joins a column to its children's panels wherever the zeros that this adds cost less than they save. */
export function formPanels({ steps, columns }: Elimination): Panel[] {
  if (columns.length <= DENSE_SIZE) return columns.length > 0 ? [{ pivots: steps.flat(), rows: [] }] : [];
  const position = new Int32Array(columns.length);
  steps.forEach((step, place) => step.forEach((node) => (position[node] = place)));
  const children: Panel[][] = steps.map(() => []);
  const panels = new Set<Panel>();

  for (const [place, step] of steps.entries()) {
    const rows = columns[step[step.length - 1]];
    let pivots = [...step];
    for (const child of children[place].sort((a, b) => b.rows.length - a.rows.length)) {
      const width = pivots.length + child.pivots.length;
      const apart = panelCost(pivots.length, rows.length) + panelCost(child.pivots.length, child.rows.length);
      if (width > CODES.MAX_WIDTH || panelCost(width, rows.length) > apart) continue;
      pivots = [...child.pivots, ...pivots];
      panels.delete(child);
    }
    const panel = { pivots: pivots.sort((a, b) => position[a] - position[b]), rows };
    panels.add(panel);
    if (rows.length > 0)
      children[rows.reduce((first, row) => Math.min(first, position[row]), Infinity)].push(panel);
  }
  return columns.length > CODES.LARGE_SIZE ? joinSiblings([...panels], columns.length) : [...panels];
}

/** For each panel, and then for the roots, the indices of its children. */
export function childrenOf(panels: readonly Panel[], size: number): number[][] {
  const owners = new Int32Array(size);
  panels.forEach(({ pivots }, index) => pivots.forEach((pivot) => (owners[pivot] = index)));
  const children: number[][] = [...panels.map(() => []), []];
  panels.forEach(({ rows }, index) =>
    children[rows.reduce((parent, row) => Math.min(parent, owners[row]), panels.length)].push(index),
  );
  return children;
}

/** A panel is compared with this many of its siblings, so that a wide tree does not take quadratic time. */
const SIBLINGS_TRIED = 16;

export const costOf = ({ pivots, rows }: Panel): number => panelCost(pivots.length, rows.length);

/**
 * Joins children of one panel that reach much the same rows, which are then updated once. It goes down from the
 * roots, since the children of joined panels become siblings in turn. The later of the two keeps its place.
 */
function joinSiblings(given: readonly Panel[], size: number): Panel[] {
  const panels: (Panel | undefined)[] = [...given];
  const children = childrenOf(given, size);
  for (let parent = given.length - 1; parent >= 0; parent--) {
    const kept: number[] = [];
    for (const child of children[parent].sort((a, b) => b - a)) {
      const own = panels[child]!;
      let best: { index: number; panel: Panel; saving: number } | undefined;
      for (const index of kept.slice(-SIBLINGS_TRIED)) {
        const other = panels[index]!;
        if (own.pivots.length + other.pivots.length > CODES.MAX_WIDTH) continue;
        const panel = {
          pivots: [...own.pivots, ...other.pivots],
          rows: [...new Set([...own.rows, ...other.rows])],
        };
        const saving = costOf(own) + costOf(other) - costOf(panel);
        if (saving > (best?.saving ?? 0)) best = { index, panel, saving };
      }
      if (!best) {
        kept.push(child);
        continue;
      }
      [panels[best.index], panels[child]] = [best.panel, undefined];
      children[best.index] = children[best.index].concat(children[child].splice(0));
    }
  }
  return panels.filter((panel) => panel !== undefined);
}

/**
 * Puts each panel in the first round that comes after all updates to its pivots, and in which no other
 * panel updates any of its rows. Sums are then free of races.
 */
export function scheduleRounds(panels: readonly Panel[], size: number): Panel[][] {
  const rounds: Panel[][] = [];
  const readyAt = new Int32Array(size);
  const firstFree = new Int32Array(size);
  const taken = Array.from({ length: size }, () => new Set<number>());
  for (const panel of panels) {
    let round = Math.max(...panel.pivots.map((pivot) => readyAt[pivot]));
    for (const row of panel.rows) round = Math.max(round, firstFree[row]);
    while (panel.rows.some((row) => taken[row].has(round))) round++;
    (rounds[round] ??= []).push(panel);
    for (const row of panel.rows) {
      taken[row].add(round);
      readyAt[row] = Math.max(readyAt[row], round + 1);
      while (taken[row].delete(firstFree[row])) firstFree[row]++;
    }
  }
  return rounds;
}
