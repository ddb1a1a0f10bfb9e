import { readFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { compile, openCpuBackend, solveAll, writeNl } from "../index.ts";

const backend = openCpuBackend();
afterAll(() => backend.close());

const caseOf = (name) => readFileSync(new URL(`../testing/cases/${name}`, import.meta.url), "utf8");
const solved = (input) => solveAll(compile(input), { backend });
const nlOf = (input, instance = 0) => {
  const { model, instances } = compile(input);
  return writeNl(model, instances.at(instance).parameters).nl;
};

describe("first multipliers", () => {
  test("each row starts from its own dual, in a batch and in its .nl file", async () => {
    const input = { model: caseOf("first-duals.mod"), table: caseOf("first-duals.csv") };
    expect(await solved(input)).toMatchObject([
      { status: "optimal", objective: expect.closeTo(-2, 6), iterations: 0 },
      { status: "optimal", objective: expect.closeTo(-8, 6), iterations: 0 },
    ]);
    expect(nlOf(input, 1)).toContain("\nd1\n0 -4\n");
  });

  test("and from its own multipliers of the bounds", async () => {
    const input = {
      model: `param a; var x >= 0; var y <= 0; minimize f: x - y;
        suffix ipopt_zL_in, IN; suffix ipopt_zU_in, IN; let x.ipopt_zL_in := a; let y.ipopt_zU_in := -2 * a;`,
      table: "a\n3\n5\n",
      options: { warm_start_init_point: "yes", max_iter: 0 },
    };
    const firsts = (await solved(input)).map((result) => [
      result.lowerMultipliers[0],
      result.upperMultipliers[1],
    ]);
    expect(firsts.flat()).toEqual([3, -6, 5, -10].map((value) => expect.closeTo(value, 9)));
    expect(nlOf(input, 1)).toContain("ipopt_zL_in\n0 5\nS4 1 ipopt_zU_in\n1 -10\n");
  });
});

test("a .nl file has only the starts that the model gave", async () => {
  expect(nlOf({ model: "var a; var b := 0; var c; minimize f: a^2 + b^2 + c^2; let c := 2;" })).toContain(
    "\nx2\n1 0\n2 2\n",
  );
  const model = nlOf({ model: caseOf("no-start.mod") });
  expect(model).not.toMatch(/^x/m);
  expect(await solved({ model })).toMatchObject([
    { status: "optimal", objective: expect.closeTo(3.4949784, 6) },
  ]);
});

describe("a root or a power of a number that is sure to be 0", () => {
  const [bead, hill] = ["pinned-by-constraint.mod", "hill-zero-dose.mod"].map(caseOf);
  const BEAD = 1.3125364533;

  test.each([
    ["a control at dose 0", { model: hill }, 0],
    ["a dose from a table", { model: hill, table: "dose[0]\n0\n" }, 0],
    [
      "a power of 1 from a table",
      { model: "param p; var x; minimize f: (x - 1)^2 + x^p;", table: "p\n1\n" },
      0.75,
    ],
    ["a pinned height", { model: bead }, BEAD],
    ["one with a bound", { model: bead.replace(":= k / n", ">= 0, := k / n") }, BEAD],
    ["one from a table", { model: `param h; ${bead.replace("[0] = 0", "[0] = h")}`, table: "h\n0\n" }, BEAD],
    ["equal bounds", { model: "var h >= 0, <= 0; var x; minimize f: (x - 1)^2 + sqrt(h * x) + h^0.3;" }, 0],
    [
      "a chain of pins",
      { model: "var a; var b := 1; var x; minimize f: x^2 + acos(b); s.t. p: 2 * a = 4; s.t. q: a - b = 1;" },
      0,
    ],
  ])("is no obstacle: %s", async (_, input, objective) => {
    expect(await solved(input)).toMatchObject([
      { status: "optimal", objective: expect.closeTo(objective, 6) },
    ]);
  });

  test("leaves the other duals as they are, and any other model alone", async () => {
    const model = "var h; var x; minimize f: sqrt(h) + x^2; s.t. p: h = 0; s.t. q: x = 3;";
    const [{ message, duals }] = await solved({ model });
    expect([message, duals[1]]).toEqual(["Optimal solution found.", expect.closeTo(6, 6)]);
    expect((await solved({ model: model.replace("h = 0", "h = 4") }))[0].duals[0]).toBeCloseTo(0.25, 6);
  });

  test("a logarithm of one is named, with its place", async () => {
    const [{ status, message }] = await solved({ model: caseOf("absent-species.mod") });
    expect(`${status} ${message}`).toMatch(/^evaluation-error .*log.* in objective gibbs/);
  });
});
