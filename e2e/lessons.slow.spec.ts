import type { Locator, Page } from "@playwright/test";
import { LESSONS } from "../src/playground/lessons/course.ts";
import { expect, test } from "./fixtures.ts";

const sentenceOf = (page: Page): Locator => page.getByRole("status", { name: "This iteration" });
const endingsOf = (page: Page): Locator => page.getByRole("group", { name: "The solve to follow" });
const pictureOf = (page: Page): Locator => page.getByRole("group", { name: /^The iterates over/ });
const startOf = (page: Page): Locator => pictureOf(page).getByRole("application");

/** The screen position that lies these shares of the way across and down a plane. */
async function placeIn(plane: Locator, across: number, down: number): Promise<[number, number]> {
  const { x, y, width, height } = (await plane.locator(".plane-surface").boundingBox())!;
  return [x + across * width, y + down * height];
}

test("a lesson steps, plays, jumps to its branch and compares with it off", async ({ page, playground }) => {
  await playground.goto("#lesson=watchdog");
  const sentence = sentenceOf(page);
  await expect(sentence).toContainText(/Iteration 11 .*After 10 shortened steps/);
  await expect(page.locator('.iteration-table [aria-current="true"]')).toContainText("1.00e+00w");
  for (let step = 0; step < 3; step++) await playground.button("Next iterate").click();
  await expect(sentence).toContainText(/Iteration 14 .*went back/);
  await playground.button("Previous iterate").click();
  await expect(sentence).toContainText("Iteration 13");
  await playground.button("Where it fires").click();
  await expect(sentence).toContainText("Iteration 24");
  await playground.button("Play the iterates").click();
  await expect(sentence).toContainText(/Iteration 2[5-9]/);
  // A step by hand ends the play.
  await playground.button("Previous iterate").click();
  await playground.button("alpha_pr").hover();
  await expect(page.getByRole("tooltip")).toContainText("watchdog's trust");

  await page.getByRole("switch", { name: "Watchdog" }).click();
  await expect(endingsOf(page)).toContainText(/With: optimal after 29 .*Without: optimal after [4-9]\d/);
  await expect(pictureOf(page).locator(".trail")).toHaveCount(2);
  await expect(playground.button("Never fires")).toBeDisabled();
  await playground.button(/^With:/).click();
  await expect(sentence).toContainText("After 10 shortened steps");
});

test("the start follows a drag, the keys and the map, and goes to the editor", async ({
  page,
  playground,
}) => {
  await playground.goto("#lesson=inertia-correction");
  await expect(sentenceOf(page)).toContainText("2 negative pivots");
  await startOf(page).hover();
  await page.mouse.down();
  await page.mouse.move(...(await placeIn(pictureOf(page), 0.25, 0.25)), { steps: 4 });
  await page.mouse.up();
  await expect(startOf(page)).toHaveAccessibleName(/at -1\.(19|2|21), 0\.(89|9|91)\./);
  await expect(playground.button("Never fires")).toBeVisible();

  await page.getByRole("switch").click();
  const map = page.locator(".branch-map");
  await expect(map.getByRole("heading")).toHaveText("3,072 starts");
  await expect(map.getByText(/^objective /)).toHaveCount(4);
  const cell = await placeIn(map, 0.758, 0.26);
  await page.mouse.move(...cell);
  await expect(map.getByRole("tooltip")).toContainText("From here: optimal");
  await page.mouse.click(...cell);
  await expect(endingsOf(page)).toContainText(/With: .*at -.*Without: .*at 1\.24/);
  await startOf(page).press("ArrowUp");
  await expect(startOf(page)).toHaveAccessibleName(/at 1\.24, 0\.9\./);
  await playground.expectAccessible();

  await playground.button("Open in the editor").click();
  await playground.done();
  await expect(playground.tab("Map")).toHaveAttribute("aria-selected", "true");
  await expect(startOf(page)).toHaveAccessibleName(/at 1\.24, 0\.9\./);
  await sentenceOf(page).getByRole("link").click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("The barrier");
});

test("a user's model of two variables gets the map, for the selected instance", async ({
  page,
  playground,
}) => {
  const model =
    "param goal; var u >= 0, <= 4, := 1; var v := 1; maximize gain: -(u - goal)^2 - (v - u)^2 + goal;";
  const files = [{ name: "goals.csv", text: "goal\n2\n3\n" }];
  await playground.open(model, { files, selection: 1, upperView: "map" });
  await playground.button("Outcome").click();
  const map = page.locator(".branch-map");
  await expect(map.getByRole("heading")).toHaveText("3,072 starts");
  await expect(map.locator("figcaption")).toHaveText("objective 3");
  await page.getByLabel("Switch a branch off").selectOption("backtracking");
  await expect(endingsOf(page)).toContainText("Without: optimal");
});

test("the index leads to every lesson, and each fits a phone", async ({ page, playground }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await playground.goto("#lesson=nothing");
  await expect(page.getByRole("alert")).toContainText('no lesson named "nothing"');
  await expect(page.locator(".course-card")).toHaveCount(13);
  await page.getByRole("link", { name: /1 The barrier/ }).click();
  for (const { name, title } of LESSONS) {
    await expect(page.getByRole("heading", { level: 1 })).toHaveText(title);
    await expect(page.locator(".lab-sentence")).toBeVisible();
    const overflowing = await page
      .locator("html, .lessons, .katex-display")
      .evaluateAll((all) => all.filter((element) => element.scrollWidth > element.clientWidth + 2).length);
    expect([title, overflowing]).toEqual([title, 0]);
    if (name === "parity") {
      await expect(page.getByRole("status", { name: "Outcome" })).toContainText("142 of 142 steps");
      await expect(page.locator(".parity-plot circle")).toHaveCount(142);
    }
    if (title !== LESSONS.at(-1)!.title) await page.locator(".lesson-end .primary").click();
  }
  await expect(page.getByRole("status", { name: "Outcome" })).toContainText("never a millimetre apart");
});

test("an embedded lesson works in a course page, and its links leave the frame", async ({
  page,
  playground,
}) => {
  await playground.goto("#lesson=fusion");
  await page.getByRole("slider", { name: "Tick" }).fill("0");
  await expect(page.getByRole("status", { name: "This tick" })).toContainText("24 slots, which show 0 of");
  await playground.goto("#lesson=batching");
  await playground.button("Embed").click();
  const code = await page.getByLabel("Code of the iframe").inputValue();
  const course = `${process.env.WEBIPM_SITE}course.html`;
  await page.route(course, (route) =>
    route.fulfill({ contentType: "text/html", body: `<link rel="icon" href="data:,">${code}` }),
  );
  await page.goto(course);

  const frame = page.frameLocator("iframe");
  await frame.getByRole("slider", { name: "Slots" }).fill("96");
  await expect(frame.getByRole("status", { name: "Outcome" })).toContainText(
    "96 slots, solve-level batching takes 1×",
  );
  await expect(frame.locator(".header")).toHaveCount(0);
  const [tab] = await Promise.all([
    page.context().waitForEvent("page"),
    frame.getByRole("link", { name: "fusion" }).click(),
  ]);
  expect(tab.url()).toMatch(/#lesson=fusion$/);
  await tab.close();
  const [editor] = await Promise.all([
    page.context().waitForEvent("page"),
    frame.getByRole("button", { name: "Open in the editor" }).click(),
  ]);
  await expect(editor.getByTestId("solved")).toContainText("of 96 solved");
});
