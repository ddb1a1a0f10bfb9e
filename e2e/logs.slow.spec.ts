import { readFileSync } from "node:fs";
import type { Locator, Page } from "@playwright/test";
import { expect, test } from "./fixtures.ts";

const LOG = readFileSync("src/testing/fixtures/logs/casadi-3.14.txt", "utf8");
const MODEL = "var x; minimize f: (x - 1)^2 + 7;";

const storyOf = (page: Page): Locator => page.getByRole("region", { name: "What happened" });

function paste(target: Locator, text: string): Promise<void> {
  return target.evaluate((element, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

test("an opened log is explained, shared and left, and the model stays", async ({
  page,
  playground,
  freshProfile,
}) => {
  await playground.open(MODEL);
  await playground.expectCost(7);
  await playground.openFiles({ "mpc.log": LOG });
  await expect(page.getByLabel("Solve", { exact: true })).toHaveValue("1");
  await expect(storyOf(page)).toContainText("17 rows from iteration 26 on");
  await playground.button("Show iteration 26").click();
  const row = page.locator('.iteration-table [aria-current="true"]');
  await expect(row).toContainText("2.90e-07R");
  await playground.expectAccessible();
  await playground.button("Next solve").click();
  await expect(storyOf(page)).toContainText("NaN or infinity at the start");

  const other = await freshProfile();
  await other.page.goto(page.url());
  await expect(storyOf(other.page)).toContainText("NaN or infinity at the start");

  await playground.button("Previous solve").click();
  await row.getByRole("link", { name: "Restoration" }).click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Restoration");
  await page.goBack();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("mpc.log");
  await page.getByRole("link", { name: "Playground" }).click();
  await playground.expectCost(7);

  await playground.focusEditor();
  await paste(page.locator(".monaco-editor .view-lines"), LOG.slice(0, LOG.indexOf("  15 ")));
  await expect(storyOf(page)).toContainText("at least 14 iterations without an EXIT line");
  await page.goBack();
  await expect(playground.editor).toHaveText(/^var.x;.*7;$/);
});

test("on a phone, a damaged link and a text that is no log are refused, and a log fits", async ({
  page,
  playground,
}) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await playground.goto("#log=1..eJzz");
  await expect(page.getByRole("main").getByRole("alert")).toContainText("This link is damaged");
  await paste(page.getByLabel("Paste a log"), "a,b\n1,2\n");
  await expect(playground.notices).toContainText("is no log of IPOPT");
  await playground.button("Show an example").click();
  await storyOf(page).getByRole("button", { name: "Show iteration 27" }).click();
  await expect(page.locator('.iteration-table [aria-current="true"]')).toBeInViewport();
  expect(await page.locator("html").evaluate((all) => all.scrollWidth - all.clientWidth)).toBe(0);
});
