import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readAmpl } from "./ampl/index.ts";
import { DRAWING_KINDS } from "./drawing.ts";

const MODEL = "param a default 1;\nvar x {1..3};\nminimize f: sum {k in 1..3} (x[k] - a)^2;\n";
const HOMEWORK = readFileSync("docs/homework.md", "utf8");
const MANUAL = readFileSync("docs/drawing.md", "utf8");

function refusalOf(statements) {
  return readAmpl([{ text: MODEL + statements }]).warnings[0];
}

test.each([
  ["pth {k in 1..3} (k, x[k])", 'Did you mean "path"?'],
  ["constructor (0, 0)", "Choose from view, path"],
  ["sphere (0, 0) radus (1)", 'Did you mean "radius"?'],
  ["sphere (0, 0)", "needs the attribute radius"],
  ['sphere (0, 0) radius "big"', "radius takes numbers"],
  ["sphere (0, 0) radius (1, 2)", "radius takes 1 number, not 2"],
  ['body (0, 0) shape "quadrotr"', 'Did you mean "quadrotor"?'],
  ["body (0, 0) shape (1)", "shape takes a text"],
  ["body (0, 0) attitude (1, 2, 3)", "attitude takes 1 or 4 numbers, not 3"],
  ['point (0, 0) colour "red"', 'Did you mean "color"?'],
  ["point (x[1])", "2 or 3 coordinates, not 1"],
  ["path (x[1], x[2])", "needs an index to run along"],
  ["path {k in 1..3} (k, x[k]) time (k)", "needs two indices"],
  ["point (0, 0) time (1)", "counts the frames"],
  ["point (0, 0) drag (a, x[1])", "drag takes parameters"],
  ['view (0, 0, 0) up "z"', "no position"],
  ["cylinder (0, 0) to (1, 1) radius (1) height (2)", "either to or height"],
  ['view up "w"', 'up cannot be "w"'],
])("refuses `%s` at its line", (statement, reason) => {
  const refusal = refusalOf(`#@ ${statement}\n`);
  expect(refusal.message).toContain(reason);
  expect(refusal.span.line).toBe(4);
});

test("refuses a second view", () => {
  expect(refusalOf('#@ view up "y"\n#@ view up "z"\n').span.line).toBe(5);
});

test("accepts a statement over an empty set", () => {
  expect(refusalOf("#@ sphere {k in 1..0} (k, 0) radius (1)\n")).toBeUndefined();
});

test("the manual's model can be read, and the manual names every kind and attribute", () => {
  const model = readAmpl([{ text: /```ampl\n(.*?)```/s.exec(MANUAL)[1] }]);
  expect(model.drawings.map(({ kind }) => kind)).toEqual(["path", "point", "sphere"]);
  for (const [kind, { attributes }] of Object.entries(DRAWING_KINDS)) {
    for (const word of [kind, ...Object.keys(attributes)]) expect(MANUAL + HOMEWORK).toContain(`\`${word}\``);
  }
});
