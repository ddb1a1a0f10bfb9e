import type { Locator, Page } from "@playwright/test";
import { readCell } from "../src/playground/drawing/layout.ts";
import type { RunUpdate } from "../src/playground/solver/protocol.ts";
import { expect, test } from "./fixtures.ts";
import { holdSolverAfter } from "./valve.ts";

type Spot = readonly [x: number, y: number];

/** Keeps the updates that the scene is drawn from. */
async function listen(page: Page): Promise<void> {
  await page.addInitScript(() => {
    const updates: RunUpdate[] = [];
    class Heard extends Worker {
      constructor(url: URL, options: WorkerOptions) {
        super(url, options);
        this.addEventListener("message", ({ data }) => data.kind === "update" && updates.push(data.update));
      }
    }
    Object.assign(window, { Worker: Heard, updates });
  });
}

/** By instance and step, the plan's places from above; and what was moved. */
async function flown(
  page: Page,
): Promise<{ starts: number; plans: Spot[][][]; moved: Record<string, number> }> {
  const { starts, layout, rows, moved } = await page.evaluate(() => {
    const { updates } = window as unknown as { updates: RunUpdate[] };
    const rows: number[][][] = [];
    for (const [instance, steps] of updates.flatMap(({ loop }) => [...(loop?.steps ?? [])]))
      (rows[instance] ??= []).push(...steps.map(({ row }) => [...row]));
    const changes = updates.findLast(({ loop }) => loop?.changes)?.loop!.changes ?? [];
    const moved = Object.assign({}, ...changes.map(({ values }) => values));
    return {
      starts: updates.filter(({ problem }) => problem).length,
      layout: updates[0].problem!.layout,
      rows,
      moved,
    };
  });
  const { things } = layout.layers.find(({ kind }) => kind === "path")!;
  const planOf = (row: number[]): Spot[] =>
    things.map(({ frames }) => {
      const [x, y] = frames[0].position!.map((cell) => readCell(layout, Float32Array.from(row), cell));
      return [x, y];
    });
  return { starts, plans: rows.map((own) => own.map(planOf)), moved };
}

async function middleOf(locator: Locator): Promise<Spot> {
  const { x, y, width, height } = (await locator.boundingBox())!;
  return [x + width / 2, y + height / 2];
}

test("a pillar that is dragged into the fleet's way in mid-flight bends its paths", async ({
  playground,
  page,
}) => {
  const [count, steps, radius] = [3, 45, 0.5];
  await listen(page);
  const valve = await holdSolverAfter(page, 4 * count);
  await playground.openExample("fly", { instances: count, set: { steps, wind: 0, gusts: 0.3 } });
  await expect(page.getByTestId("steps")).toHaveText(`${4 * count} of ${4 * count} steps solved`);
  const before = await flown(page);
  // The cards move into their panels after the first picture, which would end a drag.
  await expect(page.getByRole("separator", { name: "Width of the editor" })).toBeVisible();

  // The first vehicle flies along the x axis. The pillar at (3, 1) goes to about (3, 0.1).
  const [first, second, third] = await Promise.all(
    [1, 2, 3].map((pillar) => middleOf(playground.button(`Move pillar_x[${pillar}], pillar_y[${pillar}]`))),
  );
  await page.mouse.move(...third);
  await page.mouse.down();
  await page.mouse.move(third[0] + 0.45 * (first[0] - second[0]), third[1] + 0.45 * (first[1] - second[1]), {
    steps: 3,
  });
  await page.mouse.up();
  await expect.poll(async () => (await flown(page)).moved["pillar_y[3]"]).toBeLessThan(0.3);
  await expect(playground.stage).toHaveText("Solving");
  await valve.allow(Infinity);
  await playground.done();
  await expect(page.locator(".upper-card")).toHaveAttribute("data-out-of-date", "false");

  const { starts, plans, moved } = await flown(page);
  const nearest = (spots: readonly Spot[]): number =>
    Math.min(...spots.map(([x, y]) => Math.hypot(x - moved["pillar_x[3]"], y - moved["pillar_y[3]"])));
  expect([starts, ...plans.map(({ length }) => length)]).toEqual([1, steps, steps, steps]);
  expect(nearest(before.plans[0].at(-1)!)).toBeLessThan(radius);
  const trails = plans.map((own) => own.map(([now]) => now));
  expect(nearest(trails.flat())).toBeGreaterThan(radius);
  expect(Math.min(...trails[0].map(([x]) => x))).toBeLessThan(moved["pillar_x[3]"] - 1);

  // A step after the drag is flown again for the inspector, and takes the iterations that it took then.
  await page.getByRole("application", { name: /3D view/ }).press("PageDown");
  await playground.button("Inspect").click();
  await page.getByRole("spinbutton", { name: "Step" }).fill("5");
  await expect(page.getByRole("slider", { name: "Time" })).toHaveAttribute("aria-valuetext", "0.50");
  const card = page.getByRole("group", { name: "Selected instance" });
  await expect(card).toContainText("at iteration");
  const [iterations] = /(?<=iteration )\d+/.exec((await card.textContent())!)!;
  await playground.tab("Batch").click();
  await expect(card).toContainText(`step 5: optimal, ${iterations} iteration`);
  await page.getByRole("slider", { name: "Time" }).press("ArrowRight");
  await expect(card).toContainText("step 6:");
  await expect(page.getByRole("region", { name: "Keeping up" })).toBeVisible();
  await playground.expectAccessible();
});

