import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { explainLog, formatIterationTable, InputError } from "../index.ts";
import { centreOfCell } from "../playground/drawing/frame.ts";
import { backend } from "../testing/lesson-texts.ts";
import { CASES, traceCase } from "../testing/lessons.ts";

/** What IPOPT printed for small models of ours, through three interfaces. */
const [CASADI, PYOMO, C] = ["casadi-3.14", "pyomo-3.13", "c-3.11"].map((name) =>
  readFileSync(`src/testing/fixtures/logs/${name}.txt`, "utf8"),
);

const endings = (log) => explainLog(log).map(({ status, iterations }) => `${status} ${iterations}`);
const said = ({ findings }) => findings.flatMap(({ text, advice }) => [text, advice ?? []]).join(" ");
const content = (log) => explainLog(log).map((solve) => ({ ...solve, line: 0, excerpt: "" }));

/** A table whose rows differ from a plain one as `changes` say. */
function table(changes, exit) {
  const plain = { objective: 1, primalInfeasibility: 1, dualInfeasibility: 1, mu: 0.1, stepNorm: 1 };
  const step = { regularization: 0, alphaDual: 1, alphaPrimal: 1, step: "f", trials: 1, info: "" };
  const rows = changes.map((change, iteration) => ({ ...plain, ...step, iteration, ...change }));
  return `${formatIterationTable(rows)}\n${exit ? `EXIT: ${exit}` : ""}`;
}
const rowsOf = (count, change) => Array.from({ length: count }, (_, i) => change(i));

