import { expect, Playground, test } from "./fixtures.ts";
import { DISC, HS071 } from "./models.ts";

/** The entries under Open, the latest first. */
async function savedWork(playground: Playground): Promise<string[]> {
  const { page } = playground;
  await playground.button("Open").click();
  await expect(page.getByRole("heading", { name: "Your work" })).toBeVisible();
  const entries = await page.locator(".draft").allInnerTexts();
  await page.keyboard.press("Escape");
  return entries;
}

test("an idle tab keeps its version, whatever another does to the same work", async ({
  page,
  context,
  playground,
}) => {
  // This tab sleeps: it hears nothing of other tabs, and gets no last word before a reload.
  await page.addInitScript(() => {
    for (const type of ["storage", "beforeunload", "visibilitychange"])
      addEventListener(type, (event) => event.stopImmediatePropagation(), true);
  });
  await playground.open(DISC);
  await page.getByRole("slider", { name: "radius" }).fill("2");
  await playground.expectCost(1);

  const second = new Playground(await context.newPage());
  await second.goto();
  await second.page.getByRole("slider", { name: "radius" }).fill("0.5");
  await second.expectCost(6.25);
  await page.reload();
  await playground.expectCost(1);
  await playground.tab("Instances").click();
  expect(await savedWork(playground)).toEqual([
    expect.stringContaining("radius = 0.5"),
    expect.stringContaining("radius = 2"),
  ]);

  await test.step("a tab that is awake stores its version at once", async () => {
    await playground.choose("Open", "radius = 0.5");
    await page.getByRole("slider", { name: "radius" }).fill("1.5");
    await expect.poll(async () => (await savedWork(playground)).join()).toMatch(/= 1\.5[^]*= 0\.5[^]*= 2/);
  });

  await test.step("another model in the editor is saved beside the last", async () => {
    await second.replaceText(HS071);
    await second.page.reload();
    await second.expectCost(17.0140173);
    expect((await savedWork(second)).join()).toMatch(/minimize cost[^]*= 1\.5[^]*= 0\.5[^]*= 2/);
  });
});

test("saved work has a name and a preview, and files join it without a twin", async ({
  page,
  playground,
}) => {
  await playground.open(HS071);
  for (let time = 0; time < 2; time++) await playground.openFiles({ "disc.mod": DISC });
  await playground.expectCost(4);
  await playground.button("Open").click();
  await playground.button("Rename disc.mod").click();
  await page.keyboard.type("Homework 3");
  await playground.expectAccessible();
  await page.getByRole("heading", { level: 1 }).click();

  await playground.openFiles({ "disc.dat": "param radius := 0.5;" });
  await playground.expectCost(6.25);
  await page.getByRole("slider", { name: "radius" }).fill("2");
  await playground.openFiles({ "one.csv": "a\n4\n" });
  await playground.expectCost(4);
  await playground.openFiles({ "two.csv": "a\n5\n" });
  await playground.expectCost(9);
  await page.reload();
  expect(await savedWork(playground)).toEqual([
    expect.stringMatching(/^Homework 3[^]*disc\.dat · two\.csv[^]*minimize distance[^]*radius = 2/),
  ]);

  await test.step("a file gives its own values the last word, and one that was edited is not lost", async () => {
    await playground.tab("disc.dat").click();
    await playground.replaceText("param radius := 0.6; # by hand");
    await page.getByRole("slider", { name: "radius" }).fill("2");
    await playground.openFiles({ "new.dat": "param radius := 1;" });
    await playground.expectCost(16);
    await expect(playground.notices).toContainText("your disc.dat stays under Open");
    await playground.choose("Open", "Homework 3");
    await playground.tab("disc.dat").click();
    await expect(playground.editor).toContainText(/by\shand/);
  });
});

test("Undo brings back all that a deletion took, and another model inherits nothing", async ({
  page,
  playground,
}) => {
  const headline = page.getByRole("heading", { level: 1 });
  const arc = page.getByRole("slider", { name: "arc" });
  await playground.openExample("nav", {
    example: "nav-180",
    instances: 3,
    set: { arc: 180 },
    options: { max_iter: 200 },
    selection: 1,
    brush: { field: "objective", range: [100, 2000] },
    camera: { position: [900, 900, 900], target: [800, 0, 0] },
  });
  await playground.done();
  await playground.focusEditor();
  for (const key of ["ControlOrMeta+a", "Delete", "ControlOrMeta+Enter"]) await page.keyboard.press(key);
  await expect(playground.stage).toHaveText("Failed");
  await page.keyboard.press("ControlOrMeta+z");
  await playground.done();
  await expect(arc).toHaveValue("180");
  await expect(playground.button("Examples: Navigation, 180° arc")).toBeVisible();
  await arc.fill("120");
  await expect(playground.button("Examples: Navigation")).toBeVisible();

  await page.locator(".monaco-editor").click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(`${DISC}#@ point (x, y)\n`);
  await playground.button("Run").click();
  await playground.expectCost(4);
  await expect(headline).toHaveText("1 instance of model.mod, with 2 variables and 1 constraint.");
  await expect(playground.button("Examples")).toBeVisible();
  const { source, ...look } = await page.evaluate(() =>
    Object.values(localStorage)
      .filter((entry) => entry.includes("distance"))
      .map((entry) => JSON.parse(entry.slice(entry.indexOf(" "))))
      .at(0),
  );
  expect([source.set, source.options, source.instances]).toEqual([{}, {}, undefined]);
  for (const field of ["example", "selection", "brush", "camera"]) expect(look).not.toHaveProperty(field);
  expect(await savedWork(playground)).toHaveLength(2);
});

test("an address survives the punctuation after it, and notices go away", async ({ page, playground }) => {
  await page.clock.install();
  await playground.open(DISC);
  const link = page.url();
  await playground.goto("#link=1..cut");
  await expect(playground.notices).toContainText("This link is damaged");
  await playground.goto("#example=chain.");
  await expect(playground.tab("chain.mod")).toBeVisible();
  await page.goto(`${link}).`);
  await playground.expectCost(4);
  await expect(playground.notices).toBeEmpty({ timeout: 100 });

  await playground.openFiles({ "notes.txt": "Nothing to solve" });
  await expect(playground.notices).toContainText("notes.txt");
  await page.clock.fastForward(21_000);
  await expect(playground.notices).toBeEmpty({ timeout: 5000 });
});
