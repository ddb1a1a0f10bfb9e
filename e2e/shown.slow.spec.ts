import { expect, test } from "./fixtures.ts";
import { DISC } from "./models.ts";
import { expectPixels, findPixels, sceneOf } from "./pictures.ts";
import { solverWorker } from "./valve.ts";

const FAILED_RED = [0xee, 0x1c, 0x3c];

/** The profit is the price, where the demand can be met. Instance 2's cannot. */
const SHOP = `param price;
param demand;
param limit default 1 / 3, >= 0, <= 2 * acos(-1);
param twice := 2 * price;
var x <= 4 + limit;
maximize profit: twice / 2 - (x - demand)^2;
s.t. met: x >= demand;
#@ point (price, x) color "green"
`;
const SHOPS = { name: "shops.csv", text: "town,price,demand\nUlm,30,1\nAalen,10,2\nKiel,20,5\nBonn,26,3\n" };

test("results from before a change are marked, and neither exported nor linked to the text", async ({
  page,
  playground,
}) => {
  const marks = page.getByText("Out of date", { exact: true });
  const links = page.getByRole("listbox", { name: "Generated WGSL" }).getByText(/^line \d/);
  await playground.open(DISC, { upperView: "compiled" });
  await playground.focusEditor();
  await playground.done();
  await expect(links.first()).toBeVisible();

  await page.keyboard.press("Enter");
  await expect(playground.stage).toHaveText("Out of date");
  await expect(marks).toHaveCount(2);
  await expect(links).toHaveCount(0);
  await playground.button("Export").click();
  await expect(playground.button(/^CSV/)).toBeDisabled();
  await playground.button("Share").click();
  await expect(page.getByRole("dialog", { name: "Share" })).toContainText("from before your changes");
  await page.keyboard.press("Escape");
  await playground.replaceText(DISC.replace("var y;", "var y"));
  await playground.button("Solve it").click();
  await expect(page.getByRole("heading", { level: 1 })).toContainText("These results are from before it");
  await expect(marks).toHaveCount(1);
  await playground.replaceText(DISC);
  await playground.done();

  await test.step("an option, which is counted on its tab and listed", async () => {
    await playground.tab("Options").click();
    await page.getByLabel("max_iter", { exact: true }).fill("1");
    await expect(playground.stage).toHaveText("Out of date");
    await expect(playground.tab("Options")).toHaveText("Options 1");
    await playground.button("max_iter 1").click();
    await playground.done();
  });

  await test.step("a slider, and Stop before its batch has begun", async () => {
    await (await solverWorker(page)).evaluate(() => void (self.onmessage = null));
    await page.getByRole("slider", { name: "radius" }).fill("2");
    await playground.button("Stop").click();
    await expect(playground.stage).toHaveText("Out of date");
  });
});

