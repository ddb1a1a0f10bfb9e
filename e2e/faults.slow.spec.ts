import { expect, test } from "./fixtures.ts";
import { DISC, RANDOM_DISC } from "./models.ts";
import { holdSolverAfter, solverWorker } from "./valve.ts";

test("a worker that dies in mid-batch loses no result and repeats none", async ({ page, playground }) => {
  const valve = await holdSolverAfter(page, 5);
  await playground.openExample("nav", { instances: 60, slots: 4, upperView: "compiled" });
  await expect(playground.solved).toHaveText(/^[1-9]\d* of/);
  await playground.button("Pause").click();
  await valve.crashWorker();
  await expect(playground.messages).toContainText("worker crashed");
  await playground.button("Resume").click();
  await playground.done();
  await expect(playground.solved).toHaveText("60 of 60 solved");

  const cost = await page.getByTestId("cost").innerText();
  await playground.button("Run").click();
  await playground.done();
  await expect(page.getByTestId("cost")).toHaveText(cost);
});

test("stop answers during a long compilation, and the next run does not wait for it", async ({
  page,
  playground,
}) => {
  await playground.open(DISC);
  await playground.done();
  // No real compilation is sure to outlast a test, so the worker is held in a loop as by one.
  const worker = await solverWorker(page);
  await worker.evaluate(() =>
    addEventListener("message", () => {
      for (;;);
    }),
  );
  await playground.button("Run").click();
  await expect(playground.stage).toHaveText("Starting");
  await playground.button("Stop").click();
  expect(await playground.stage.innerText()).toBe("Stopped");
  await page.getByRole("slider", { name: "radius" }).fill("2");
  await playground.expectCost(1);
});

test("two hundred runs in a row leave no workers or memory behind", async ({ page, playground }) => {
  await playground.open(RANDOM_DISC, { instances: 20, upperView: "compiled", lowerView: "instances" });
  await playground.focusEditor();
  const session = await page.context().newCDPSession(page);
  const heapAfter = async (runs: number): Promise<number> => {
    await playground.button("Run").evaluate(async (run: HTMLElement, runs) => {
      for (let i = 0; i < runs; i++) {
        run.click();
        do await new Promise((resolve) => setTimeout(resolve, 2));
        while (document.querySelector(".stage")!.textContent !== "Done");
      }
    }, runs);
    await session.send("HeapProfiler.collectGarbage");
    return (await session.send("Runtime.getHeapUsage")).usedSize;
  };
  const before = await heapAfter(40);
  const workers = page.workers().length;
  expect(await heapAfter(160)).toBeLessThan(1.15 * before);
  expect(page.workers().length).toBeLessThanOrEqual(workers + 1);
});

test("names stay text, and the page's policy lets no text run as script", async ({
  page,
  playground,
  faults,
}) => {
  const markup = "<img src=x onerror=alert(1)>";
  await playground.open(`var x {{"${markup}"}} >= 1; minimize f: x["${markup}"];`, {
    name: `${markup}.mod`,
    lowerView: "inspector",
  });
  await playground.button("Values").click();
  await expect(page.getByRole("rowheader")).toContainText(markup);
  await expect(playground.tab(`${markup}.mod`)).toBeVisible();
  await expect(page.locator("main img")).toHaveCount(0);

  const policy = await page.locator("meta[http-equiv=Content-Security-Policy]").getAttribute("content");
  expect(policy).toMatch(/^default-src 'none'; script-src 'self' 'wasm-unsafe-eval';/);
  await page.evaluate(() => {
    document.head.append(Object.assign(document.createElement("script"), { text: "document.title = 'ran'" }));
  });
  await expect.poll(() => faults).toEqual([expect.stringContaining("Content Security Policy")]);
  faults.length = 0;
  await expect(page).not.toHaveTitle("ran");
});
