import { expect, test } from "vitest";
import { compile } from "../../index.ts";
import { loadGpu } from "../node.ts";
import { sharedGpu } from "../../testing/gpu.ts";
import { example, solutionsOf } from "../../testing/solver/jobs.ts";
import { openGpuBackend } from "./backend.ts";

// Dawn clamps indices and adds an exit to each loop. Other implementations guard differently.
test("no result depends on the guards that Dawn adds to a shader", async () => {
  const gpu = await loadGpu(["enable-dawn-features=disable_robustness"]);
  const bare = await openGpuBackend(gpu, { defaultLimits: true });
  const problem = compile({ model: example("nav.mod"), instances: 2 });
  const guarded = await solutionsOf(sharedGpu, problem);
  expect(guarded.map(({ status }) => status)).toEqual(["optimal", "optimal"]);
  expect(await solutionsOf(async () => bare, problem)).toEqual(guarded);
  bare.close();
});
