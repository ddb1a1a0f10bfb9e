/** Models with dependent equalities, badly scaled and not convex, beside real IPOPT. */
import { afterAll, expect, test } from "vitest";
import { compile, solveAll, writeNl } from "../../src/index.ts";
import { isSolved } from "../../src/model/solution.ts";
import { openCpuBackend } from "../../src/runtime/cpu/backend.ts";
import { Desk } from "../../src/testing/cli.ts";
import { REDUNDANT_KINDS, redundantModel } from "../../src/testing/solver/redundant.ts";
import { solveWithIpopt } from "../tools/casadi.ts";

const SEEDS = Array.from({ length: 8 }, (_, i) => 201 + i);

const desk = new Desk();
const backend = openCpuBackend();
afterAll(() => desk.remove());

test.each(Object.keys(REDUNDANT_KINDS))("%s is solved wherever IPOPT solves it", async (kind) => {
  const cases = SEEDS.map((seed) => {
    const options = { mu_strategy: seed % 2 ? "monotone" : "adaptive", max_iter: 600 };
    const problem = compile({ model: redundantModel(kind, seed), options });
    desk.write(`${kind}${seed}.nl`, writeNl(problem.model, problem.instances.at(0).parameters).nl);
    return { problem, file: desk.path(`${kind}${seed}.nl`), options };
  });
  const theirs = solveWithIpopt(cases.map(({ file, options }) => ({ file, options })));
  const isTheirs = theirs.map(({ status }) => /^Solve_Succeeded|^Solved_To/.test(status));
  const isOurs = [];
  for (const { problem } of cases) {
    const [{ status, rechecked }] = await solveAll(problem, { backend });
    isOurs.push(isSolved(status) && !rechecked);
  }
  const count = (solved) => solved.filter(Boolean).length;
  console.log(`${kind}: ${count(isOurs)} of ${SEEDS.length} solved, and ${count(isTheirs)} by IPOPT`);
  expect(count(isTheirs)).toBeGreaterThan(0);
  expect(SEEDS.filter((_, i) => isTheirs[i] && !isOurs[i])).toEqual([]);
});
