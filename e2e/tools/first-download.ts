import { gzipSync } from "node:zlib";
import type { Page, Request } from "@playwright/test";

export const MOST_KILOBYTES = 450;

/** After five seconds without a picture the page loads the rest anyway. A busy machine must not bring that about. */
const NO_LONG_TIMERS = `{
  const start = setTimeout.bind(window);
  window.setTimeout = (work, delay, ...rest) => (delay >= 5000 ? 0 : start(work, delay, ...rest));
}`;

export interface Download {
  /** Kilobytes, gzipped. */
  readonly total: number;
  /** The largest first. */
  readonly files: readonly { path: string; size: number }[];
}

/** Everything that a new `page` asks of the site until instances are drawn: itself, its workers and the model. */
export async function firstDownload(page: Page, site: string): Promise<Download> {
  const requests: Request[] = [];
  page.context().on("request", (request) => requests.push(request));
  await page.addInitScript(NO_LONG_TIMERS);
  await page.addInitScript(() => {
    const observer = new MutationObserver(() => {
      performance.mark("picture");
      observer.disconnect();
    });
    observer.observe(document, { subtree: true, attributeFilter: ["data-draw-calls"] });
  });
  const failure = new Promise((_, reject) => page.on("pageerror", reject));
  await Promise.race([failure, page.goto(site).then(() => page.locator("[data-draw-calls]").waitFor())]);
  const pictured = await page.evaluate(
    () => performance.timeOrigin + performance.getEntriesByName("picture")[0].startTime,
  );
  // A request has its time once it is answered.
  const own = requests.filter((request) => request.url().startsWith(site));
  await Promise.all(own.map((request) => request.response()));
  const early = own.filter((request) => request.timing().startTime < pictured);
  const files = await Promise.all(
    [...new Set(early.map((request) => request.url()))].map(async (url) => ({
      path: url.slice(site.length) || "index.html",
      size: gzipSync(await (await fetch(url)).arrayBuffer()).length / 1000,
    })),
  );
  return {
    total: files.reduce((sum, { size }) => sum + size, 0),
    files: files.sort((a, b) => b.size - a.size),
  };
}
