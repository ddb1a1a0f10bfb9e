import { expect, test } from "vitest";
import { BRANCH_OFF } from "../../../model/options.ts";
import { CASES, traceCase } from "../../../testing/lessons.ts";
import { backend } from "../../../testing/lesson-texts.ts";
import { centreOfCell, contains, pointOf } from "../../drawing/frame.ts";
import { narrate } from "./narrate.ts";
import { firings, shapeOfStep } from "./steps.ts";

const SENTENCES = {
  "barrier: Obstacle": /fraction-to-the-boundary rule allowed α = 0\.0\d+ of it/,
  "barrier: Polygon": /fraction-to-the-boundary rule allowed α = 0\.57\d of it/,
  "inertia-correction": /2 negative pivots where a minimum has 1, so δ = 100 .* \(5 factorisations\)/,
  backtracking: /worse on both counts \(violation θ from 0\.466 to 1\.4, .* cut once, to α = 0\.5\./,
  "second-order-correction": /θ from 0\.0037 to 0\.614\), so 2 corrections bent it back to θ = 0\.0308/,
  watchdog: /^After 10 shortened steps in a row .* taken on trust\.$/,
  "tiny-step": /below the 2\.22e−15 of rounding, so it was taken unchecked\.$/,
  "soft-restoration":
    /^Backtracking reached α = \d.*e−7, below its limit of 5e−7, .* cuts the error E to \d+/,
  "restoration: Recovers": /below its limit of 5e−7, so restoration begins.* now 0\.5\.$/,
  "restoration: Locally infeasible": /so restoration begins.* now 0\.0999\.$/,
  "restoration: Nested": /^Restoration itself is stuck\. Backtracking reached .* violation of 8\.\d+\.$/,
  "barrier-switch": /objective, −0\.538, missed the −1\.35 .* μ is held at 0\.93 /,
};

test.each(CASES)("$name fires on the CPU, within the picture, and says why", async (shown) => {
  const { records } = await traceCase(backend, shown);
  const [position] = firings(records, shown.subject);
  expect(narrate(records, position, shown.subject)).toMatch(SENTENCES[shown.name]);
  expect(records.filter(({ variables }) => !contains(shown.frame, pointOf(variables)))).toEqual([]);
});

test.each(CASES)("$name fires from nearby starts too, so it does not hang on rounding", async (shown) => {
  const [x, y] = shown.start ?? (await traceCase(backend, shown)).records[0].variables;
  for (const nudge of [-1e-6, 1e-6]) {
    const { records } = await traceCase(backend, { ...shown, start: [x + nudge, y - 2 * nudge] });
    expect(firings(records, shown.subject)).not.toEqual([]);
  }
});

test("every iteration from any start, with any branch off, has a sentence and a shape", async () => {
  const switches = [
    {},
    ...Object.values(BRANCH_OFF),
    { mu_strategy: "adaptive" },
    { start_with_resto: "yes" },
  ];
  for (const [index, shown] of CASES.entries()) {
    for (const [cell, options] of switches.entries()) {
      const start = centreOfCell(shown.frame, { columns: 4, rows: 3 }, (cell + index) % 12);
      const { records } = await traceCase(
        backend,
        { ...shown, start },
        { options: { ...options, max_iter: 40 } },
      );
      records.forEach((record, position) => {
        for (const subject of [undefined, ...record.branches]) {
          expect(narrate(records, position, subject)).toMatch(
            /^(?!.*(undefined|NaN|−1 times| 0 times)).*\.$/,
          );
        }
        expect(shapeOfStep(records, position).iterate).toEqual([...record.variables]);
      });
    }
  }
});
