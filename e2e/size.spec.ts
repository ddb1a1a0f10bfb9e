import { expect, test } from "./fixtures.ts";
import { firstDownload, MOST_KILOBYTES } from "./tools/first-download.ts";

test(`at most ${MOST_KILOBYTES} kB are fetched before the first picture`, async ({ page }) => {
  const { total, files } = await firstDownload(page, process.env.WEBIPM_SITE!);
  expect(files.map(({ path }) => path)).toEqual(
    expect.arrayContaining(["examples/nav.mod", expect.stringContaining("wasm")]),
  );
  expect(total, "`npm run size` lists the files").toBeLessThanOrEqual(MOST_KILOBYTES);
});
