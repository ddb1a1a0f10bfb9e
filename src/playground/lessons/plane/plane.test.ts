import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile } from "../../../index.ts";
import { experiment } from "../../../testing/lesson-texts.ts";
import {
  cellAt,
  clipSegment,
  closeUp,
  contains,
  frameAround,
  snap,
  startsOf,
  type Frame,
} from "../../drawing/frame.ts";
import { landscapeOf, outlineOf, type Relief } from "../../drawing/landscape.ts";
import { classify, MAP_MODES } from "./map-colours.ts";

const FRAME: Frame = [
  [-2, 2],
  [-1.5, 1.5],
];
const FREE: Frame = [
  [-Infinity, Infinity],
  [-Infinity, Infinity],
];

describe("a frame", () => {
  test("finds each start of its grid in the cell that it came from", () => {
    const grid = { columns: 4, rows: 3 };
    const starts = startsOf(FRAME, grid);
    expect([...starts.subarray(0, 4)]).toEqual([-1.5, -1, -0.5, -1]);
    for (let cell = 0; cell < 12; cell++)
      expect(cellAt(FRAME, grid, [starts[2 * cell], starts[2 * cell + 1]])).toBe(cell);
    expect(cellAt(FRAME, grid, [9, 9])).toBe(11);
  });

  test("snaps a dragged point to few digits, inside itself", () => {
    expect(snap(FRAME, [0.30000004, 7])).toEqual([0.3, 1.5]);
  });

  test("clips segments, however far their ends", () => {
    expect(clipSegment(FRAME, [1e20, 1e19], [0, 0])).toEqual([
      [2, expect.closeTo(0.2)],
      [0, 0],
    ]);
    expect(clipSegment(FRAME, [-4, 0], [4, 0])).toEqual([
      [-2, 0],
      [2, 0],
    ]);
    expect(clipSegment(FRAME, [3, 0], [3, 1])).toBeUndefined();
    expect(clipSegment(FRAME, [0, 0], [NaN, 1])).toBeUndefined();
  });

  test("made for any points has some size and holds them", () => {
    const number = fc.oneof(fc.constant(0), fc.double({ min: -1e12, max: 1e12, noNaN: true }));
    const holds = (points) =>
      [
        frameAround(points, FREE),
        closeUp(
          FRAME,
          points.map(([x, y]) => [x % 2, y % 2]),
        ),
      ].every((frame) => frame.every(([low, high]) => low < high)) &&
      points.every((point) => contains(frameAround(points, FREE), point));
    fc.assert(fc.property(fc.array(fc.tuple(number, number), { minLength: 1, maxLength: 2 }), holds), {
      seed: 1,
    });
  });

  test("takes in near bounds but not far ones, and keeps each variable's units", () => {
    const [x, y] = frameAround(
      [
        [1, 1],
        [2, 1],
      ],
      [
        [0, 5],
        [-1e6, 1e6],
      ],
    );
    expect(x).toEqual([expect.closeTo(-0.3), expect.closeTo(5.3)]);
    expect(y[1]).toBeLessThan(4);
    expect(
      frameAround(
        [
          [1000, 0.001],
          [3000, 0.002],
        ],
        FREE,
      )[1][1],
    ).toBeLessThan(0.01);
  });
});

