import { expect, test } from "./fixtures.ts";
import { imitating } from "./imitation.ts";
import { DISC } from "./models.ts";
import { holdSolverAfter, solverWorker } from "./valve.ts";

test("navigation is solved while a GPU compiles for ever", async ({ page, playground }) => {
  const valve = await holdSolverAfter(page, 1, imitating("never compiling"));
  await playground.openExample("nav", { instances: 60, slots: 4, upperView: "compiled" });
  const processors = page.getByTestId("processors");
  await expect(processors).toHaveText(/^Getting the GPU ready: Imitation 9000, 0 of \d+ kernels$/);
  await valve.allow(1e9);
  await playground.done();
  await expect(playground.solved).toHaveText("60 of 60 solved");
  await expect(processors).toHaveText(/^This batch ended before the GPU was ready/);
});

test("a GPU that refuses a kernel is dropped for the visit, in one sentence", async ({
  page,
  playground,
}) => {
  await holdSolverAfter(page, 1e9, imitating("refusing a kernel"));
  await playground.open(DISC, { instances: 9, slots: 2, backend: "gpu", upperView: "compiled" });
  await playground.expectCost(4);
  const sentence =
    "The GPU could not compile the kernel factor: too many registers, so the CPU is solving in its place.";
  await expect(playground.messages).toContainText(sentence);

  const worker = await solverWorker(page);
  const compilations = await worker.evaluate("compilations");
  await page.getByLabel("Back end").selectOption("auto");
  await expect(page.getByTestId("processors")).toHaveText(sentence);
  await playground.expectCost(4);
  expect(await worker.evaluate("compilations")).toBe(compilations);
});

test("a GPU joins the CPU, is shown beside it, and traces its own instances", async ({
  page,
  playground,
}) => {
  const valve = await holdSolverAfter(page, 0, imitating("sound"));
  await playground.open(DISC, { instances: 24, slots: 4, selection: 23 });
  const processors = page.getByTestId("processors");
  const both = /^GPU Imitation 9000, 4 slots: \d+%, [\d.,]+\/sCPU \d+ workers?, 4 slots: \d+%, [\d.,]+\/s$/;
  await expect(processors).toHaveText(both, { timeout: 280_000 });
  await expect(playground.solved).toHaveText("20 of 24 solved", { timeout: 120_000 });
  await valve.allow(1e9);
  await playground.expectCost(4);
  const whose = page.getByRole("group", { name: "Whose slots" });
  await expect(whose).toHaveText(both);
  await expect(whose.getByRole("button", { pressed: true })).toContainText("GPU");
  await playground.expectAccessible();

  await playground.tab("Inspector").click();
  await expect(page.getByTestId("inspected-backend")).toHaveText("on the GPU");
  await expect(page.getByTestId("inspected-cost")).toHaveText(/^(4|3\.9999)/);

  await page.getByLabel("Back end").selectOption("gpu");
  await expect(processors).toBeHidden();
  await playground.expectCost(4);
  await expect(page.getByLabel("Back end"), "nothing fell back to the CPU").toHaveValue("gpu");
});
