import { describe, expect, test } from "vitest";
import { compile } from "../../library/compile.ts";
import { BRANCHES } from "../../model/solution.ts";
import { branchingProblem, example, withOnly } from "../../testing/solver/jobs.ts";
import { expectNear } from "../../testing/solver/near.ts";
import { randomQuadraticProgram, seeded, SPARSITIES } from "../../testing/solver/random-programs.ts";
import { simulate } from "../../testing/solver/simulator.ts";
import { FASTEST, PLAIN } from "../dialect.ts";
import { readShaders, shaderFiles } from "../shaders.ts";
import { pricer } from "./prices.ts";
import { Workgroup } from "./workgroup.ts";

function run(body: string, slots = 1, features = PLAIN) {
  const source = `
    @slot var<storage, read_write> cells: array<real>;
    @queue var<storage, read_write> common: array<real>;
    var<workgroup> near: array<real>;
    @phase fn kernel() { ${body} }`;
  const { unit } = readShaders(new Map([["kernel.wgsl", source]]));
  const [slot, queue, table, constant] = [1, 2, 3, 4].map(() => new ArrayBuffer(64 * slots));
  const group = new Workgroup(unit.routines, {
    lanes: 4,
    features,
    header: { slots, slotCells: 8, cells: 0, common: 0 },
    memory: { slot, queue, table, constant },
    describe: (space) => space,
  });
  group.dispatch(unit.kernels[0]);
  return { races: [...group.races], cells: [...new Float64Array(slot)], counts: group.counts.get("kernel") };
}

describe("the checker", () => {
  test.each([
    ["a read after a write", "if (lane == 0u) { cells[0] = 1.0; } | cells[lane + 1u] = cells[0];"],
    ["a write after a read", "cells[lane + 1u] = cells[0]; | if (lane == 3u) { cells[0] = 1.0; }"],
    [
      "a write by the first of the readers",
      "cells[lane + 1u] = cells[0]; | if (lane == 0u) { cells[0] = 1.0; }",
    ],
    ["two writes", "cells[lane] = 1.0; | cells[3u - lane] = 2.0;"],
    [
      "the second half of a real2",
      "if (lane == 0u) { cells[0] = real2(1.0); } | cells[lane + 2u] = cells[1];",
    ],
  ])("finds %s with no barrier between", (_, body) => {
    expect(run(body.replace("|", "")).races).toEqual([
      expect.stringMatching(/^kernel writes slot while another/),
    ]);
    expect(run(body.replace("|", "sync();")).races).toEqual([]);
  });

  test("knows which memory each barrier puts in order", () => {
    const racesOf = (array, barrier) =>
      run(`${array}[lane] = 1.0; ${barrier}(); cells[4u + lane] = ${array}[3u - lane];`).races.length;
    expect([racesOf("near", "sync"), racesOf("near", "syncWorkgroup")]).toEqual([1, 0]);
    expect([racesOf("cells", "sync"), racesOf("cells", "syncWorkgroup")]).toEqual([0, 1]);
  });

  test("knows that no barrier orders two slots", () => {
    const body = "if (lane == 0u) { common[0] += 1.0; } sync();";
    expect(run(body, 1).races).toEqual([]);
    expect(run(body, 2).races).not.toEqual([]);
  });

  test("takes lane 0's vote alone", () => {
    const { races, cells } = run(
      "if (lane == 0u) { cells[0] = 1.0; } if (agree(cells[0] == real(lane + 1u))) { cells[lane] = 2.0; }",
    );
    expect({ races, cells }).toEqual({ races: [], cells: [2, 2, 2, 2, 0, 0, 0, 0] });
  });

  test("refuses lanes that part at a barrier, and a write beyond the slot", () => {
    expect(() => run("if (lane < 2u) { sync(); }")).toThrow(
      "lane 0 waits at kernel (1), and lane 2 at the kernel's end",
    );
    expect(() => run("cells[lane + 5u] = 0.0;")).toThrow("writes beyond the slot");
  });

  test("counts all lanes' work, and the busiest lane's", () => {
    const { cells, counts } = run(`
      var share = 0.0;
      for (var i = 0u; i <= lane; i++) { share += 1.0; }
      cells[lane] = sumOverLanes(share);`);
    expect(cells.slice(0, 4)).toEqual([10, 10, 10, 10]);
    expect(counts).toMatchObject({
      operations: 10 + 3,
      criticalOperations: 4 + 2,
      ownBytes: 32,
      dispatches: 1,
    });
  });

  test("counts what a device's features save, and what they cost", () => {
    const body = "cells[lane] = sumOverLanes(cells[lane] * 3.0);";
    const [plain, fastest] = [PLAIN, FASTEST].map((features) => run(body, 1, features).counts);
    expect(plain).toMatchObject({
      barriers: 5,
      operations: 4 + 3,
      criticalInstructions: 1 + 25 + 5 + 2 * 40,
    });
    expect(fastest).toMatchObject({
      barriers: 1,
      operations: 4 + 8,
      criticalInstructions: 1 + 13 + 5 + 2 * 42,
    });
  });

  test("counts a sector once on its way in, and once on its way out", () => {
    const { counts } = run(
      "cells[lane] += cells[lane]; cells[4u + lane] = 1.0; sync(); cells[lane] = cells[7];",
      2,
    );
    expect(counts.coldBytes).toBe(2 * 3 * 32);
  });

  test("prices a function by its source", () => {
    const priceOf = pricer(`
      fn keep(value: f32) -> f32 { return bitcast<f32>(bitcast<u32>(value) | guard); }
      fn f(a: real, b: f32) -> real { let c = keep(a.x * b - a.y); return real(-c, keep(c / b) + a.x * a.y * b); }`);
    expect([priceOf("keep"), priceOf("f")]).toEqual([1, 2 + 4]);
  });
});

