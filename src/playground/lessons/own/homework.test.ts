import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkGoals, compile, solveAll } from "../../../index.ts";
import { backend } from "../../../testing/lesson-texts.ts";

const ZONE = "subject to zone: (x - 2)^2 + y^2 >= 0.9^2;";
const TEXT = readFileSync("public/examples/homework.mod", "utf8");

test.each([
  ["as it is handed out", TEXT, [true, false, false]],
  ["after its first task", TEXT + ZONE, [true, true, false]],
  ["after its second", TEXT.replace("var y", "var y >= 0,") + ZONE, [true, true, true]],
  ["after its second, done by a constraint", `${TEXT + ZONE} subject to side: y >= 0;`, [true, true, true]],
])("the bundled homework %s", async (_, model, met) => {
  const problem = compile({ model });
  const outcomes = checkGoals(problem, await solveAll(problem, { backend }));
  expect(outcomes.map(({ isMet }) => isMet)).toEqual(met);
  // "Some starts" end on the worse side, not all.
  if (met[1]) expect(outcomes[2].count).toBeGreaterThan(50);
});
