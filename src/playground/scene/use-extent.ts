import { useState } from "react";
import { isSolved } from "../../index.ts";
import { spread } from "../drawing/sampling.ts";
import type { Run } from "../solver/run.ts";
import { measureExtent, type Extent } from "./framing.ts";

/** The first results lie evenly over the batch, so this many of them show its reach. */
const SAMPLE = 48;

/** The rows that stand for the batch: its first guesses, until enough is solved. */
export function useTypicalRows({ problem, results, rows, phase }: Run): readonly Float32Array[] {
  const [typical, setTypical] = useState({ problem, rows: problem.layout.guesses, count: 0 });
  const enough = results.length >= Math.max(SAMPLE / 4, 4 * typical.count) || phase === "done";
  if (typical.problem !== problem) {
    setTypical({ problem, rows: problem.layout.guesses, count: 0 });
    return problem.layout.guesses;
  }
  if (enough && results.length > typical.count) {
    const solved = results.filter(({ status, instance }) => isSolved(status) && rows[instance]);
    const chosen = (solved.length > 0 ? solved : results)
      .map(({ instance }) => instance)
      .sort((a, b) => a - b);
    const sample = spread(chosen.length, SAMPLE).flatMap((place) => rows[chosen[place]] ?? []);
    setTypical({ problem, rows: sample.length > 0 ? sample : typical.rows, count: results.length });
  }
  return typical.rows;
}

/** What the camera frames. It keeps still while `isFrozen`. */
export function useExtent({ problem }: Run, rows: readonly Float32Array[], isFrozen: boolean): Extent {
  const { layout } = problem;
  const [kept, setKept] = useState(() => ({ rows, up: layout.view.up, extent: measureExtent(layout, rows) }));
  // A batch that is solved again keeps its frame rather than go back to that of its first guesses.
  const waits = isFrozen || (rows === layout.guesses && !problem.compiledAnew);
  if (kept.up !== layout.view.up || (kept.rows !== rows && !waits)) {
    setKept({ rows, up: layout.view.up, extent: measureExtent(layout, rows) });
  }
  return kept.extent;
}