describe("the solver's shaders", () => {
  const files = shaderFiles();
  const { unit } = readShaders(files);

  test("have no race in any branch", async () => {
    const { races, faults, solutions } = await simulate(
      unit,
      { ...branchingProblem(), slots: 3, watch: true },
      4,
    );
    expect([...races, ...faults]).toEqual([]);
    expect(BRANCHES.filter((branch) => !solutions.some(({ branches }) => branches[branch] > 0))).toEqual([]);
  });

  test("have no race under the monotone barrier and solve-level batching, on the tape", async () => {
    const job = withOnly(branchingProblem({ mu_strategy: "monotone", max_iter: 15 }), [0, 2, 7, 9, 10, 13]);
    const { races, faults, solutions } = await simulate(unit, { ...job, slots: 2, batching: "solve" }, 2, {
      kernel: 0,
      total: 0,
    });
    expect([...races, ...faults]).toEqual([]);
    expect(solutions).toHaveLength(6);
  });

  test.each(Object.keys(SPARSITIES))(
    "have no race in a %s factorisation, and solve it in 32 lanes",
    async (sparsity) => {
      const { problem, variables } = randomQuadraticProgram(sparsity, 40, seeded(2));
      const { races, faults, solutions } = await simulate(unit, problem, 32);
      expect([...races, ...faults]).toEqual([]);
      expectNear(solutions[0].variables, variables, 1e-9);
    },
  );

  test("have no race where a lane has many entries of each vector", async () => {
    const options = {
      max_iter: 4,
      mu_strategy: "adaptive",
      start_with_resto: "yes",
      perturb_always_cd: "yes",
    };
    const problem = compile({ model: example("nav.mod"), instances: 1, set: { horizon: 3 }, options });
    const { races, faults, solutions } = await simulate(unit, problem, 8);
    expect([...races, ...faults]).toEqual([]);
    expect(solutions[0].iterations).toBe(4);
  });

  test("have no race under the user's scaling", async () => {
    const model = `${example("nav.mod")}\nlet {k in 0..2, j in 1..3} x[k, j].scaling_factor := 1 + j;`;
    const options = { max_iter: 2, nlp_scaling_method: "user-scaling" };
    const { races, faults } = await simulate(
      unit,
      compile({ model, instances: 1, set: { horizon: 3 }, options }),
      8,
    );
    expect([...races, ...faults]).toEqual([]);
  });

  test("fail the check without the barrier between a decision and its chores", async () => {
    const broken = files.get("state/chores.wgsl")!.replace("sync();", "");
    const { races } = await simulate(
      readShaders(new Map([...files, ["state/chores.wgsl", broken]])).unit,
      branchingProblem(),
      4,
    );
    expect(races.join("\n")).toMatch(/writes state\.chores while another lane reads it/);
  });
});
