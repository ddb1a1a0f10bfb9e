import { expect, test } from "vitest";
import { compile, explainLog, formatIterationTable } from "../../../index.ts";
import { printedRecords } from "../../../library/iteration-table.ts";
import { BRANCH_OFF } from "../../../model/options.ts";
import { CASES, traceCase } from "../../../testing/lessons.ts";
import { backend } from "../../../testing/lesson-texts.ts";
import { centreOfCell, contains, pointOf } from "../../drawing/frame.ts";
import { SUBJECT_OFF } from "../lesson.ts";
import { narrate } from "./narrate.ts";
import { firings, inModelUnits, shapeOfStep } from "./steps.ts";

const SENTENCES = {
  "barrier: Obstacle": /fraction-to-the-boundary rule allowed α = 0\.0\d+ of it/,
  "barrier: Polygon": /fraction-to-the-boundary rule allowed α = 0\.57\d of it/,
  "inertia-correction": /2 negative pivots where a minimum has 1, so δ = 100 .* \(5 factorisations\)/,
  backtracking: /worse on both counts \(θ from 0\.466 to 1\.4, .* cut once, to α = 0\.5\./,
  "second-order-correction": /θ from 0\.0037 to 0\.614\), so 2 corrections bent it back to θ = 0\.0308/,
  watchdog: /^After 10 shortened steps in a row .* taken on trust\.$/,
  "tiny-step": /below the 2\.22e−15 of rounding, so it was taken unchecked\.$/,
  "soft-restoration":
    /^Backtracking came down to α = 2\.64e−7, past its limit of 5e−7, .* cuts the error E to \d+/,
  "restoration: Recovers": /α = 2\.2e−7, past its limit of 5e−7, so restoration begins.* now 0\.5\.$/,
  "restoration: Locally infeasible": /α = 2\.83e−7, past .* so restoration begins.* now 0\.0999\.$/,
  "restoration: Nested": /^Restoration itself is stuck\. Backtracking came .* violation of 8\.\d+\.$/,
  "barrier-switch": /objective of −0\.538, is no better .* μ is set \(from \d\.\d+ to 0\.93\)/,
};

const told = (trace, position, subject, sense = "minimize") =>
  narrate(inModelUnits(trace, sense), position, sense, subject);

test.each(CASES)("$name fires on the CPU, within the picture, and says why", async (shown) => {
  const trace = await traceCase(backend, shown);
  const [position] = firings(trace.records, shown.subject);
  expect(told(trace, position, shown.subject)).toMatch(SENTENCES[shown.name]);
  expect(trace.records.filter(({ variables }) => !contains(shown.frame, pointOf(variables)))).toEqual([]);
});

test.each(CASES)("$name fires from nearby starts too, so it does not hang on rounding", async (shown) => {
  const [x, y] = shown.start ?? (await traceCase(backend, shown)).records[0].variables;
  for (const nudge of [-1e-6, 1e-6]) {
    const { records } = await traceCase(backend, { ...shown, start: [x + nudge, y - 2 * nudge] });
    expect(firings(records, shown.subject)).not.toEqual([]);
  }
});

const NUMBER = String.raw`(−?(?:\d[\d,]*(?:\.\d+)?(?:e−?\d+)?|∞)|NaN)`;
const near = (said, value, share = 0.011) =>
  Object.is(said, value) || Math.abs(said - value) <= share * Math.abs(value) + 1e-300;
/** The table gives μ and δ as powers of ten, to one decimal. */
const nearLog = (said, value) => near(said, value, 0.13);

