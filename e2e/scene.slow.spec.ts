import { GALLERY } from "../src/playground/gallery.ts";
import { expect, test } from "./fixtures.ts";
import { HS071 } from "./models.ts";
import { holdSolverAfter } from "./valve.ts";
import {
  dragAcross,
  expectChange,
  expectPixels,
  findPixels,
  LINES,
  sceneOf,
  SELECTION_ORANGE,
} from "./pictures.ts";

test("the gallery lists every example, and one opens from it", async ({ page, playground }) => {
  await playground.goto("#example=nav");
  await expectPixels(sceneOf(page), 300);
  await expect(playground.solved).toContainText("of 2,000");
  await expect(page.getByRole("button", { name: /^Move pillar/ })).toHaveCount(4);

  await playground.button(/^Examples/).click();
  await expect(page.locator(".example-list a")).toHaveCount(GALLERY.length);
  await page.getByRole("link", { name: /^Robot arm/ }).click();
  await expect(playground.solved).toHaveText("400 of 400 solved");
  await expect(page.getByRole("application", { name: "3D view of 400 instances" })).toBeVisible();
  await expectPixels(sceneOf(page), 3000);
});

test("quadrotors fly under the scrubber, seen in orbit and from the top", async ({ page, playground }) => {
  await playground.openExample("nav", { instances: 3 });
  await playground.done();
  const scene = sceneOf(page);
  await expectPixels(scene, 500);

  const scrubber = page.getByRole("slider", { name: "Time" });
  await expectChange(scene, () => scrubber.press("End"));
  await expect(scrubber).toHaveAttribute("aria-valuetext", "2.90");
  await expectChange(scene, () => playground.button("Play the motion").click());
  await playground.button("Hold the motion").click();

  const pillar = page.getByRole("button", { name: "Move pillar_x[1], pillar_y[1]" });
  const before = await pillar.boundingBox();
  await expectChange(scene, () => dragAcross(scene, [0.1, 0.5], [0.25, 0.5]));
  expect(await pillar.boundingBox()).not.toEqual(before);
  await playground.button("Fit the view").click();
  expect(await pillar.boundingBox()).toEqual(before);

  // The pillars at (1, 1) and (1, 3) are level from above, and that at (3, 1) is square to them.
  await expectChange(scene, () => playground.button("Top").click());
  const [first, second, third] = await Promise.all(
    [0, 1, 2].map((place) =>
      page
        .getByRole("button", { name: /^Move pillar/ })
        .nth(place)
        .boundingBox(),
    ),
  );
  expect(second!.y).toBeCloseTo(first!.y, 0);
  expect(first!.y - third!.y).toBeCloseTo(second!.x - first!.x, 0);
});

test("a click or a key selects an instance, and colour tells the results apart", async ({
  page,
  playground,
}) => {
  await playground.open(LINES, { instances: 7, set: { gate_y: 5.5 }, colourBy: "status" });
  await playground.done();
  const scene = sceneOf(page);
  await expect(page.getByRole("group", { name: "Legend" })).toHaveText("optimalinfeasible");
  await expectPixels(scene, 500, [0x3b, 0x7d, 0xd8]);
  await expectChange(scene, () => page.getByLabel("Colour by").selectOption("cost"));

  const card = page.getByRole("group", { name: "Selected instance" });
  const view = page.getByRole("application", { name: /^3D view/ });
  for (const key of ["PageDown", "PageDown", "PageDown"]) await view.press(key);
  await expect(card).toContainText(/Instance 2 optimal, \d+ iterations?, cost 2/);
  await expectPixels(scene, 300, SELECTION_ORANGE);
  const { x, y } = await findPixels(scene, SELECTION_ORANGE);
  await view.press("Escape");
  await expect(card).toBeHidden();
  await view.click({ position: { x, y } });
  await expect(card).toContainText("Instance 2 ");

  // The first guess, y = 0, is lower in the picture.
  await playground.button("Inspect").click();
  await page.getByRole("group", { name: "IPOPT's table" }).press("Home");
  await expect(card).toContainText("at iteration 0");
  await expect.poll(async () => (await findPixels(scene, SELECTION_ORANGE)).y).toBeGreaterThan(y + 20);

  const png = await playground.download(() => playground.choose("Export", "Picture"));
  const box = (await scene.boundingBox())!;
  expect(png.buffer.toString("latin1", 1, 4)).toBe("PNG");
  expect([png.buffer.readUInt32BE(16), png.buffer.readUInt32BE(20)]).toEqual([
    Math.floor(box.width),
    Math.floor(box.height),
  ]);
  await page.setContent(`<img src="data:image/png;base64,${png.buffer.toString("base64")}">`);
  await expectPixels(page.locator("img"), 300, SELECTION_ORANGE);
});

