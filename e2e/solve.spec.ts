import { expect, test } from "./fixtures.ts";
import { DISC, RANDOM_DISC } from "./models.ts";
import { holdSolverAfter, solverWorker } from "./valve.ts";

test("the first screen solves with no click, and pauses, resumes and stops", async ({ page, playground }) => {
  const valve = await holdSolverAfter(page, 500);
  await playground.goto();
  await expect(page.getByRole("heading", { level: 1 })).toContainText("quadrotor");
  await expect(playground.solved).toHaveText(/^[1-9][\d,]* of 2,000 solved/);
  await expect(page.locator("[data-draw-calls]")).toBeAttached();
  await expect(page.getByTestId("rate")).toContainText("solves/s");
  await expect(page.getByLabel("Back end")).toHaveValue("auto");

  await playground.button("Pause").click();
  await expect(playground.stage).toHaveText("Paused");
  await valve.allow(1000);
  let count = "";
  await expect(async () => {
    count = await playground.solved.innerText();
    await page.waitForTimeout(1000);
    expect(await playground.solved.innerText()).toBe(count);
  }).toPass();
  await playground.button("Resume").click();
  await expect(playground.solved).not.toHaveText(count);
  await playground.button("Stop").click();
  expect(await playground.stage.innerText()).toBe("Stopped");
  await expect(playground.solved).not.toHaveText(/^(0|2,000) of/);
});

test("with no adapter, an edited model gets the changed problem's answer on the CPU", async ({
  page,
  playground,
}) => {
  await playground.open(DISC);
  await playground.expectCost(4);
  await playground.replaceText(DISC.replace("radius^2", "0.25 * radius^2"));
  await playground.button("Run").click();
  await playground.expectCost(6.25);
  await expect(page.getByLabel("Back end")).toHaveValue("auto");
  await expect(playground.editor).toContainText(/radius\^2;\s+violation.*multiplier\s-5\s/);

  await test.step("a slider solves again, until the text gives the value anew", async () => {
    await page.getByRole("slider", { name: "radius" }).fill("2");
    await playground.expectCost(4);
    await playground.replaceText(DISC.replace("default 1,", "default 1.5,"));
    await page.keyboard.press("ControlOrMeta+Enter");
    await playground.expectCost(2.25);
  });
});

test("the number of instances, the seed, slots and IPOPT's options take effect", async ({
  page,
  playground,
}) => {
  await playground.open(RANDOM_DISC, { instances: 4 });
  await playground.done();
  await page.getByRole("spinbutton", { name: "Instances" }).fill("12");
  await page.keyboard.press("Enter");
  await expect(playground.solved).toHaveText("12 of 12 solved");
  const cost = await page.getByTestId("cost").innerText();

  await playground.tab("Options").click();
  await page.getByRole("spinbutton", { name: "Slots" }).fill("3");
  await page.getByRole("combobox", { name: "Batching" }).selectOption("solve");
  await playground.button("Run").click();
  await expect(page.getByText(/\b3 slots/)).toBeVisible();
  await playground.done();
  await expect(page.getByTestId("cost")).toHaveText(cost);
  await page.getByLabel("Seed").fill("5");
  await page.keyboard.press("Enter");
  await playground.done();
  await expect(page.getByTestId("cost")).not.toHaveText(cost);

  await page.getByLabel("Find an option").fill("most iterations");
  const limit = page.getByLabel("max_iter", { exact: true });
  await expect(limit).toHaveAccessibleDescription(/The most iterations/);
  await limit.fill("many");
  await expect(page.locator(".options").getByRole("alert")).toContainText("must be a whole number");
  await limit.fill("1");
  await page.keyboard.press("Enter");
  await expect(playground.solved).toHaveText("0 of 12 solved");
  await expect(playground.messages).toContainText("iteration-limit");
});

test("the benchmark measures a scenario, checks its costs and copies a report", async ({
  page,
  context,
  playground,
}) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await holdSolverAfter(page, 1e9);
  await playground.goto("#benchmark");
  await page.getByLabel("Size").selectOption("A hundredth of each batch");
  for (const box of await page.getByRole("checkbox", { name: /nav-180|track|swap/ }).all())
    await box.uncheck();
  await playground.button("Run the benchmark").click();
  await expect(page.getByRole("row", { name: /nav-90/ })).toContainText(
    /CPU.*20 of 20.*[78] of 8.*3\.97.*100\.23/,
  );
  await playground.button("Copy the report").click();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(
    /Chrome[^]*A hundredth[^]*\| nav-90 \| CPU, .*\| 20 of 20 \|.*\| 516\.96 \|/,
  );
  await playground.expectAccessible();

  // Leaving loses nothing, and stops what is running.
  await page.evaluate("location.hash = '#lesson='");
  await expect(page.getByLabel("Size")).toBeHidden();
  await page.goBack();
  await expect(page.getByRole("row", { name: /nav-90/ })).toContainText("20 of 20");
  await page.getByRole("checkbox", { name: "swap-4" }).check();
  await (await solverWorker(page)).evaluate("allow(-Infinity)");
  await playground.button("Run the benchmark").click();
  await page.evaluate("location.hash = '#lesson='");
  await expect(page.getByLabel("Size")).toBeHidden();
  await page.goBack();
  await expect(page.getByLabel("Report")).toHaveValue(/was stopped after 0 of 2 measurements/);
  await expect(page.getByRole("checkbox", { name: "swap-4" })).toBeChecked();
});
