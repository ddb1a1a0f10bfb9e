import { expect, test } from "vitest";
import { compile } from "../library/compile.ts";
import { readStarts } from "./read-starts.ts";

const problem = compile({ model: "var x; var y; minimize f: x^2 + y^2;", instances: 2 });

test.each([
  "instance,x,y\n0,-1.25,1.234\n1,2e-7,\n",
  "instance;x;y\r\n0;-1,25;1,234\n \n1;2E-07;\r",
  "instance\t x\t y\n0\t−1.25\t1.234\n1\t2e-7\tNaN",
])("starts are read from %j", (text) => {
  expect(readStarts(problem, text).map(({ variables }) => [...variables])).toEqual([
    [-1.25, 1.234],
    [2e-7, NaN],
  ]);
});

test.each([
  ["instance,x,y\n0,1,2\n1,about 3,4", "s.csv, row 3: x is no number"],
  ["My starts\ninstance,x,y\n0,1,2", 's.csv has no column "instance" in its first line'],
])("%j is refused", (text, reason) => {
  expect(() => readStarts(problem, text, "s.csv")).toThrow(reason);
});
