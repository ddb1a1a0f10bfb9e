// `npm run size` builds the site, and lists what Chromium fetches before the first picture. `--sources` also
// lists the source files that take the most room in that.
import { existsSync, readFileSync } from "node:fs";
import { SourceMap, type SourceMapping } from "node:module";
import { parseArgs } from "node:util";
import { chromium } from "@playwright/test";
import { build } from "vite";
// @ts-expect-error: this file runs before anything is installed, so it is plain JavaScript.
import { findChromium, QUIET_FLAGS } from "../.config/chromium.js";
import { serveSite } from "../e2e/serve.ts";
import { firstDownload, MOST_KILOBYTES, type Download } from "../e2e/tools/first-download.ts";

const FOLDER = ".cache/size";
const SOURCES_LISTED = 80;
/** The source maps are asked about one character in so many. */
const STRIDE = 16;

function list(sizes: readonly { path: string; size: number }[]): void {
  for (const { path, size } of sizes) console.log(`${size.toFixed(1).padStart(6)} kB ${path}`);
}

/** Shares out each file's gzipped size among its sources, by their characters. */
function bySource(files: Download["files"]): { path: string; size: number }[] {
  const sizes = new Map<string, number>();
  for (const { path, size } of files.filter((file) => existsSync(`${FOLDER}/${file.path}.map`))) {
    const text = readFileSync(`${FOLDER}/${path}`, "utf8");
    const map = new SourceMap(JSON.parse(readFileSync(`${FOLDER}/${path}.map`, "utf8")));
    for (const [row, line] of text.split("\n").entries()) {
      for (let column = 0; column < line.length; column += STRIDE) {
        const { originalSource = path } = map.findEntry(row, column) as SourceMapping;
        const source = originalSource.replace(/^(\.\.\/)+/, "");
        const share = Math.min(STRIDE, line.length - column) / text.length;
        sizes.set(source, (sizes.get(source) ?? 0) + share * size);
      }
    }
  }
  return [...sizes].map(([path, size]) => ({ path, size })).sort((a, b) => b.size - a.size);
}

const { values } = parseArgs({ options: { sources: { type: "boolean" } } });
await build({ logLevel: "error", build: { outDir: FOLDER, sourcemap: values.sources && "hidden" } });
const site = await serveSite(FOLDER);
const browser = await chromium.launch({ executablePath: findChromium(), args: QUIET_FLAGS });
try {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  page.setDefaultTimeout(120_000);
  const { total, files } = await firstDownload(page, site.url);
  await page.close();
  if (values.sources) list(bySource(files).slice(0, SOURCES_LISTED));
  list(files);
  console.log(`${total.toFixed(1)} kB gzipped before the first picture, of ${MOST_KILOBYTES} kB at most`);
} finally {
  await browser.close();
  await site.close();
}