test("dragging an obstacle or a slider solves again, and draw calls do not grow", async ({
  page,
  playground,
}) => {
  await playground.open(LINES, { instances: 8 });
  await expect(playground.solved).toHaveText("8 of 8 solved");
  const drawCalls = await sceneOf(page).getAttribute("data-draw-calls");

  // The cards move into their panels after the first picture, which would end a drag.
  await expect(page.getByRole("separator", { name: "Width of the editor" })).toBeVisible();

  // From y = 9 down into the lines, which leaves those above it no answer.
  const gate = page.getByRole("button", { name: "Move gate_x, gate_y" });
  await dragAcross(gate, [0.5, 0.5], [0.5, 5]);
  await expect(playground.solved).toHaveText(/^[4-7] of 8 solved/);
  for (let presses = 0; presses < 14; presses++) await gate.press("ArrowUp");
  await playground.expectCost(3.5);
  await expectChange(sceneOf(page), () => page.getByRole("slider", { name: "tilt" }).press("End"));
  await playground.expectCost(4.5);

  await playground.open(LINES, { instances: 600, set: { gate_y: 600 } });
  await expect(page.getByRole("application", { name: "3D view of 600 instances" })).toBeVisible();
  await playground.done();
  await expect(sceneOf(page)).toHaveAttribute("data-draw-calls", drawCalls!);
});

test("a lost WebGL context in mid-batch loses neither picture nor result", async ({ page, playground }) => {
  const loseContext = async (): Promise<void> => {
    await expectPixels(sceneOf(page), 100);
    const lost = (await sceneOf(page).elementHandle())!;
    await page
      .locator(".scene-canvas canvas")
      .last()
      .evaluate((canvas: HTMLCanvasElement) => {
        canvas.getContext("webgl2")!.getExtension("WEBGL_lose_context")!.loseContext();
      });
    await lost.waitForElementState("hidden");
  };
  const countSolved = async (): Promise<number> =>
    parseInt((await playground.solved.textContent())!.replace(",", ""));
  const valve = await holdSolverAfter(page, 500);
  await playground.goto("#example=nav");
  await loseContext();
  const solvedAtLoss = await countSolved();
  await valve.allow(500);
  await expect.poll(countSolved).toBeGreaterThan(solvedAtLoss);
  await playground.button("Pause").click();

  // After the third loss in a row the view waits for the user.
  await loseContext();
  await loseContext();
  await playground.button("Try again").click();
  await expectPixels(sceneOf(page), 100);
  const label = await page.getByRole("application", { name: /^3D view/ }).getAttribute("aria-label");
  expect(parseInt(label!.replace(/^3D view of |,/g, ""))).toBeGreaterThanOrEqual(await countSolved());
});

test("with WebGL in hardware the scene is drawn directly, and plays by itself", async ({
  page,
  playground,
}) => {
  await page.emulateMedia({ reducedMotion: "no-preference" });
  await page.addInitScript(() => {
    const { getParameter } = WebGL2RenderingContext.prototype;
    WebGL2RenderingContext.prototype.getParameter = function (name) {
      const value = getParameter.call(this, name);
      return /swiftshader|llvmpipe/i.test(`${value}`) ? "A graphics card" : value;
    };
  });
  await playground.open(`${LINES}#@ point {k in 0..2} (4 * k, y[k]) time (k)`, {
    instances: 3,
    selection: 1,
  });
  await expectPixels(sceneOf(page), 300, SELECTION_ORANGE);
  await expect(page.locator(".scene canvas")).toHaveCount(1);
  await expect(page.getByRole("slider", { name: "Time" })).not.toHaveValue("0");
  await playground.button("Hold the motion").click();
});

test("without WebGL the view says so, and the batch is solved", async ({ page, playground }) => {
  await page.addInitScript(() => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
      return kind === "webgl2" ? null : getContext.call(this, kind, ...rest);
    };
  });
  await playground.open(LINES, { instances: 4 });
  await expect(page.getByRole("alert").filter({ hasText: "needs WebGL 2" })).toBeVisible();
  await playground.expectCost(1.5);
});

test("a model with no drawing gets plots of its variables", async ({ page, playground }) => {
  await playground.open(HS071);
  await playground.done();
  const plots = page.getByRole("application", { name: "Plots of the variables x[·]" });
  await expectPixels(sceneOf(page), 500);
  await plots.press("PageDown");
  await expect(page.getByRole("group", { name: "Selected instance" })).toContainText("cost 17.014");
  await expectPixels(sceneOf(page), 500, SELECTION_ORANGE);
  const png = await playground.download(() => playground.choose("Export", "Picture"));
  expect(png.buffer.toString("latin1", 1, 4)).toBe("PNG");
});
