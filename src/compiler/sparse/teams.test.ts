import { expect, test } from "vitest";
import { CODES } from "../../generated/layout.ts";
import { readAmpl } from "../../language/ampl/index.ts";
import { compileModel } from "../compile.ts";

function analysisOf(text) {
  return compileModel(readAmpl([{ text }])).kkt;
}

const pendulum = (stages) => `
  param n := ${stages};
  var p {0..n}; var v {0..n}; var u {1..n} >= -1, <= 1;
  minimize effort: sum {k in 1..n} (u[k]^2 + p[k]^2 + v[k]^2);
  subject to position {k in 1..n}: p[k] = p[k-1] + v[k-1] / 10;
  subject to speed {k in 1..n}: v[k] = v[k-1] + (u[k] - sin(p[k-1])) / 10;`;

const dense = (size) => `var x {1..${size}}; minimize f: (sum {i in 1..${size}} x[i])^4;`;

test("many lanes take a chain in few steps, and few lanes in the order of least work", () => {
  const kkt = analysisOf(pendulum(100));
  expect(kkt.planFor(32).steps).toBeLessThan(25);
  expect(kkt.planFor(4).steps).toBeGreaterThan(50);
  expect(kkt.eliminationFor(4)).toBe(kkt.eliminationFor(1));
});

test("only a lone panel of more than 24 columns needs more than the teams' workgroup memory", () => {
  const isRoomy = (text, lanes) => analysisOf(text).planFor(lanes).workgroupCells > CODES.TEAM_CELLS;
  expect([24, 25, 32, 33, 100].map((size) => isRoomy(dense(size), 32))).toEqual([
    false,
    true,
    true,
    false,
    false,
  ]);
  expect([2, 32, 256].filter((lanes) => isRoomy(pendulum(300), lanes))).toEqual([]);
});
