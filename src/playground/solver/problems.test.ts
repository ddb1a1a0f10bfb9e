import { expect, test } from "vitest";
import { problemOf } from "./problems.ts";

const TEXT = `param size integer default 2, >= 1, <= 9;
param target default 1, >= 0, <= 5;
param weight default 1;
var x {1..size};
minimize cost: sum {i in 1..size} weight * (x[i] - target)^2;`;

async function solveWith(set, text = TEXT) {
  const { problem, compiledAnew } = await problemOf({
    model: { name: "a.mod", text },
    files: [],
    set,
    options: {},
  });
  const target = problem.model.parameters.findIndex(({ name }) => name === "target");
  return {
    compiledAnew,
    target: problem.instances.at(0).parameters[target],
    size: problem.model.variables.length,
  };
}

test("only what shapes the model, or is folded into it, costs a compilation", async () => {
  expect(await solveWith({ target: 2 })).toEqual({ compiledAnew: true, target: 2, size: 2 });
  expect(await solveWith({ target: 3 })).toEqual({ compiledAnew: false, target: 3, size: 2 });
  expect(await solveWith({ target: 2 })).toEqual({ compiledAnew: false, target: 2, size: 2 });
  expect(await solveWith({ target: 3, size: 4 })).toEqual({ compiledAnew: true, target: 3, size: 4 });
  expect((await solveWith({ target: 3, weight: 2 })).compiledAnew).toBe(true);
  expect(await solveWith({})).toMatchObject({ target: 1, size: 2 });
  expect((await solveWith({}, TEXT.replace("default 2", "default 3"))).size).toBe(3);
});
