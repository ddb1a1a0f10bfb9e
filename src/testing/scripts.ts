/** Loops that every back end must fly. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compile, solveAll, type Backend } from "../index.ts";

export function caseText(name: string): string {
  return readFileSync(`src/testing/cases/${name}`, "utf8");
}

export function testLoops(open: () => Backend | Promise<Backend>): void {
  test.each([
    ["closed-loop.mod", 0.0112203742, 20],
    ["repeat-loop.mod", 1.01, 3],
    ["second-solve.mod", 16, 2],
  ])("%s is run to its end", async (name, objective, solves) => {
    const backend = await open();
    const [result] = await solveAll(compile({ model: caseText(name) }), { backend });
    expect(result).toMatchObject({
      status: "optimal",
      backend: backend.info.kind,
      solves: { length: solves },
    });
    expect(Math.abs(result.objective - objective)).toBeLessThan(1e-6 * Math.max(1, objective));
  });

  test("instances loop as often as each needs, under options that change", async () => {
    const model = `
      param instance default 0; param floor default 0; var x;
      minimize f: x^2; subject to above: x >= floor;
      repeat { let floor := round(x) + 1; solve; option ipopt_options 'warm_start_init_point=yes mu_init=1e-4'; }
      until above > 2 * instance + 1;`;
    const results = await solveAll(compile({ model, instances: 5 }), { backend: await open(), slots: 2 });
    expect(results.map(({ solves }) => solves!.length)).toEqual([1, 2, 3, 4, 5]);
    for (const { instance, variables, posed } of results) {
      expect(variables[0]).toBeCloseTo(instance + 1, 5);
      expect(posed!.options.mu_init).toBe(instance > 0 ? 1e-4 : undefined);
    }
  });
}
