import { expect, test } from "./fixtures.ts";
import { firstDownload, MOST_KILOBYTES } from "./tools/first-download.ts";

test(`at most ${MOST_KILOBYTES} kB are fetched before the first picture`, async ({ page }) => {
  const { total, files } = await firstDownload(page, process.env.WEBIPM_SITE!);
  expect(files.map(({ path }) => path)).toEqual(
    expect.arrayContaining(["examples/nav.mod", expect.stringContaining("wasm")]),
  );
  expect(total, "`npm run size` lists the files").toBeLessThanOrEqual(MOST_KILOBYTES);
});

test("what the build leaves of three compiles the shaders of lines, strokes and solids", async ({
  page,
  playground,
}) => {
  await page.addInitScript(() => {
    const { linkProgram } = WebGL2RenderingContext.prototype;
    window.linked = [];
    WebGL2RenderingContext.prototype.linkProgram = function (program) {
      linkProgram.call(this, program);
      const logs = this.getAttachedShaders(program).map((shader) => this.getShaderInfoLog(shader));
      window.linked.push(this.getProgramParameter(program, this.LINK_STATUS) || logs.join());
    };
  });
  await playground.openExample("nav", { instances: 2 });
  await expect(page.locator("[data-draw-calls]")).toBeAttached();
  const linked = await page.evaluate(() => window.linked);
  expect(linked.length).toBeGreaterThanOrEqual(3);
  expect(linked).toEqual(linked.map(() => true));
});
