import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { vi } from "vitest";
import type { ProblemSource } from "../../src/playground/solver/protocol.ts";
import { packLink } from "../../src/playground/storage/link.ts";
import { EMPTY_WORK, type Work } from "../../src/playground/storage/work.ts";
import type { Driver } from "./driver.ts";

const SCREENSHOTS = ".cache/screenshots";
export const PATIENCE = { timeout: 120_000, interval: 250 };

/**
 * Keeps uncaught errors and the back end that each result names, and takes what is downloaded, for which these
 * browsers would open a dialog.
 */
const WATCH = `(() => {
  window.faults = [];
  addEventListener("error", (event) => faults.push(event.message));
  addEventListener("unhandledrejection", (event) => faults.push(String(event.reason)));
  const { get } = Object.getOwnPropertyDescriptor(MessageEvent.prototype, "data");
  window.solvedOn = {};
  Object.defineProperty(MessageEvent.prototype, "data", { get() {
    for (const { instance, backend } of get.call(this)?.update?.results ?? []) solvedOn[instance] = backend;
    return get.call(this);
  } });
  const [blobs, { createObjectURL }] = [new Map(), URL];
  URL.createObjectURL = (blob) => { const url = createObjectURL(blob); blobs.set(url, blob); return url; };
  HTMLAnchorElement.prototype.click = function () { window.downloaded = blobs.get(this.href); };
})()`;

/** The page as a user meets it, in any browser. */
export class Visitor {
  constructor(
    readonly driver: Driver,
    private readonly site: string,
  ) {}

  /** Loads the page anew, even if only the fragment differs. */
  async goto(fragment: string = ""): Promise<void> {
    await this.driver.goto(`${this.site}icon.svg`);
    await this.driver.goto(`${this.site}${fragment}`);
    await this.driver.evaluate(WATCH);
  }

  async open(source: Partial<ProblemSource>, view: Partial<Work> = {}): Promise<void> {
    const work = { ...EMPTY_WORK, ...view, source: { ...EMPTY_WORK.source, ...source } };
    await this.goto(`#link=${await packLink(work, async (path) => readFileSync(`public/${path}`, "utf8"))}`);
  }

  /** Waits for an expression in the page to have a value. */
  value<Value>(expression: string, timeout: number = PATIENCE.timeout): Promise<Value> {
    return vi.waitFor(
      async () => {
        const value = await this.driver.evaluate(expression);
        if (value === undefined || value === null) throw new Error(`the page never had ${expression}`);
        return value as Value;
      },
      { ...PATIENCE, timeout },
    );
  }

  /** The first element that fits, and whose text or label has `words`. */
  private find(selector: string, words: string = ""): string {
    return `[...document.querySelectorAll(${JSON.stringify(selector)})].find((element) =>
      !element.disabled && (element.textContent + element.ariaLabel).includes(${JSON.stringify(words)}))`;
  }

  text(selector: string, words?: string, timeout?: number): Promise<string> {
    return this.value(`${this.find(selector, words)}?.textContent`, timeout);
  }

  box(selector: string, words?: string): Promise<DOMRect> {
    return this.value(`${this.find(selector, words)}?.getBoundingClientRect().toJSON()`);
  }

  async click(selector: string, words?: string): Promise<void> {
    const { x, y, width, height } = await this.box(selector, words);
    await this.driver.click(Math.round(x + width / 2), Math.round(y + height / 2));
  }

  /** Waits until something is painted on a 2D canvas. */
  async painted(selector: string): Promise<void> {
    await this.value(`((canvas) => {
      const pixels = canvas?.height && canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
      return (pixels && new Set(pixels).size > 2) || null;
    })(${this.find(selector)})`);
  }

  async exportResults(): Promise<Record<string, unknown>[]> {
    await this.click("header button", "Export");
    await this.click(".popup-item", "JSON lines");
    const lines = await this.value<string>("window.downloaded?.text()");
    return lines
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  }

  async screenshot(name: string): Promise<void> {
    await this.driver.evaluate(
      "document.fonts.ready.then(() => new Promise((done) => setTimeout(done, 500)))",
    );
    mkdirSync(SCREENSHOTS, { recursive: true });
    writeFileSync(
      `${SCREENSHOTS}/${name.replace(/\W+/g, "-").slice(0, 60)}.png`,
      await this.driver.screenshot(),
    );
  }
}
