import { describe, expect, test } from "vitest";
import { compile } from "../../library/compile.ts";
import { LIFETIMES } from "../../runtime/memory/sharing.ts";
import { branchingProblem } from "../../testing/solver/jobs.ts";
import { documentedMoves } from "../../testing/solver/rules.ts";
import { simulate } from "../../testing/solver/simulator.ts";
import { readShaders, shaderFiles } from "../shaders.ts";

const { unit } = readShaders(shaderFiles());

/** The solver with one name put for another in one of its functions. */
function mistaken(routine, right, wrong) {
  const swap = (code) => JSON.parse(JSON.stringify(code).replaceAll(`"${right}"`, `"${wrong}"`));
  return { ...unit, routines: unit.routines.map((code) => (code.name === routine ? swap(code) : code)) };
}

const small = (model, options = {}) => compile({ model: `option presolve 0; ${model}`, options });

/** Two back-solves at the start of a model with two variables and one equality. */
function backSolving(model) {
  const { compiled, instances, options } = small(model, { warm_start_init_point: "yes" });
  const at = () => ({
    ...instances.at(0),
    sides: Int8Array.of(0, 0, -1),
    demands: Float64Array.of(0, 0, 0, 1, 2, 3),
  });
  return { compiled: { ...compiled, backSolves: 2 }, instances: { count: 1, at }, options };
}

/** What the branching problem never does. */
const RARE_MOVES = [
  backSolving("var x; var y; minimize f: x^2 + y^2; s.t. a: x + y = 0;"),
  backSolving("var x; var y; minimize f: -x^2 - y^2; s.t. a: x + y = 0;"),
  small("var x := -1; minimize f: log(x);"),
  small("var x := 0; minimize f: sqrt(x);"),
  small("var x := 1; minimize f: -x^2;", { max_hessian_perturbation: 1e-3 }),
  small("var x; s.t. a: x + sqrt(max(0, 1 - x)) = 5;", { start_with_resto: "yes" }),
  small("var x := 1; s.t. a: x^2 = 2;", { start_with_resto: "yes", restoration: "no" }),
  small("var x := 0.3; s.t. a: x^2 = -1;", { soft_resto_pderror_reduction_factor: 0, max_iter: 20 }),
  small("var x := 0.3; var y := 0.7; minimize f: exp(x) + y^4; s.t. a: sin(x) = y / 3;", {
    residual_ratio_max: 1e-30,
  }),
  small("var x := 1; var y; var z; minimize f: -x^2; s.t. a: y = z;", {
    min_hessian_perturbation: 1e9,
    max_hessian_perturbation: 1e5,
    max_iter: 3,
  }),
  small("var x := 1; var y; var z; minimize f: x^2 + y^2 + z^2; s.t. a: x + y = 1; s.t. b: x + y = 1;"),
  small("var x := 1; var y >= 0; minimize f: y; s.t. a: x = 2; s.t. b: y = 1;"),
  small("var x := 1; var y >= 0; minimize f: y; s.t. a: x = 2; s.t. b: 2 * x = 4;"),
];

test("real runs make every move in the table of phases, and no other", async () => {
  const seen = new Set();
  for (const job of [{ ...branchingProblem(), slots: 2 }, ...RARE_MOVES]) {
    const { races, faults, moves } = await simulate(unit, job, 1);
    expect([...races, ...faults]).toEqual([]);
    for (const move of moves) seen.add(move);
  }
  expect([...seen].sort()).toEqual(documentedMoves().sort());
});

describe("the checker finds", () => {
  const monotone = branchingProblem({ mu_strategy: "monotone" });
  const faultsOf = async (solver, claims = {}) =>
    (await simulate(solver, monotone, 1, undefined, claims)).faults.join("\n");

  test("a move that the table lacks", async () => {
    const moves = documentedMoves().filter((move) => move !== "FACTOR → FACTOR");
    expect(await faultsOf(unit, { moves })).toMatch(
      "factor moves FACTOR → FACTOR, which the table of phases lacks",
    );
  });

  test("a chore that is ordered and not done", async () => {
    expect(await faultsOf(mistaken("judge", "doChores", "placeTrial"))).toMatch(
      "judge leaves a chore undone",
    );
  });

  test("a read of what another name overwrote", async () => {
    expect(await faultsOf(mistaken("search", "dy", "trialBody"))).toMatch(
      /search reads trialBody where \w+ has overwritten it/,
    );
  });

  test("a write beyond an array", async () => {
    expect(await faultsOf(mistaken("keepOuterIterate", "outerX", "gradient"))).toMatch(
      "keepOuterIterate writes gradient beyond its end",
    );
  });

  test.each([
    ["too short", { factors: () => false }, /reads factors after its lifetime/],
    ["too short for a chore", { spareDx: () => false }, /doChores reads spareDx after its lifetime/],
    ["too long", { partials: () => true }, /factors and partials share cells, and are in use together/],
    ["missing", { savedY: undefined }, /savedY shares cells, but has no lifetime/],
  ])("a lifetime that is %s", async (_, wrong, fault) => {
    expect(await faultsOf(unit, { lifetimes: { ...LIFETIMES, ...wrong } })).toMatch(fault);
  });
});

test("back-solves share nothing wrongly between lanes", async () => {
  const job = backSolving("var x; var y; minimize f: x^2 + y^2; s.t. a: x + y = 0;");
  const { races, faults, solutions } = await simulate(unit, job, 4);
  expect([...races, ...faults]).toEqual([]);
  expect([...solutions[0].backSolves.subarray(3)]).toEqual(
    [-1.75, -1.25, -4.5].map((value) => expect.closeTo(value, 9)),
  );
});