test("an instance is shown with its own parameters, and a failed one as failed", async ({
  page,
  playground,
}) => {
  await playground.open(SHOP, { files: [SHOPS], selection: 0 });
  await playground.expectCost(22, 4);
  await expect(playground.messages).toContainText(/Instance 2: .*Status: infeasible/);
  const histogram = page.getByRole("region", { name: "Objective histogram" });
  await expect(histogram.locator("[data-count]")).toHaveCount(3);
  await expect(page.getByRole("group", { name: "Legend" })).toContainText("1 failed");
  await expect(page.locator(".upper-card, .lower-card").getByText(/\bcost\b/i)).toHaveCount(0);

  await expectPixels(sceneOf(page), 10, FAILED_RED);
  const { x, y } = await findPixels(sceneOf(page), FAILED_RED);
  await page.getByRole("application", { name: /^3D view/ }).hover({ position: { x, y } });
  await expect(page.getByRole("tooltip")).toHaveText(
    /^Instance 2 infeasible.*town Kiel price 20 demand 5 twice 40/,
  );

  await test.step("the table sorts by them, and stays so over a change of tab", async () => {
    await playground.tab("Instances").click();
    await playground.button("town").click();
    await playground.tab("Inspector").click();
    await expect(page.getByRole("group", { name: "About the instance" })).toContainText("town Ulm price 30");
    await playground.tab("Instances").click();
    await expect(page.locator(".instances tbody [aria-rowindex]")).toContainText([
      "Aalen",
      "Bonn",
      "Kiel",
      "Ulm",
    ]);
  });

  await test.step("the inspector shows no other instance than its field names", async () => {
    await playground.tab("Inspector").click();
    const field = page.getByRole("spinbutton", { name: "Instance", exact: true });
    await field.fill("7");
    await expect(page.locator(".inspector")).toHaveText(
      /^Instance TablePlotsValuesSensitivitiesThe instances .* 0 to 3\.$/,
    );
    await field.fill("2");
    await expect(page.getByRole("group", { name: "About the instance" })).toContainText(/violates.*Kiel/);
  });

  await test.step("a slider is typed into, exported and reset, and reaches its default and its end", async () => {
    const [slider, field] = [page.getByRole("slider", { name: "limit" }), page.getByLabel("Value of limit")];
    await field.fill("1.25");
    await expect(playground.solved).toHaveText("4 of 4 solved");
    await playground.done();
    const save = async (entry: string): Promise<string> =>
      (await playground.download(() => playground.choose("Export", entry))).buffer.toString();
    expect(await save("CSV")).toMatch(/,price,demand,limit,.*\s+0,optimal,.*,30,1,1\.25,/);
    expect(await save("model.mod")).toContain("# webipm solve model.mod --table shops.csv --set limit=1.25");
    await slider.press("End");
    await expect(field).toHaveValue("6.28319");
    await playground.button("Reset limit").click();
    await expect(field).toHaveValue("0.333333");
    await slider.press("ArrowRight");
    await expect(field).toHaveValue("0.34");
    await slider.press("ArrowLeft");
    await expect(field).toHaveValue("0.333333");
  });
});

test("the inspector says when the result is a second solve's", async ({ page, playground }) => {
  const model = "option instance 20; var x; var y; minimize f: x^2 + 2 * y^2; s.t. c: x * y = 1;";
  await playground.open(model, { lowerView: "inspector" });
  await expect(page.locator(".inspector-summary")).toContainText(/optimal at 2\.828\d+by a second solve/);
  await expect(page.getByRole("group", { name: "About the instance" })).toContainText(
    /first solve's, which ended (?!optimal).*nearby start/,
  );
  await expect(playground.messages).toContainText("did you mean instances?");
});

test("nothing in the charts and tables is cut off, on a laptop or a phone", async ({ page, playground }) => {
  const model = `var a_long_name {1..2} := 3; minimize f: sum {i in 1..2} cos(3 * a_long_name[i]) / 7e4 + 1e5;
    s.t. a_long_constraint {i in 1..2}: a_long_name[i]^3 / 9e3 >= 0.01 * i + Uniform(0, 1e-3);`;
  const isCut = (element: Element): boolean => element.scrollWidth > element.clientWidth;
  const expectWhole = async (selector: string): Promise<void> => {
    await expect(page.locator(selector).first()).toBeVisible();
    for (const element of await page.locator(selector).all())
      expect(await element.evaluate(isCut)).toBe(false);
  };
  await playground.open(model, {
    instances: 3,
    options: { start_with_resto: "yes", mu_strategy: "adaptive" },
  });
  await playground.done();
  for (const [width, height] of [
    [1280, 800],
    [390, 844],
  ]) {
    await page.setViewportSize({ width, height });
    await playground.tab("Batch").click();
    for (const name of ["Iterations histogram", "Cost histogram"]) {
      const labels = page
        .getByRole("region", { name })
        .locator(".plot-axes g:has(> path) > text[text-anchor=middle][y='17']");
      await expect(labels.nth(1)).toBeVisible();
    }
    await playground.tab("Phases").click();
    await expectWhole(".phases");
    await playground.tab("Instances").click();
    await expectWhole(".instances td:has(.chip)");
    await playground.tab("Inspector").click();
    await playground.button("Values").click();
    await expect(page.getByRole("columnheader", { name: "dual", exact: true })).toBeVisible();
    await expectWhole(".value-table, .value-table :is(td, thead th)");
  }
});
