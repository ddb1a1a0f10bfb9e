import { once } from "node:events";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { Desk } from "../../testing/cli.ts";
import { encodeFrame, FRAME_LIMITS, FrameReader } from "./frames.ts";

const desk = new Desk();
afterAll(() => desk.remove());

const block = (name, rows, ...values) => ({
  name,
  rows,
  width: values.length / rows,
  values: Float64Array.from(values),
});

test("frames come whole, however the stream is cut", () => {
  const blocks = [block("é", 2, 1, NaN, -0, Infinity), block("none", 1)];
  const bytes = Buffer.concat([encodeFrame({ kind: "a" }, blocks), encodeFrame({ kind: "b" })]);
  fc.assert(
    fc.property(fc.array(fc.nat(bytes.length)), (cuts) => {
      const reader = new FrameReader();
      const ends = [0, ...cuts.sort((a, b) => a - b), bytes.length];
      const frames = ends.slice(1).flatMap((end, i) => [...reader.take(bytes.subarray(ends[i], end))]);
      reader.end();
      expect(frames).toMatchObject([
        { header: { kind: "a" }, blocks },
        { header: { kind: "b" }, blocks: [] },
      ]);
    }),
    { seed: 1 },
  );
});

test.each([
  [FRAME_LIMITS.headerBytes + 1, 0, /limit of 64 MB/],
  [2, FRAME_LIMITS.numberBytes + 1, /limit of 1024 MB/],
])("a frame of %d and %d bytes is refused before it is read", (header, numbers, message) => {
  expect(() => [...new FrameReader().take(Buffer.from(Uint32Array.of(header, numbers).buffer))]).toThrow(
    message,
  );
});

test("what is not the protocol is refused", () => {
  expect(desk.run("echo 'solve my model' | webipm pipe")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("standard input is not the protocol"),
  });
});

test("one process compiles, refuses, solves, and ends with its input", async () => {
  const child = desk.start("webipm pipe");
  const text = "param a {1..2}; var x; minimize f: (x - a[1] * a[2])^2;";
  const solve = { kind: "solve", id: 1, instances: 2, backend: "cpu", workers: 1 };
  child.stdin.write(encodeFrame({ kind: "compile", id: 1, path: "a.mod", text }, [block("a", 1, 0, 0)]));
  child.stdin.write(encodeFrame({ ...solve, instances: 0 }));
  child.stdin.write(encodeFrame(solve, [block("a", 2, 2, 3, 2, 5)]));
  const [reader, frames] = [new FrameReader(), []];
  child.stdout.on("data", (piece) => {
    frames.push(...reader.take(piece));
    if (frames.at(-1)?.header.kind === "done") child.stdin.end();
  });
  expect(await once(child, "close")).toEqual([0, null]);
  expect(frames.slice(0, 3).map(({ header }) => header)).toMatchObject([
    { kind: "ready", protocol: 1 },
    { kind: "compiled", variables: ["x"], entries: { a: ["a[1]", "a[2]"] } },
    { kind: "refused", message: expect.stringContaining("instances must be") },
  ]);
  const found = frames.flatMap(({ blocks }) => [
    ...(blocks.find(({ name }) => name === "variables")?.values ?? []),
  ]);
  expect(found.sort((a, b) => a - b)).toEqual([expect.closeTo(6), expect.closeTo(10)]);
});
