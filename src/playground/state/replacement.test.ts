import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { isReplacement } from "./replacement.ts";

const example = (name) => readFileSync(`public/examples/${name}.mod`, "utf8");
const NAMES = ["nav", "track", "swap", "arm", "cartpole", "parking", "chain", "fit", "portfolio"];
const SMALL = "var x;\nvar y;\nminimize f: (x - 1)^2 + (y - 2)^2;\ns.t. c: x + y <= 1;\n";

test.each(NAMES)("%s is replaced by nothing, and by every other example", (name) => {
  const others = ["", SMALL, ...NAMES.filter((other) => other !== name).map(example)];
  expect(others.map((other) => isReplacement(example(name), other))).not.toContain(false);
});

test.each(NAMES)("%s stays itself without its comments, or any one statement", (name) => {
  const text = example(name).replace(/#.*/g, "");
  const versions = [text, ...text.split(";").map((statement) => text.replace(statement, ""))];
  expect(versions.map((version) => isReplacement(example(name), version))).not.toContain(true);
});

test("a small model stays itself while it is typed, renamed or added to", () => {
  expect(isReplacement("var x;", "var y;")).toBe(false);
  expect(isReplacement(SMALL, SMALL.replaceAll("y", "height"))).toBe(false);
  expect(isReplacement(SMALL, SMALL + example("nav"))).toBe(false);
});