const WALK = `
param goal default 1, >= -5, <= 5;
param instance default 0;
param place default 0;
param count default 0;
var move >= -0.25, <= 0.25;
minimize miss: (place + move - goal)^2;
subject to blocked: move >= if count = 2 then 1 else -1;
repeat {
  solve;
  printf "%d at %d: %s\\n", instance, count, solve_result;
  let place := place + move;
  let count := count + 1;
}
#@ view step (0.05)
#@ point (place, instance)`;

test("anyone's endless loop flies, shows a failed step, prints, pauses and stops", async ({
  playground,
  page,
}) => {
  // The sliders must do without the reader's answer, which can be long in coming.
  await page.addInitScript(() => {
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (message, ...rest) {
      if (message?.question !== "sliders") postMessage.call(this, message, ...rest);
    };
  });
  await playground.open(WALK, { instances: 2, selection: 1 });
  await expect(page.getByRole("group", { name: "Legend" })).toContainText("2 steps failed");
  await playground.button("Hold the motion").click();
  await expect(playground.stage).toHaveText("Paused");
  await playground.tab("Output").click();
  await expect(page.getByRole("group", { name: "Printed text" })).toContainText(
    "1 at 0: solved\n1 at 1: solved",
  );

  // No step has had this change, so what was flown does not stand for it.
  await page.getByRole("slider", { name: "goal" }).press("Home");
  await expect(playground.stage).toHaveText("Paused");
  await playground.button("Reset goal").click();
  await page.getByRole("slider", { name: "goal" }).press("End");
  await expect(playground.stage).toHaveText("Paused");
  await playground.button("Stop").click();
  await expect(playground.stage).toHaveText("Out of date");
});

test("a .run file opens with its model, asks for its data by name, and prints, also from a link", async ({
  playground,
  page,
  freshProfile,
}) => {
  await playground.open("var x; minimize f: x^2;");
  await playground.openFiles({
    "near.mod": "param a; param b; var x; minimize miss: (x - a - b)^2;",
    "b.txt": "0.5",
    "study.run": 'model near.mod; data first.dat; read b < b.txt; solve; printf "x is %.2f\\n", x;',
  });
  await expect(playground.messages).toContainText("this needs the file first.dat");
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    playground.button("Open first.dat…").click(),
  ]);
  await chooser.setFiles({ name: "first (1).dat", mimeType: "", buffer: Buffer.from("param a := 2;") });
  await playground.tab("Output").click();
  await expect(page.getByRole("group", { name: "Printed text" })).toHaveText("x is 2.50");

  await page.getByRole("button", { name: /^Share/ }).click();
  const link = page.getByRole("textbox", { name: /link/i });
  await expect(link).toHaveValue(/#link=/);
  const other = await freshProfile();
  await other.page.goto(await link.inputValue());
  await expect(other.page.getByRole("group", { name: "Printed text" })).toHaveText("x is 2.50");
});

test("a flight whose worker crashes begins again, and says so", async ({ playground, page }) => {
  const valve = await holdSolverAfter(page, 4);
  await playground.open(WALK.replace("repeat", "for {1..6}"), { instances: 2 });
  await expect(page.getByTestId("steps")).toHaveText("4 of 4 steps solved");
  await valve.crashWorker();
  await playground.done();
  await expect(page.getByTestId("steps")).toHaveText("10 of 12 steps solved");
  await expect(playground.messages).toContainText("began the script again");
});
