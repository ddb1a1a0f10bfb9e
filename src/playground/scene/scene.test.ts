import { Vector3 } from "three";
import { describe, expect, test } from "vitest";
import { readAmpl } from "../../language/ampl/index.ts";
import { UP_AXES } from "../../language/drawing.ts";
import { angleOf, frameScene, nudge } from "./camera.ts";
import { createSceneEvaluator } from "../drawing/evaluate.ts";
import { measureExtent } from "./framing.ts";
import { pickInstance } from "./pick.ts";
import { modelToWorld, placeSolid, upOf } from "./placement.ts";
import { Pose, timeSpan } from "./pose.ts";
import { sampleFinished } from "./shown.ts";
import { Sight } from "./sight.ts";
import { countPoints, listSegments, writePoints } from "./strokes.ts";

const SIZE = { width: 800, height: 500 };

/** `columns` gives some parameters a value for each instance, as a table does. */
function sceneOf(text, count = 1, columns = {}) {
  const model = readAmpl([{ text }], { varying: Object.keys(columns) });
  const valueOf = ({ name, source, value }, number) =>
    source === "instance" ? number : (columns[name]?.[number] ?? value);
  const at = (number) => ({
    number,
    parameters: Float64Array.from(model.parameters, (p) => valueOf(p, number)),
  });
  const { layout, stride, evaluate } = createSceneEvaluator({ model, instances: { count, at } });
  return { layout, stride, rowOf: (variables, number = 0) => evaluate(variables, at(number).parameters) };
}

describe("the layout", () => {
  test("keeps in a row only what differs between instances, and each number once", () => {
    const { layout, stride } = sceneOf(
      `param r default 1; param s default 2; var x {1..3};
       #@ path {k in 1..3} (k, x[k])
       #@ point {k in 1..3} (k, x[k])
       #@ sphere (0, 0) radius (2 * r)
       #@ sphere (0, 0) radius (s)`,
      3,
      { r: [1, 1, 4], s: [5, 5, 5] },
    );
    expect(layout.layers.map(({ varies }) => varies)).toEqual([true, true, true, false]);
    expect(stride).toBe(4);
    expect(layout.view.flat).toBe(true);
  });

  test("starts a new path for each value of the leading indices", () => {
    const { layout } = sceneOf("var x;\n#@ path {i in 1..2, k in 1..3} (k, i * x)");
    expect(listSegments(layout.layers[0]).flat()).toEqual([0, 1, 1, 2, 3, 4, 4, 5]);
  });

  test("gives a handle the names, values and bounds of its parameters, unless they vary", () => {
    const text = `param a {o in 1..2} default 10 * o; param b default 2, >= 0, <= 3; var x;
      #@ point {o in 1..2} (a[o], b) drag (a[o], b)`;
    expect(sceneOf(text).layout.layers[0].things[1].handle).toMatchObject({
      names: ["a[2]", "b"],
      values: [20, 2],
      most: [Infinity, 3],
    });
    expect(sceneOf(text, 2, { b: [1, 2] }).layout.layers[0].things[1].handle).toBeUndefined();
  });

  test("plots the variables of a model that draws nothing along their longest index", () => {
    const { layout, rowOf } = sceneOf("var x {1..2, 0..2}; var t;");
    expect(layout.plots.map(({ title }) => title)).toEqual(["x[1,·]", "x[2,·]", "t"]);
    expect(layout.plots[1].labels).toEqual(["0", "1", "2"]);
    const row = rowOf([1, 2, 3, 4, 5, 6, 7]);
    expect(layout.plots.map(({ cells }) => cells.map((cell) => row[cell]))).toEqual([
      [1, 2, 3],
      [4, 5, 6],
      [7],
    ]);
  });

  test("leaves no family out when there are too many plots", () => {
    const { plots } = sceneOf("var big {1..40, 1..50}; var small;").layout;
    expect(plots).toHaveLength(24);
    expect(plots.at(-1).title).toBe("small");
  });
});