/** What each phrase claims of the printed `row`, the row `before` it, and the `record`'s trials. # is a number. */
const CLAIMS = [
  [
    "start, with an objective of # and a violation of #",
    ({ row }, f, v) => near(f, row.objective) && near(v, row.primalInfeasibility),
  ],
  ["μ (?:fell) from # to #", ({ row, before }, a, b) => b < a && nearLog(a, before.mu) && nearLog(b, row.mu)],
  [
    "μ (?:rose|jumped) from # to #",
    ({ row, before }, a, b) => b > a && nearLog(a, before.mu) && nearLog(b, row.mu),
  ],
  [
    "μ is (?:set \\(|free again: )from # to #",
    ({ row, before }, a, b) => nearLog(a, before.mu) && nearLog(b, row.mu),
  ],
  ["μ is (?:set \\(|free again: )(?:to|unchanged at) #", ({ row }, mu) => nearLog(mu, row.mu)],
  ["at an objective of #", ({ before }, f) => near(f, before.objective)],
  [
    "came down to α = #, past its limit of #",
    ({ row }, a, limit) => a <= limit && (/[sS]/.test(row.step) || near(a, row.alphaPrimal)),
  ],
  ["α = #", ({ row }, alpha) => near(alpha, row.alphaPrimal)],
  [
    "(?:full|full Newton) step (?:was taken|beats)|The full step .* on trust",
    ({ row }) => row.alphaPrimal === 1,
    "keep",
  ],
  ["fraction-to-the-boundary", ({ row }) => row.trials === 1 && /^[fh]$/.test(row.step)],
  ["on trust", ({ row }) => row.step === "w"],
  ["restoration begins", ({ row }) => row.step === "R" && row.stepNorm === 0],
  ["Restoration itself is stuck", ({ row }) => row.step === "R" && row.info.includes("R")],
  ["cut once", ({ row }) => row.trials === 2 && /[fh]/.test(row.step)],
  ["cut twice", ({ row }) => row.trials === 3 && /[fh]/.test(row.step)],
  ["cut # times", ({ row }, cuts) => row.trials === cuts + 1 && /[fh]/.test(row.step)],
  ["δ = #", ({ row }, delta) => nearLog(delta, row.regularization)],
  [
    "violation from # to #",
    ({ row, before }, a, b) => near(a, before.primalInfeasibility) && near(b, row.primalInfeasibility),
  ],
  ["violation(?: unchanged at|, now| of| is) #", ({ row }, v) => near(v, row.primalInfeasibility)],
  ["objective from # to #", ({ row, before }, a, b) => near(a, before.objective) && near(b, row.objective)],
  ["objective unchanged at #", ({ row }, f) => near(f, row.objective)],
  ["The constraints held", ({ before }) => before.primalInfeasibility < 1e-12],
  // What follows has no column. A θ that starts from another number than the table's must be explained.
  [
    "θ from # to #",
    ({ first, before, sentence }, a, b) =>
      near(a, first.reference.theta) &&
      near(b, first.theta) &&
      (near(a, before.primalInfeasibility) || a < 1e-12 || /slack|own problem|saved iterate/.test(sentence)),
  ],
  ["θ (?:unchanged at |to |\\()#", ({ first }, theta) => near(theta, first.theta)],
  ["φ from # to #", ({ first }, a, b) => near(a, first.reference.phi) && near(b, first.phi)],
  ["φ (?:unchanged at |\\()#", ({ first }, phi) => near(phi, first.phi)],
  [
    "# corrections? bent it back to θ = #",
    ({ row, record }, count, theta) =>
      /[FH]/.test(row.step) && count === record.attempts.length - 1 && near(theta, record.point.theta),
  ],
  ["# negative pivots? where a minimum has #", (_, found, wanted) => found !== wanted],
  ["# factorisations?", ({ record }, count) => count === record.factorizations.length],
  [
    "After # shortened steps",
    ({ rows, position }, count) => rows.slice(position - count, position).every(({ trials }) => trials > 1),
  ],
  ["is # of the variables' size, below the #", ({ row }, size, limit) => row.trials === 0 && size <= limit],
  ["error E to #, under the #", ({ row }, error, allowed) => row.step === "s" && error <= allowed],
  ["soft step would be #, above #", ({ row }, error, allowed) => row.step === "R" && !(error < allowed)],
].map(([phrase, holds, keep]) => ({ pattern: new RegExp(phrase.replaceAll("#", NUMBER), "g"), holds, keep }));

/** The phrases of a solve's sentences that its printed table belies, and the numbers that nothing above checks. */
function untruths(trace, subjectsOf) {
  const solve = inModelUnits(trace, "minimize");
  const [{ rows }] = explainLog(formatIterationTable(trace.records));
  return solve.records.flatMap((record, position) =>
    subjectsOf(record).flatMap((subject) => {
      const sentence = narrate(solve, position, "minimize", subject);
      const [row, before, first] = [rows[position], rows[position - 1], record.attempts[0]];
      const facts = { rows, position, row, before, record, first, sentence };
      const wrong = [];
      const rest = CLAIMS.reduce(
        (text, { pattern, holds, keep }) =>
          text.replace(pattern, (phrase, ...groups) => {
            const plain = (word) => word.replaceAll("−", "-").replaceAll(",", "").replace("∞", "Infinity");
            if (!holds(facts, ...groups.slice(0, -2).map(plain).map(Number))) wrong.push(phrase);
            return keep ? phrase : "";
          }),
        sentence,
      );
      if (/\d|undefined|NaN|[^.]$/.test(rest)) wrong.push(`unchecked: ${rest}`);
      return wrong.map((phrase) => `${position}: "${phrase}" in "${sentence}"`);
    }),
  );
}

test.each(CASES)("$name: every number of every sentence is its row's, on and off", async (shown) => {
  for (const options of [{}, SUBJECT_OFF[shown.subject]]) {
    expect(untruths(await traceCase(backend, shown, { options }), () => [shown.subject])).toEqual([]);
  }
});

test.each(CASES)("$name: so it is from other starts, with any branch off", async (shown) => {
  const switches = [
    {},
    ...Object.values(BRANCH_OFF),
    { mu_strategy: "adaptive" },
    { start_with_resto: "yes" },
  ];
  for (const [cell, options] of switches.entries()) {
    const start = centreOfCell(shown.frame, { columns: 4, rows: 3 }, (cell + CASES.indexOf(shown)) % 12);
    const trace = await traceCase(backend, { ...shown, start }, { options: { ...options, max_iter: 40 } });
    expect(untruths(trace, ({ branches }) => [undefined, "boundary", ...branches])).toEqual([]);
    trace.records.forEach(({ variables }, position) =>
      expect(shapeOfStep(trace.records, position).iterate).toEqual([...variables]),
    );
  }
});

test("lesson 9 tells of the jump in μ", async () => {
  const trace = await traceCase(backend, CASES.at(-1)!);
  for (const position of [2, 3]) expect(told(trace, position, "barrier-switch")).toMatch(/^μ jumped from/);
});

test("an objective that is maximised and scaled is told in the model's own numbers", async () => {
  const model = "var x := 2; var y; maximize gain: 36000 - 1000 * sqrt(1 + x^2) - y^2;";
  const { compiled, instances, options } = compile({ model });
  const { records, solution } = await backend.trace(compiled, instances.at(0), options);
  const trace = { records: printedRecords(records), solution };
  expect(solution.objectiveScale).toBeLessThan(0.2);
  // Without bounds φ is the objective. The full step ends at x = -8.
  expect(told(trace, 1, undefined, "maximize")).toContain("φ from 33800 to 27900");
  expect(told(trace, 2, undefined, "maximize")).toContain("objective from 34900 to 35000");
});
