import { expect, test } from "./fixtures.ts";
import { DISC, HS071 } from "./models.ts";

for (const [colorScheme, width, height] of [
  ["light", 1920, 1080],
  ["dark", 390, 844],
] as const) {
  test(`${colorScheme} at ${width} px: everything fits, and axe finds nothing serious`, async ({
    page,
    playground,
  }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height });
    const check = async (): Promise<void> => {
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
      await expect(playground.button("Run")).toBeInViewport({ ratio: 1 });
      await playground.expectAccessible();
    };
    await playground.openExample("nav", { instances: 3 });
    await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
    await playground.done();
    await playground.focusEditor();
    await check();

    await playground.open(HS071, { upperView: "compiled", lowerView: "inspector" });
    await playground.tab("Options").click();
    await page.getByLabel("Find an option").fill("mu_");
    await expect(page.getByRole("group", { name: "IPOPT's table" })).toBeVisible();
    await check();
    await playground.button(/^Examples/).click();
    await check();
  });
}

test("the keyboard alone edits, runs, changes views, opens an example and sets the theme", async ({
  page,
  playground,
}) => {
  const { keyboard } = page;
  const tabTo = async (selector: string, key = "Tab"): Promise<void> => {
    for (let presses = 0; presses < 40; presses++) {
      if (await page.evaluate((selector) => document.activeElement!.matches(selector), selector)) return;
      await keyboard.press(key);
    }
    throw new Error(`${key} never reached ${selector}`);
  };
  await playground.open(DISC);
  await playground.done();
  await tabTo("[aria-label='Use the dark theme']");
  await keyboard.press("Enter");
  await tabTo(".text-editor, .text-editor *");
  await expect(page.locator(".monaco-editor.focused")).toBeVisible();
  await keyboard.press("ControlOrMeta+End");
  await keyboard.insertText("s.t. left: x <= 0;");
  await keyboard.press("Escape");
  await expect(playground.button("Run")).toBeFocused();
  await keyboard.press("Enter");
  await playground.expectCost(9);

  await tabTo(".lower-card [role=tab]");
  await keyboard.press("End");
  await expect(page.getByTestId("inspected-cost")).toBeVisible();
  await keyboard.press("ArrowRight");
  await expect(playground.tab("Batch")).toBeFocused();
  await expect(page.getByRole("tabpanel", { name: "Batch" })).toBeVisible();
  await keyboard.press("ArrowLeft");
  await expect(playground.tab("Inspector")).toHaveAttribute("aria-selected", "true");
  await page.reload();
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
  await tabTo(".example-button");
  await keyboard.press("Enter");
  await tabTo("[href='#example=chain']");
  await keyboard.press("Enter");
  await expect(playground.tab("chain.mod")).toBeVisible();
});
