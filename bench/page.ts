// `npm run bench:page` measures the built site in Chromium, with no WebGPU adapter: the main thread's longest
// script task while the first example's 2,000 instances solve, and the draw calls at several batch sizes.
// `--screenshot FILE` also takes the README's picture.
import { parseArgs } from "node:util";
import { chromium, type Browser, type Page } from "@playwright/test";
// @ts-expect-error: this file runs before anything is installed, so it is plain JavaScript.
import { findChromium, QUIET_FLAGS } from "../.config/chromium.js";
import { serveSite } from "../e2e/serve.ts";

const LONG_TASK_MS = 100;
const BATCH_SIZES = [20, 200, 2000];

interface TraceEvent {
  readonly name: string;
  readonly tid: number;
  readonly ts: number;
  /** Microseconds by the clock, and on the processor. */
  readonly dur?: number;
  readonly tdur?: number;
}

const { values } = parseArgs({
  options: { screenshot: { type: "string" }, site: { type: "string", default: "dist" } },
});
const site = await serveSite(values.site);
const browser = await chromium.launch({ executablePath: findChromium(), args: QUIET_FLAGS });
try {
  await measureBatch(browser);
  if (values.screenshot) await takeScreenshot(browser, values.screenshot);
} finally {
  await browser.close();
  await site.close();
}

async function newPage(
  browser: Browser,
  width: number,
  height: number,
  deviceScaleFactor = 1,
): Promise<Page> {
  const page = await browser.newPage({ viewport: { width, height }, deviceScaleFactor });
  page.setDefaultTimeout(900_000);
  return page;
}

async function waitForStage(page: Page, stage: string): Promise<void> {
  await page.locator(`.stage[data-stage=${stage}]`).waitFor();
}

async function measureBatch(browser: Browser): Promise<void> {
  const page = await newPage(browser, 1366, 768);
  await browser.startTracing(page, {
    categories: ["devtools.timeline", "disabled-by-default-devtools.timeline", "blink.user_timing"],
  });
  await page.goto(site.url);
  await waitForStage(page, "Solving");
  await page.evaluate(() => void performance.mark("solving"));
  await waitForStage(page, "Done");
  const tasks = mainThreadTasks(JSON.parse((await browser.stopTracing()).toString()).traceEvents);
  const longest = (field: "dur" | "tdur"): number =>
    tasks.reduce((most, task) => Math.max(most, task[field] ?? 0), 0) / 1000;
  const late = tasks.filter(({ dur = 0 }) => dur > 1000 * LONG_TASK_MS).length;

  const calls: string[] = [];
  for (const instances of BATCH_SIZES.toReversed()) {
    if (calls.length > 0) {
      await page.getByRole("spinbutton", { name: "Instances" }).fill(`${instances}`);
      await page.keyboard.press("Enter");
      await waitForStage(page, "Done");
    }
    await page.waitForTimeout(2000);
    calls.unshift((await page.locator("[data-draw-calls]").getAttribute("data-draw-calls"))!);
  }
  await page.close();
  console.log(
    `longest of ${tasks.length} main-thread tasks while 2,000 instances solve and Monaco loads: ` +
      `${longest("dur").toFixed(0)} ms by the clock (${late} over ${LONG_TASK_MS}), ${longest("tdur").toFixed(0)} ms on the processor`,
  );
  console.log(`${calls.join(", ")} draw calls for ${BATCH_SIZES.join(", ")} instances`);
}

/** The tasks that ran a script on the page's own thread, after the mark. */
function mainThreadTasks(events: readonly TraceEvent[]): TraceEvent[] {
  const mark = events.find(({ name }) => name === "solving")!;
  const own = events.filter(({ tid, ts }) => tid === mark.tid && ts >= mark.ts).sort((a, b) => a.ts - b.ts);
  const scripted = new Set<TraceEvent>();
  let task: TraceEvent | undefined;
  for (const event of own) {
    if (event.name === "RunTask") task = event;
    else if (task && /FunctionCall|RunMicrotasks|[eE]valuate(Script|Module)/.test(event.name))
      scripted.add(task);
  }
  return [...scripted];
}

async function takeScreenshot(browser: Browser, path: string): Promise<void> {
  const page = await newPage(browser, 1600, 900, 1.25);
  await page.goto(site.url);
  await page
    .getByTestId("solved")
    .filter({ hasText: /^1,[3-9]/ })
    .waitFor();
  await page.locator(".monaco-editor").waitFor();
  await page.screenshot({ path });
}
