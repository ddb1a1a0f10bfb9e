import { expect, test } from "./fixtures.ts";

const model = `param a >= 0, <= 2, default 1;
param b >= -1, <= 1, default 0.5;
var x; var y;
minimize f: (x - a)^2 + (y - b)^2 + 1;
s.t. line: x + y = 0;`;

test("sliders become a curve and a heat map, which a link keeps with its brush", async ({
  page,
  playground,
}) => {
  await playground.open(model);
  await playground.done();
  await playground.button("Sweep a").click();
  const surface = page.locator(".study canvas");
  await expect(surface).toHaveAttribute("data-marks", "101 dots");
  await expect(surface).toHaveAccessibleName("cost against a, coloured by iterations");
  await playground.button("Sweep b").click();
  await expect(surface).toHaveAttribute("data-marks", "676 cells");
  await page.getByRole("combobox", { name: "Colour" }).selectOption({ label: "x" });
  await playground.expectAccessible();

  const { x, y, width, height } = await surface.boundingBox();
  await page.mouse.move(x + width - 2, y + 2);
  await expect(page.getByRole("tooltip")).toHaveText("Instance 675, optimala 2b 1x 0.5");
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.up();
  await expect(playground.button(/169 brushed/)).toBeVisible();

  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await playground.button("Share").click();
  await playground.button("Copy link").click();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  await page.goto("about:blank");
  await page.goto(link);
  await expect(surface).toHaveAccessibleName("b against a, coloured by x");
  await expect(playground.button(/169 brushed/)).toBeVisible();
  await playground.button("Stop sweeping a").click();
  await expect(surface).toHaveAttribute("data-marks", "26 dots");
  await page.getByLabel("Instances at each point").fill("3");
  await page.keyboard.press("Enter");
  await expect(surface).toHaveAttribute("data-marks", "78 dots");
});

test("the inspector has the sensitivities, and traces the best of several starts", async ({
  page,
  playground,
}) => {
  await playground.open(
    "param tilt >= 0, <= 1, default 0.4; var x >= -2, <= 2, := 1; minimize f: (x^2 - 1)^2 + tilt * (x + 1)^2;",
  );
  await playground.done();
  await playground.tab("Study").click();
  await page.getByLabel("Starts").fill("8");
  await page.keyboard.press("Enter");
  await playground.expectCost(0);
  await playground.tab("Inspector").click();
  await expect(page.locator(".inspector-summary")).toContainText("from the best of 8 starts");
  await expect(page.locator(".inspector-notes")).not.toContainText("second");

  await playground.open(model);
  await playground.expectCost(2.125);
  await playground.tab("Inspector").click();
  await playground.button("Sensitivities").click();
  await page.getByLabel("Derivatives by").selectOption("b");
  await expect(page.locator(".sensitivities")).toContainText(/∂\/∂b.*f\s*1\.5.*x\s*[-−]0\.5.*y\s*0\.5/);
});

test("a race compares two sets of options", async ({ page, playground }) => {
  await playground.open("option instances 400; var x := 3 + Uniform01(); minimize f: x^4;");
  await playground.done();
  await playground.tab("Race").click();
  await page.getByLabel("What is compared").selectOption("Options");
  const status = page.locator(".race").getByRole("status");
  await page.getByRole("textbox", { name: "Other options" }).fill("toll=1");
  await playground.button("Start the race").click();
  await expect(status).toContainText("toll");
  await page.getByRole("textbox", { name: "Other options" }).fill("tol=0.1");
  await playground.button("Start the race").click();
  await expect(status).toContainText(
    /The other options took 0\.\d+× the iterations.*for 0 instances, and a worse one for \d+\./,
    {
      timeout: 60_000,
    },
  );
});