describe("a thing", () => {
  test("moves linearly between its frames, at the instance's own times, and rests outside them", () => {
    const { layout, rowOf } = sceneOf(
      "var T; var x {0..2};\n#@ point {k in 0..2} (x[k], 0) time (k * T / 2)",
    );
    const row = rowOf([4, 10, 20, 60]);
    const at = (time) => new Pose(layout, row, layout.layers[0].things[0], time).get("position");
    expect([-1, 0, 1, 2, 3.5, 4, 9].map(at)).toEqual([10, 10, 15, 20, 50, 60, 60]);
    expect(timeSpan(layout, [row, rowOf([6, 0, 0, 0]), rowOf([NaN, 0, 0, 0])])).toEqual([0, 6]);
  });

  test("is hidden, and left out of the frame, where it cannot be evaluated", () => {
    const { layout, rowOf } = sceneOf("var x {1..3};\n#@ path {k in 1..3} (k, sqrt(x[k]))");
    const points = new Float32Array(4 * countPoints(layout.layers[0]));
    writePoints(layout, layout.layers[0], rowOf([4, -1, 4]), 0, points);
    expect([points[3], points[7], points[11]]).toEqual([1, -1, 1]);
    expect(measureExtent(layout, [rowOf([4, -1, 4])]).size).toBeCloseTo(2);
  });

  test("with z down, leans its rotors the way that a quadrotor's thrust points", () => {
    const { layout, rowOf } = sceneOf(
      'var q {0..3};\n#@ view up "-z"\n#@ body (0, 0, 0) attitude (q[0], q[1], q[2], q[3])',
    );
    const [q0, q1, q2, q3] = [0.8, 0.4, -0.4, 0.2];
    const [layer] = layout.layers;
    const pose = new Pose(layout, rowOf([q0, q1, q2, q3]), layer.things[0], 0);
    const top = new Vector3(0, 0, 1).applyMatrix4(placeSolid(layer, pose, layout.view));
    const thrust = [
      -2 * (q0 * q2 + q1 * q3),
      2 * (q0 * q1 - q2 * q3),
      -(q0 ** 2 - q1 ** 2 - q2 ** 2 + q3 ** 2),
    ];
    expect(top.distanceTo(new Vector3(...thrust))).toBeLessThan(1e-6);
  });
});

describe("the camera", () => {
  const HELIX = "var r;\n#@ path {k in 0..30} (100 + r * cos(k), r * sin(k), k / 10)";

  test.each(UP_AXES)("has %s at the top when that is up", (up) => {
    expect(upOf({ up }).applyQuaternion(modelToWorld({ up })).y).toBeCloseTo(1);
  });

  test.each(["orbit", "top"])("takes in the whole scene, and little more, in the %s view", (angle) => {
    const { layout, rowOf } = sceneOf(HELIX);
    const row = rowOf([2]);
    const camera = frameScene(measureExtent(layout, [row]), layout.view, angle, SIZE);
    const sight = new Sight(camera, layout.view, SIZE);
    const pixels = layout.layers[0].things.map((thing) =>
      sight.project(new Vector3(...new Pose(layout, row, thing, 0).point())),
    );
    const heights = pixels.map(({ y }) => y);
    expect(pixels.every(({ x }) => x > 0 && x < SIZE.width)).toBe(true);
    expect(Math.min(...heights)).toBeCloseTo(24, 0);
    expect(Math.max(...heights)).toBeCloseTo(SIZE.height - 24, 0);
    expect([camera, nudge(camera, 1, 100, 1)].map(angleOf)).toEqual([angle, angle]);
  });

  test("finds the point and the instance under a pixel", () => {
    const { layout, rowOf } = sceneOf(HELIX, 2);
    const shown = [1, 3].map((radius, instance) => ({ instance, row: rowOf([radius]) }));
    const extent = measureExtent(layout, [shown[1].row]);
    const sight = new Sight(frameScene(extent, layout.view, "top", SIZE), layout.view, SIZE);
    const point = new Vector3(100 + 3 * Math.cos(5), 3 * Math.sin(5), 0.5);
    const pixel = sight.project(point.clone());
    expect(sight.locate(pixel, new Vector3(0, 0, 0.5), "xy").distanceTo(point)).toBeLessThan(1e-6);
    expect(pickInstance(layout, shown, 0, sight, pixel)).toBe(1);
    expect(pickInstance(layout, shown, 0, sight, new Vector3(2, 2))).toBeUndefined();
  });
});

test("vehicles are shared evenly among the finished instances", () => {
  const shown = Array.from({ length: 101 }, (_, instance) => ({
    instance,
    standing: instance === 30 ? "iterating" : "finished",
  }));
  expect(sampleFinished(shown, 5).map(({ instance }) => instance)).toEqual([10, 29, 50, 70, 90]);
});
