import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { compile, openCpuBackend, solveAll, writeNl } from "../../src/index.ts";
import { solveWithIpopt } from "../tools/casadi.ts";

const TABLE = "start_x,start_y\n5.656854249492381,0\n4,-4\n";
const FILE = ".cache/export.nl";
const TOLERANCE = 1e-8;

test("navigation instances, written as .nl, have our cost under real IPOPT", async () => {
  const problem = compile({ model: readFileSync("public/examples/nav.mod"), table: TABLE });
  const backend = openCpuBackend();
  onTestFinished(() => backend.close());
  mkdirSync(".cache", { recursive: true });
  const results = await solveAll(problem, { backend });
  expect(results.map(({ status }) => status)).toEqual(["optimal", "optimal"]);
  for (const ours of results) {
    writeFileSync(FILE, writeNl(problem.model, problem.instances.at(ours.instance).parameters).nl);
    const [theirs] = solveWithIpopt([{ file: FILE, options: {} }]);
    expect(theirs.status).toBe("Solve_Succeeded");
    expect(Math.abs(ours.objective / theirs.objective - 1)).toBeLessThanOrEqual(TOLERANCE);
  }
});
