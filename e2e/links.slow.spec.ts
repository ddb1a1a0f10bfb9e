import { readFileSync } from "node:fs";
import { expect, Playground, test } from "./fixtures.ts";
import { DISC, RANDOM_DISC } from "./models.ts";

const fixture = (name: string): string =>
  readFileSync(`src/playground/storage/fixtures/${name}`, "utf8").trim();
const withTarget = (a: number): string => DISC.replace("default 3", `default ${a}`);

async function savedTexts({ page }: Playground): Promise<string> {
  return page.evaluate(() => JSON.stringify(localStorage));
}

test("a changed example's link is short, and gives the same results in a fresh profile", async ({
  page,
  playground,
  freshProfile,
}) => {
  await playground.openExample("track", { instances: 4, seed: 3, selection: 2, lowerView: "inspector" });
  await playground.focusEditor();
  await page.keyboard.insertText("param mine := 1;\n");
  await page.getByRole("slider", { name: "speed" }).fill("0.5");
  await playground.button("Run").click();
  await playground.done();
  await playground.button("Share").click();
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
  expect(link.length).toBeLessThan(2000);

  const friend = await freshProfile();
  await friend.page.goto(link);
  await friend.done();
  for (const id of ["cost", "inspected-cost"]) {
    await expect(friend.page.getByTestId(id)).toHaveText(await page.getByTestId(id).innerText());
  }
  await expect(friend.page.getByRole("spinbutton", { name: "Instance", exact: true })).toHaveValue("2");
  await expect(friend.page.getByRole("slider", { name: "speed" })).toHaveValue("0.5");
});

test("links and saved work of format version 1 open, and a damaged link says so", async ({
  page,
  playground,
}) => {
  await page.addInitScript(
    (saved) => Object.assign(localStorage, saved),
    JSON.parse(fixture("storage-1.json")),
  );
  await playground.goto(`#link=${fixture("link-1.txt").slice(0, -20)}`);
  await expect(playground.notices).toContainText("This link is damaged");
  await playground.expectCost((1 + 4 + 9) / 3, 4);
  await playground.goto(`#link=${fixture("link-1-example.txt")}`);
  await expect(playground.solved).toHaveText("6 of 6 solved");
  await playground.goto(`#link=${fixture("link-1.txt")}`);
  await expect(page.getByTestId("inspected-cost")).toHaveText(/^(9|8\.9999)/);
});

test("work that is too large for a link goes as a file", async ({ page, playground }) => {
  const noise = Array.from({ length: 3000 }, (_, i) => `# ${Math.sin(i)}\n`).join("");
  await playground.open(DISC);
  await playground.openFiles({ "long.mod": withTarget(4) + noise });
  await playground.expectCost(9);
  await playground.button("Share").click();
  await expect(page.getByText("too large for a link")).toBeVisible();
  const { name, buffer } = await playground.download(() => playground.button("Download as a file").click());
  await page.keyboard.press("Escape");
  await playground.choose("Open", "New model");
  await expect(playground.solved).toHaveText("200 of 200 solved");
  await playground.openFiles({ [name]: buffer });
  await playground.expectCost(9);
});

test("a heavy batch from a link waits for a click", async ({ page, playground }) => {
  await playground.open(RANDOM_DISC, { instances: 150_000 });
  await expect(page.getByRole("heading", { level: 1 })).toContainText("heavy batch: 150,000 instances");
  await expect(playground.solved).toBeHidden();
  await playground.button("Solve it").click();
  await expect(playground.solved).toHaveText(/^[1-9][\d,]* of 150,000/);
});

test("work survives a reload, an example, a link and a second tab", async ({ page, context, playground }) => {
  await playground.open(DISC);
  await playground.replaceText(withTarget(4));
  await page.reload();
  await playground.expectCost(9);

  await playground.choose("Examples", "Hanging chain");
  await expect(playground.tab("chain.mod")).toBeVisible();
  await page.goBack();
  await playground.expectCost(9);
  await playground.open(withTarget(2));
  await playground.expectCost(1);
  await playground.choose("Open", "model.mod");
  await playground.expectCost(9);

  const second = new Playground(await context.newPage());
  await second.goto();
  await second.expectCost(9);
  await second.replaceText(withTarget(5));
  await expect.poll(() => savedTexts(second)).toContain("default 5");
  await playground.replaceText(withTarget(6));
  await page.reload();
  await second.page.reload();
  await playground.expectCost(25);
  await second.expectCost(16);
});

for (const [state, breakStorage] of Object.entries({
  blocked: () =>
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("Access is denied", "SecurityError");
      },
    }),
  full: () => {
    for (let size = 1 << 22, key = 0; size > 0;) {
      try {
        localStorage.setItem(`filler${localStorage.length}-${key++}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  },
})) {
  test(`with ${state} storage the page says so and loses no work`, async ({ page, playground }) => {
    page.on("dialog", (dialog) => dialog.accept());
    await page.addInitScript(breakStorage);
    await playground.open(DISC);
    await page.getByRole("slider", { name: "radius" }).fill("2");
    await expect(playground.notices).toContainText("storage is full or blocked");
    const { buffer } = await playground.download(() => playground.button("Download it").click());
    expect(JSON.parse(buffer.toString()).source.set).toEqual({ radius: 2 });
    await playground.open(withTarget(5));
    await playground.expectCost(16);
    await playground.choose("Open", "model.mod");
    await playground.expectCost(1);
    await page.reload();
    await playground.expectCost(1);
  });
}
