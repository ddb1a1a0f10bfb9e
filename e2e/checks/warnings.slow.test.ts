/** Ordinary models draw no warning: the share of the corpus's solved problems that do, or fail the f64 check. */
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compile, isSolved, openCpuBackend, solveAll } from "../../src/index.ts";

const FOLDER = "../shared/corpus/small";
/** A few of these problems were made to mislead a solver, and do. */
const MOST_WARNED = 0.02;

test("few solved problems draw a warning, and none fails the check in f64", async () => {
  const backend = openCpuBackend();
  const counts = { solved: 0, warned: 0, rechecked: 0 };
  for (const name of readdirSync(FOLDER).filter((file) => file.endsWith(".nl"))) {
    const problem = compile({ model: readFileSync(`${FOLDER}/${name}`), name, options: { max_iter: 300 } });
    const [{ status, message, warnings, rechecked }] = await solveAll(problem, { backend });
    if (!isSolved(status)) continue;
    counts.solved++;
    counts.warned += Number(warnings.length > 0);
    counts.rechecked += Number(rechecked);
    if (warnings.length > 0 || rechecked) console.log(`${name}: ${[message, ...warnings].join(" ")}`);
  }
  backend.close();
  console.log(
    `${counts.solved} solved, ${counts.warned} with a warning, ${counts.rechecked} failed the check in f64`,
  );
  expect(counts.warned / counts.solved).toBeLessThanOrEqual(MOST_WARNED);
  expect(counts.rechecked).toBe(0);
});
