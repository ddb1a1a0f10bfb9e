/** Each lesson's model, written as .nl, must take its branch under real IPOPT too, and end as ours does. */
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { openCpuBackend, writeNl, type Status } from "../../src/index.ts";
import { firings, type Subject } from "../../src/playground/lessons/plane/steps.ts";
import { CASES, lessonProblem, traceCase } from "../../src/testing/lessons.ts";
import { pythonWith } from "../tools/python.ts";

const FOLDER = ".cache/lessons";
const ROW = /^ *(\d+)(r?) *(?:\S+ +){5}(\S+) +\S+ +(\d\.\d\de[+-]\d+)([a-zA-Z]?) *(\d+) ?(.*)$/gm;

interface Row {
  readonly iteration: number;
  readonly restoration: boolean;
  readonly isRegularized: boolean;
  readonly alpha: number;
  readonly step: string;
  readonly trials: number;
  readonly info: string;
}

const SHOWS: Readonly<Record<Subject, (row: Row, previous: Row) => boolean>> = {
  boundary: ({ alpha, trials }) => alpha < 1 && trials === 1,
  "inertia-correction": ({ isRegularized }) => isRegularized,
  backtracking: ({ trials }) => trials > 1,
  "second-order-correction": ({ step }) => /[FH]/.test(step),
  watchdog: ({ step }) => step === "w",
  "tiny-step": ({ step, trials }) => trials === 0 && !/[sSR]/.test(step),
  "soft-restoration": ({ step }) => /[sS]/.test(step),
  restoration: ({ restoration }) => restoration,
  "nested-restoration": ({ step }, previous) => step === "R" && previous.restoration,
  "barrier-switch": ({ info }) => /F(?![+-])/.test(info),
};

const EXITS: Partial<Record<Status, string>> = {
  optimal: "Optimal Solution Found",
  infeasible: "Converged to a point of local infeasibility",
  "tiny-step": "Search Direction is becoming Too Small",
};

function rowsOf(log: string): Row[] {
  return [...log.matchAll(ROW)].map(
    ([, iteration, restoration, regularization, alpha, step, trials, info]) => ({
      iteration: Number(iteration),
      restoration: restoration === "r",
      isRegularized: regularization !== "-",
      alpha: Number(alpha),
      step,
      trials: Number(trials),
      info,
    }),
  );
}

mkdirSync(FOLDER, { recursive: true });
const jobs = CASES.map(({ file, start }, index) => {
  const { model, instances, options } = lessonProblem(file);
  const { nl } = writeNl(model, instances.at(0).parameters);
  const path = `${FOLDER}/${index}.nl`;
  writeFileSync(path, start ? nl.replace(/^x2\n.*\n.*$/m, `x2\n0 ${start[0]}\n1 ${start[1]}`) : nl);
  return { file: path, options };
});
const logs = execFileSync(pythonWith(["casadi"]), ["e2e/tools/log_nl.py"], {
  input: JSON.stringify(jobs),
  encoding: "utf8",
}).split("\f");

const backend = openCpuBackend();
afterAll(() => backend.close());

test.each(CASES)("$name takes its branch under IPOPT, and ends as ours does", async (shown) => {
  const log = logs[CASES.indexOf(shown)];
  const { records, solution } = await traceCase(backend, shown);
  const rows = rowsOf(log);
  expect(firings(records, shown.subject)).not.toEqual([]);
  expect(
    rows.some((row, i) => i > 0 && SHOWS[shown.subject](row, rows[i - 1])),
    log,
  ).toBe(true);
  expect(log).toContain(`EXIT: ${EXITS[solution.status] ?? solution.status}`);
});