describe("reading", () => {
  test("finds each solve between a program's other output", () => {
    expect(endings(CASADI)).toEqual([
      ...["optimal 32", "infeasible 53", "evaluation-error 0", "optimal 7", "diverging 67"],
      ...["step-failed 13", "invalid-model 0", "optimal 47", "optimal 21", "optimal 21"],
    ]);
    expect(endings(PYOMO)).toEqual(["optimal 8", "iteration-limit 50"]);
    expect(endings(C)).toEqual(["optimal 11", "infeasible 28"]);
  });

  test("gives a solve's sizes, its unscaled objective, and every cell of a row", () => {
    expect(explainLog(CASADI)[0]).toMatchObject({
      ...{ line: 9, version: "3.14.19", variables: 2, equalities: 0, inequalities: 1, complete: true },
      ...{ objective: 4.5674809464534942e-2, violation: 0, exit: "Optimal Solution Found." },
    });
    expect(explainLog(C)[1].rows[13]).toEqual({
      ...{ iteration: 13, restoration: true, objective: -8.177393e-4, primalInfeasibility: 1 },
      ...{
        dualInfeasibility: 999,
        mu: 1,
        stepNorm: 0,
        regularization: 0,
        alphaDual: 0,
        alphaPrimal: 4.93e-7,
      },
      ...{ step: "R", trials: 18, info: "", branches: ["backtracking", "restoration"] },
    });
  });

  test.each([
    ["Windows' line ends", (log) => log.replaceAll("\n", "\r\n")],
    ["PowerShell's UTF-16", (log) => Buffer.from(`\ufeff${log}`, "utf16le")],
    ["three digits in exponents", (log) => log.replace(/(\de[+-])(\d\d)\b/g, "$10$2")],
    ["decimal commas", (log) => log.replace(/(?<![\d.])(\d+)\.(\d+)(?![\d.])/g, "$1,$2")],
    ["a logger's prefix", (log) => log.replace(/^/gm, "[mpc-1] 12:00:01.5 INFO: ")],
    ["colours", (log) => log.replace(/^.+$/gm, "\x1b[0;32m$&\x1b[0m")],
    ["a mail's quotes and a chat's blanks", (log) => log.replace(/ +/g, "\u00a0").replace(/^/gm, "> ")],
    ["each row twice", (log) => log.replace(/^ +\d+[ r].*\n/gm, "$&$&")],
    [
      "only the lines that it used",
      (log) => explainLog(log).reduce((all, one) => `${all}${one.excerpt}\n`, ""),
    ],
  ])("is the same with %s", (_, change) => {
    for (const log of [CASADI, PYOMO, C]) expect(content(change(log))).toEqual(content(log));
  });

  test("reads a notebook's saved output", () => {
    expect(endings(JSON.stringify(C.split(/^/m), null, 1))).toEqual(endings(C));
  });

  test.each(["nan", "-nan", "-nan(ind)", "-1.#IND000e+000"])("takes %s for no number", (word) => {
    const [{ rows }] = explainLog(`   3 ${word} inf 1.#Je+000  -1.0 1.00e+00    -  1.00e+00 1.00e+00f  1`);
    expect(rows).toMatchObject([
      { objective: NaN, primalInfeasibility: Infinity, dualInfeasibility: Infinity },
    ]);
  });

  test("any stretch of a log is read or refused, and claims no ending that it lacks", () => {
    const place = fc.nat(CASADI.length);
    const check = (a, b) => {
      const stretch = CASADI.slice(Math.min(a, b), Math.max(a, b));
      try {
        const solves = explainLog(stretch);
        expect(solves.filter(({ exit }) => exit).length).toBeLessThan(stretch.split("EXIT").length);
        expect(solves.map(said).join()).not.toMatch(/undefined|NaN(?! or)/);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    };
    fc.assert(fc.property(place, place, check), { seed: 1, numRuns: 100 });
  });

  test("a solve that was cut short is not joined to the next", () => {
    const cut = C.slice(0, C.indexOf("   5 "));
    expect(endings(cut + C)).toEqual(["unfinished 4", ...endings(C)]);
    expect(endings(table([{}, {}]) + table([{}]))).toEqual(["unfinished 1", "unfinished 0"]);
  });

  test.each(["", "a,b\n1,2\n", "var x; minimize f: x^2;", "EXIT: stage left", "\0\x01\xff"])(
    "refuses %j",
    (text) => expect(() => explainLog(text, "a.txt")).toThrow(/^a\.txt is no log of IPOPT/),
  );
});

test("the printed table shows the branches that the solver took, with the info column and without", async () => {
  const seen = new Set();
  for (const shown of CASES) {
    for (const cell of [-1, 1, 4, 7, 10]) {
      const start = cell < 0 ? shown.start : centreOfCell(shown.frame, { columns: 4, rows: 3 }, cell);
      const { records } = await traceCase(backend, { ...shown, start }, { options: { max_iter: 60 } });
      const read = (rows) => explainLog(formatIterationTable(rows))[0].rows.map(({ branches }) => branches);
      const taken = records.map(({ branches }) => branches);
      expect(read(records), `${shown.name}, cell ${cell}`).toEqual(taken);
      const plain = read(records.map((record) => ({ ...record, info: "" })));
      const visible = (all) => all.map((some) => some.filter((one) => !/barrier|watchdog/.test(one)));
      expect(visible(plain)).toEqual(visible(taken));
      plain.forEach((branches, i) => expect(taken[i]).toEqual(expect.arrayContaining(branches)));
      taken.flat().forEach((branch) => seen.add(branch));
    }
  }
  expect(seen.size).toBe(9);
});

test("restoration that begins again at once is not nested", () => {
  const entry = { restoration: true, step: "R", stepNorm: 0 };
  const [solve] = explainLog(table([{}, entry, { restoration: true }, entry, { ...entry, stepNorm: 2 }]));
  expect(solve.branches).toMatchObject({ restoration: 4, "nested-restoration": 1 });
  expect(said(solve)).toContain("entered twice. Its own line search failed once.");
});

describe("explaining", () => {
  test.each([
    [0, /met its tolerances after 32 iterations, .* at 0\.04567481 .* saved 1 step/],
    [
      1,
      /violation of 1\.59 .* no proof .* 17 rows from iteration 26 on, entered 3 times\. The solve ended there/,
    ],
    [2, /NaN or infinity at the start/],
    [3, /could not be evaluated 4 times/],
    [4, /may be unbounded/],
    [5, /almost feasible.* iterations 1 to 10 every line search needed more than 5 trials, up to 47/],
    [6, /more equalities than free variables/],
    [7, /No Hessian was evaluated.* only 10 rows/],
    [8, /no table of iterations/],
  ])("CasADi's solve %i", (index, words) => expect(said(explainLog(CASADI)[index])).toMatch(words));

  const LIMIT = "Maximum Number of Iterations Exceeded.";
  const INFEASIBLE = "Converged to a point of local infeasibility. Problem may be infeasible.";
  const falling = (i) => ({ primalInfeasibility: 2 ** -i, dualInfeasibility: 2 ** -i });
  test.each([
    [/making progress\. Raise `max_iter`/, rowsOf(30, falling), LIMIT],
    [/no sign of convergence.* may not help/, rowsOf(30, () => ({})), LIMIT],
    [/objective went from -10 to -29/, rowsOf(30, (i) => ({ objective: -i })), LIMIT],
    [/Iteration 1 had an `inf_pr` of only 1e-9/, [{}, { primalInfeasibility: 1e-9 }, {}], INFEASIBLE],
    [/iterations 0 to 5 `alpha_pr` is below 0\.01/, rowsOf(6, () => ({ alphaPrimal: 1e-3 })), LIMIT],
    [/rose from 1 at iteration 0 to 1e12 at iteration 1/, [{}, { dualInfeasibility: 1e12 }], LIMIT],
    [/need not be a strict minimum/, [{}, { regularization: 1e-4 }], "Optimal Solution Found."],
    [/μ rises at iteration 1.*print_info_string/, [{}, { mu: 10 }], LIMIT],
    [/after at least 2 iterations without an EXIT line/, [{}, {}, {}], undefined],
    [/ran out of time/, [{}], "Maximum wallclock time exceeded."],
    [/broke off.*"Invalid option encountered\."/, [], "Invalid option encountered."],
  ])("says %s", (words, rows, exit) => expect(said(explainLog(table(rows, exit))[0])).toMatch(words));

  test("takes no final figures from a table that is abridged", () => {
    const [solve] = explainLog(`${table(rowsOf(30, falling))}...\nEXIT: ${LIMIT}`);
    expect(solve).toMatchObject({ iterations: 29, complete: false, objective: undefined });
    expect(said(solve)).toMatch(/^(?!.*progress).*after at least 29 iterations\./);
  });
});
