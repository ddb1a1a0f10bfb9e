import { expect, test } from "./fixtures.ts";

const SHOOTING = `var u {0..19} >= -0.6, <= 0.6;
var s {k in 0..20, j in 1..2} =
  if k = 0 then 2 - j
  else if j = 1 then s[k-1,1] + 0.2 * s[k-1,2]
  else s[k-1,2] + 0.2 * (u[k-1] - sin(s[k-1,1]));
minimize effort: sum {k in 1..20} (s[k,1]^2 + u[k-1]^2);
subject to balanced: sum {k in 0..19} u[k] = 0;`;

test("the compiled view shows layers and shares, and says why a line has no code", async ({
  page,
  playground,
}) => {
  await playground.open(SHOOTING, { upperView: "compiled" });
  await expect(page.locator(".share-legend")).toContainText(/interpreted [1-9]\d?%/);
  await page.getByRole("img", { name: /^Layers? 1\D/ }).hover();
  await expect(page.locator(".marked-source").first()).toBeVisible();

  await playground.focusEditor();
  await page.keyboard.press("ControlOrMeta+End");
  const linked = page.getByRole("listbox", { name: "Generated WGSL" }).locator("[data-linked=true]");
  await expect(linked.first()).toHaveText(/balanced is linear/);
  await playground.expectAccessible();
});
