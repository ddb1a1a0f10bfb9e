/** Each lesson's model, written as .nl, must give the same printed table under real IPOPT, with its branch on and off. */
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import {
  explainLog,
  formatIterationRow,
  formatIterationTable,
  openCpuBackend,
  writeNl,
  type TableRow,
} from "../../src/index.ts";
import { SUBJECT_OFF } from "../../src/playground/lessons/lesson.ts";
import { CASES, lessonProblem, traceCase } from "../../src/testing/lessons.ts";
import { pythonWith } from "../tools/python.ts";

const FOLDER = ".cache/lessons";
/** IPOPT has no option to switch these off. */
const OURS_ALONE = ["inertia-correction", "restoration", "nested-restoration"];
/** Without the barrier, gaps of 1e-9 let rounding decide. These agree for so many rows, and then in their ending. */
const PARTING: Readonly<Record<string, number>> = { "barrier: Polygon, off": 4, "barrier: Obstacle, off": 5 };

const RUNS = CASES.flatMap((shown) => [
  { shown, name: shown.name, options: {} },
  ...(OURS_ALONE.includes(shown.subject)
    ? []
    : [{ shown, name: `${shown.name}, off`, options: SUBJECT_OFF[shown.subject] }]),
]);

mkdirSync(FOLDER, { recursive: true });
const jobs = RUNS.map(({ shown: { file, start }, options }, index) => {
  const problem = lessonProblem(file, { options });
  const { nl } = writeNl(problem.model, problem.instances.at(0).parameters);
  const path = `${FOLDER}/${index}.nl`;
  writeFileSync(path, start ? nl.replace(/^x2\n.*\n.*$/m, `x2\n0 ${start[0]}\n1 ${start[1]}`) : nl);
  return { file: path, options: problem.options };
});
const logged = explainLog(
  execFileSync(pythonWith(["casadi"]), ["e2e/tools/log_nl.py"], { input: JSON.stringify(jobs) }),
);

const backend = openCpuBackend();
afterAll(() => backend.close());

/** Cells may differ in their last printed digit, or by the rounding of an objective of this size. */
function differences(ours: TableRow, theirs: TableRow): string[] {
  const noise = 1e-9 + 1e-14 * Math.abs(theirs.objective);
  return (Object.keys(theirs) as (keyof TableRow)[]).filter((column) => {
    const [a, b] = [ours[column], theirs[column]];
    if (typeof a !== "number" || typeof b !== "number") return `${a}` !== `${b}`;
    const slack = /Infeasibility|stepNorm|objective/.test(column) ? noise : 0;
    return Math.abs(a - b) > (column === "objective" ? 1e-6 : 0.011) * Math.abs(b) + slack;
  });
}

test.each(RUNS)("$name prints IPOPT's table, and ends as IPOPT does", async (run) => {
  const theirs = logged[RUNS.indexOf(run)];
  const { records, solution } = await traceCase(backend, run.shown, { options: run.options });
  const [{ rows }] = explainLog(formatIterationTable(records));
  const wrong = theirs.rows.slice(0, PARTING[run.name]).flatMap((row, i) => {
    const columns = rows[i] ? differences(rows[i], row) : ["all"];
    return columns.length > 0
      ? `${columns} in ${rows[i] && formatIterationRow(rows[i])} for ${formatIterationRow(row)}`
      : [];
  });
  expect(wrong).toEqual([]);
  expect(solution.status).toBe(theirs.status);
  if (run.name in PARTING) expect(solution.objective).toBeCloseTo(theirs.objective!, 6);
  // IPOPT leaves out the iterate at which restoration converges to an infeasible point.
  else expect(rows.length - theirs.rows.length).toBeOneOf(theirs.status === "infeasible" ? [0, 1] : [0]);
});