describe("a landscape", () => {
  function draw(text: string, relief?: Relief) {
    const { model, instances } = compile({ model: `var x; var y; ${text}` });
    const landscape = landscapeOf(model, instances.at(0).parameters, FRAME, relief);
    const { columns, rows } = landscape.grid;
    /** The corners of a path that lie in the frame. */
    const cornersOf = (path) =>
      [...path.matchAll(/(-?[\d.]+),(-?[\d.]+)/g)]
        .map(([, column, row]) => [-2 + (4 * column) / columns, 1.5 - (3 * row) / rows] as const)
        .filter((point) => contains(FRAME, point));
    const farthest = (path, distance) =>
      Math.max(...cornersOf(path).map(([x, y]) => Math.abs(distance(x, y))));
    return { ...landscape, cornersOf, farthest };
  }

  test("traces equalities, inequalities and holes where they are", () => {
    const drawn = draw(
      "minimize f: log(x + 1); s.t. a: y = x^2 - 1; s.t. b: (x - 0.5)^2 + (y - 0.2)^2 <= 1;",
    );
    expect(drawn.cornersOf(drawn.equalities).length).toBeGreaterThan(100);
    expect(drawn.farthest(drawn.equalities, (x, y) => y - x * x + 1)).toBeLessThan(0.002);
    expect(drawn.farthest(drawn.infeasible, (x, y) => Math.hypot(x - 0.5, y - 0.2) - 1)).toBeLessThan(0.002);
    expect(drawn.farthest(drawn.notEvaluable, (x) => x + 1)).toBeLessThan(0.03);
  });

  test.each([
    ["minimize f: (x - 1)^2 + (y - 0.5)^2;", undefined],
    ["maximize f: -1e9 * ((x - 1)^2 + (y - 0.5)^2);", undefined],
    ["minimize f: x; s.t. a: (x - 1)^2 + (y - 0.5)^2 = -1;", "violation"],
    ["minimize f: x + 2 * y; s.t. a: x >= 0; s.t. b: y >= 0;", 1],
  ] as const)("of %s has its first level round the best point", (text, relief) => {
    const { levels, farthest } = draw(text, relief);
    expect(farthest(levels[0], (x, y) => Math.hypot(x - 1, y - 0.5))).toSatisfy(
      (reach) => reach > 0 && reach < 0.2,
    );
  });

  test.each([
    ["a pole", "y = 1 / x", (x, y) => (x * y - 1) / Math.hypot(x, y)],
    ["the edge of a domain", "y = sqrt(x)", (x, y) => x - y * y],
    ["a jump", "y = if x > 0.3 then 1 else -1", (_, y) => Math.abs(y) - 1],
    ["a steep stretch", "atan(1000 * (x - y - 0.31)) = 0", (x, y) => x - y - 0.31],
  ])("draws an equality with %s only where it holds", (_, equality, distance) => {
    const drawn = draw(`s.t. a: ${equality};`);
    expect(drawn.cornersOf(drawn.equalities).length).toBeGreaterThan(100);
    expect(drawn.farthest(drawn.equalities, distance)).toBeLessThan(0.03);
    expect(drawn.equalities).not.toContain("Z");
  });

  test("has no levels without an objective, and no infeasible part without an inequality", () => {
    expect(draw("s.t. a: x = y;")).toMatchObject({ levels: [], infeasible: "", notEvaluable: "" });
  });

  test("comes with the model's names, start and bounds", () => {
    const { model, instances } = compile({
      model: "var v {i in 1..2} >= -i, := 3 * i; minimize f: v[1] * v[2];",
    });
    expect(outlineOf(model, instances.at(0).parameters)).toMatchObject({
      names: ["v[1]", "v[2]"],
      start: [3, 6],
      bounds: [
        [-1, Infinity],
        [-2, Infinity],
      ],
    });
  });
});

describe("a map", () => {
  const { shown, map } = experiment("restoration: Recovers");
  const style = { frame: shown.frame, theme: "light", subject: shown.subject } as const;

  test.each(MAP_MODES)("by %s puts each cell in one class", async (mode) => {
    const solutions = await map();
    const cells = classify(solutions, { ...style, mode }).flatMap(({ cells }) => cells);
    expect(cells.sort((a, b) => a - b)).toEqual(solutions.map(({ instance }) => instance));
  });

  test("names a small objective by its digits", async () => {
    const solved = { ...(await map()).find(({ status }) => status === "optimal")!, objective: 3e-7 };
    expect(classify([solved], { ...style, mode: "outcome" })[0].label).toBe("objective 3e-7");
  });

  test("shows the lesson's branch first, and names optima and failures", async () => {
    const solutions = await map();
    expect(classify(solutions, { ...style, mode: "branches" })[0]).toMatchObject({
      activity: "restoration",
      isFaint: false,
    });
    const labels = classify(solutions, { ...style, mode: "outcome" }).map(({ label }) => label);
    expect(labels.slice(0, 2)).toEqual(["objective 5.61", "locally infeasible"]);
  });
});
