// The built site in each engine. Every test leaves a picture in .cache/screenshots/.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { readRows, sample } from "../conformance/samples.ts";
import { DISC } from "../models.ts";
import { serveSite } from "../serve.ts";
import { openChromium, openFirefox } from "./puppeteer.ts";
import { PATIENCE, Visitor } from "./visitor.ts";
import { openWebKit } from "./webkit.ts";

const FOLDER = ".cache/site";
const ENGINES = [
  // Playwright's specs have Chromium on the CPU.
  { name: "Chromium", open: openChromium, cpu: false, wgsl: true },
  { name: "Firefox", open: openFirefox, cpu: true, wgsl: true },
  { name: "WebKit", open: openWebKit, cpu: true, wgsl: false },
];

let site;
beforeAll(async () => {
  execFileSync(
    process.execPath,
    ["node_modules/vite/bin/vite.js", "build", "--logLevel", "error", "--outDir", FOLDER],
    {
      env: { ...process.env, NODE_ENV: "production" },
    },
  );
  site = await serveSite(FOLDER);
});
afterAll(() => site.close());

for (const { name, open, cpu, wgsl } of ENGINES)
  describe(name, () => {
    let visitor;
    beforeAll(async () => void (visitor = new Visitor(await open(), site.url)), 900_000);
    afterAll(() => visitor?.driver.close());
    afterEach(async ({ task }) => {
      await visitor.screenshot(`${name} ${task.name}`);
      expect(await visitor.value("window.faults")).toEqual([]);
    });

    const done = (timeout) => visitor.text(".stage", "Done", timeout);
    const openDisc = (source) => visitor.open({ model: { name: "disc.mod", text: DISC }, ...source });
    async function expectCost(cost) {
      await expect
        .poll(async () => Number(await visitor.text("[data-testid=cost]")), PATIENCE)
        .toBeCloseTo(cost, 5);
      await done();
    }

    if (cpu) {
      test("the first page solves, draws, and has its slot chart inside the axes", async () => {
        await visitor.goto();
        await expect.poll(() => visitor.text("[data-testid=solved]"), PATIENCE).toMatch(/^[1-9]/);
        expect(
          Number(await visitor.value("document.querySelector('[data-draw-calls]')?.dataset.drawCalls")),
        ).toBeGreaterThan(2);
        await visitor.click("button", "Stop");
        await visitor.painted(".chart-slots canvas");
        const { left, top } = await visitor.box(".chart-slots canvas");
        const corner =
          "(({ e, f }) => [e, f])(document.querySelector('.chart-slots .plot-axes').getScreenCTM())";
        expect(await visitor.value(corner)).toEqual([expect.closeTo(left, 0), expect.closeTo(top, 0)]);
      });

      test("an edit is solved, and its link opens with it", async () => {
        await openDisc();
        await expectCost(4);
        await visitor.click(".editor-card .card-body");
        await visitor.click(".monaco-editor .view-line");
        await visitor.driver.typeOver("var x; minimize f: x^2 - 6*x + 16;");
        await visitor.click("button", "Run");
        await expectCost(7);

        await visitor.click("header button", "Share");
        const link = await visitor.value("document.querySelector('input[aria-label=Link]')?.value");
        await visitor.driver.goto(`${site.url}icon.svg`);
        await visitor.driver.evaluate("[localStorage, sessionStorage].forEach((store) => store.clear())");
        await visitor.goto(new URL(link).hash);
        await expectCost(7);
      });

      test("a lesson shows its branch, and steps", async () => {
        await visitor.goto("#lesson=watchdog");
        const sentence = "[aria-label='This iteration']";
        expect(await visitor.text(sentence, "Iteration 11")).toContain("After 10 shortened steps");
        await visitor.click("button", "Next iterate");
        await expect.poll(() => visitor.text(sentence), PATIENCE).toContain("Iteration 12");
      });

      test("results are plotted, and exported", async () => {
        await openDisc({ files: [{ name: "a.csv", text: "a\n3\n6\n" }] });
        await done();
        await visitor.painted(".scene-plots canvas");
        expect(await visitor.exportResults()).toMatchObject(
          [4, 25].map((cost) => ({ status: "optimal", objective: expect.closeTo(cost, 5) })),
        );
      });
    }

    if (wgsl) {
      test("nav.mod has IPOPT's costs in WGSL", async () => {
        const rows = sample(readRows("e2e/conformance/scenarios/nav-90.csv"), 3);
        const text = ["start_x,start_y", ...rows.map((row) => `${row.start_x},${row.start_y}`)].join("\n");
        const model = { name: "nav.mod", text: readFileSync("public/examples/nav.mod", "utf8") };
        await visitor.open({ model, files: [{ name: "starts.csv", text }] }, { backend: "software" });
        await done(900_000);
        expect(await visitor.value("window.solvedOn"), await visitor.text("body")).toEqual({
          0: "gpu",
          1: "gpu",
          2: "gpu",
        });
        expect(await visitor.exportResults()).toMatchObject(
          rows.map((row) => ({
            status: "optimal",
            objective: expect.closeTo(Number(row.monotone_objective), 4),
          })),
        );
      });
    }
  });
