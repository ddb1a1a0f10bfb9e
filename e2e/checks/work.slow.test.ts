// A GPU's work for an iteration, by counts that no machine's speed moves. Each bound lies a little above its figure.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

test.each([
  ["public/examples/nav.mod", { instructions: 11e6, laneInstructions: 20e6, barriers: 1250 }],
  ["bench/throughput/arm.mod", { instructions: 0.43e6, laneInstructions: 1.35e6, barriers: 320 }],
])("an iteration of %s stays within its counts", (model, bounds) => {
  const words = ["--import", "tsx", "bench/counters.ts", "--model", model, "--json"];
  const counts = JSON.parse(execFileSync(process.execPath, words, { encoding: "utf8" }));
  expect(counts.solved).toBe(4);
  for (const [name, most] of Object.entries(bounds)) expect(counts[name], name).toBeLessThanOrEqual(most);
});
