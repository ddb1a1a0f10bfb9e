import { expect, test, vi } from "vitest";
import { positionOf, trackedThings } from "../../flight/trails.ts";
import { runBatch } from "../batch.ts";
import { applyUpdate, beginRun } from "../run.ts";
import { traceInstance } from "../trace.ts";
import { printout } from "./replay.ts";

vi.mock("../backends.ts", async () => {
  const backend = (await import("../../../index.ts")).openCpuBackend();
  return { backendFor: () => backend, stepping: (_, work) => work(backend) };
});

const WALK = `param goal default 5, >= -5, <= 5;
param instance default 0;
param place default 0;
var move >= -1, <= 1;
minimize miss: (place + move - goal)^2;
for {1..5} { solve; printf "%d:%.0f ", instance, place; let place := place + move; }
#@ view step (0.1)
#@ point (place, goal, instance)`;

/** Runs as the worker does, and gathers the updates as the page does. */
async function fly(text, instances, onRun = () => {}) {
  const source = { model: { name: "a.mod", text }, files: [], set: {}, options: {}, instances };
  const request = { source, backend: "cpu", inRealTime: true };
  const control = { signal: new AbortController().signal };
  let run;
  await runBatch(request, [], control, (update) => {
    run = applyUpdate(run ?? beginRun(1, request, update.problem), structuredClone(update));
    onRun(run, control);
  });
  const { layout } = run.problem;
  const placeIn = (row) => Math.round(positionOf(layout, row, trackedThings(layout)[0])[0]) + 0;
  return { run, source, placeIn };
}

test("a change in flight acts on all at the next step, and a replay repeats it", async () => {
  let isSteered = false;
  const { run, source, placeIn } = await fly(WALK, 2, ({ loop }, control) => {
    if (isSteered || !loop?.count) return;
    isSteered = true;
    control.onSteer({ goal: -5 });
  });
  const { steps, changes, applied } = run.loop;
  const turn = Math.round(changes[0].after / 0.1) + 1;
  const places = [0, 1, 2, 3, 4].map((step) => turn - Math.abs(step - turn));
  expect([turn < 4, applied]).toEqual([true, 1]);
  expect(steps.map((own) => own.map(({ row }) => placeIn(row)))).toEqual([places, places]);
  expect([...changes[0].shared]).toContain(-5);

  const again = { source, backend: "cpu", instance: 1 };
  const trace = await traceInstance({ ...again, flown: { step: 4, changes } });
  expect(trace.solution.variables).toEqual(run.resultOf[1].variables);
  expect((await printout({ ...again, changes })).text.replace("-0", "0")).toBe(
    places.map((place) => `1:${place} `).join(""),
  );
});

test("a script that changes the model's shape is drawn and traced at each step", async () => {
  const text = `param n default 1; param far default 1;
    var total; var x {1..n};
    minimize cost: sum {i in 1..n} (x[i] - far)^2;
    subject to adds: total = sum {i in 1..n} x[i];
    for {1..3} { solve; let n := n + 1; let far := far + 1; }
    #@ view step (0.001)
    #@ point (total, 0)`;
  const { run, source, placeIn } = await fly(text, 1);
  expect(run.loop.steps[0].map(({ row }) => placeIn(row))).toEqual([1, 4, 9]);
  const trace = await traceInstance({ source, backend: "cpu", instance: 0, flown: { step: 2, changes: [] } });
  expect(placeIn(structuredClone(trace).rows.at(-1))).toBe(9);
});
