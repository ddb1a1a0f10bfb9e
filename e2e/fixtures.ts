import { readFileSync } from "node:fs";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect, type BrowserContext, type Locator, type Page } from "@playwright/test";
import type { ProblemSource } from "../src/playground/solver/protocol.ts";
import { packLink } from "../src/playground/storage/link.ts";
import { EMPTY_WORK, type Work } from "../src/playground/storage/work.ts";

export { expect };

type Settings = Partial<Omit<Work, "source"> & Omit<ProblemSource, "model">> & { name?: string };

/** The page as a user meets it. */
export class Playground {
  readonly stage: Locator;
  readonly solved: Locator;
  readonly messages: Locator;
  readonly notices: Locator;
  readonly editor: Locator;

  constructor(readonly page: Page) {
    this.stage = page.getByRole("status", { name: "Stage" });
    this.solved = page.getByTestId("solved");
    this.messages = page.getByRole("region", { name: "Messages" });
    this.notices = page.getByRole("complementary", { name: "Notices" });
    this.editor = page.locator(".monaco-editor .view-lines");
  }

  async goto(fragment = ""): Promise<void> {
    await this.page.goto(`${process.env.WEBIPM_SITE}${fragment}`);
  }

  /** Opens a model by a link, as in `open(text, { instances: 8, lowerView: "race" })`. */
  async open(
    text: string,
    { name = "model.mod", files = [], set = {}, options = {}, instances, seed, ...view }: Settings = {},
  ): Promise<void> {
    const work = {
      ...EMPTY_WORK,
      ...view,
      source: { model: { name, text }, files, set, options, instances, seed },
    };
    await this.goto(`#link=${await packLink(work, async (path) => readFileSync(`public/${path}`, "utf8"))}`);
  }

  /** Opens `public/examples/NAME.mod`, in most cases with a few `instances` only. */
  async openExample(name: string, settings: Settings = {}): Promise<void> {
    const text = readFileSync(`public/examples/${name}.mod`, "utf8");
    await this.open(text, { name: `${name}.mod`, example: name, ...settings });
  }

  button(name: string | RegExp): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  tab(name: string): Locator {
    return this.page.getByRole("tab", { name, exact: true });
  }

  async done(timeout?: number): Promise<void> {
    await expect(this.stage).toHaveText("Done", { timeout });
  }

  /** Waits until the batch is done with this cost, or this mean cost. */
  async expectCost(cost: number, digits = 5): Promise<void> {
    await expect
      .poll(async () => Number(await this.page.getByTestId("cost").textContent()))
      .toBeCloseTo(cost, digits);
    await this.done();
  }

  /** Puts the cursor in Monaco, which loads when it is reached for. */
  async focusEditor(): Promise<void> {
    await this.page.locator(".editor-card .card-body").hover();
    await this.editor.click({ position: { x: 1, y: 5 } });
  }

  async replaceText(text: string): Promise<void> {
    await this.focusEditor();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }

  /** Chooses an entry of one of the header's menus. */
  async choose(menu: string, entry: string | RegExp): Promise<void> {
    await this.page.getByRole("button", { name: new RegExp(`^${menu}(:|$)`) }).click();
    await this.page.locator(".popup-item", { hasText: entry }).first().click();
  }

  async download(start: () => Promise<void>): Promise<{ name: string; buffer: Buffer }> {
    const [download] = await Promise.all([this.page.waitForEvent("download"), start()]);
    return { name: download.suggestedFilename(), buffer: readFileSync(await download.path()) };
  }

  async openFiles(files: Record<string, string | Uint8Array>): Promise<void> {
    const [chooser] = await Promise.all([
      this.page.waitForEvent("filechooser"),
      this.choose("Open", "Open files"),
    ]);
    const payload = Object.entries(files).map(([name, content]) => ({
      name,
      mimeType: "",
      buffer: Buffer.from(content),
    }));
    await chooser.setFiles(payload);
  }

  async expectAccessible(): Promise<void> {
    const { violations } = await new AxeBuilder({ page: this.page })
      .options({ resultTypes: ["violations"] })
      .setLegacyMode()
      .analyze();
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    expect(serious.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html.slice(0, 200))}`)).toEqual(
      [],
    );
  }
}

function watchForFaults(context: BrowserContext, faults: string[]): void {
  context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("weberror", (error) => faults.push(`${error.error().stack}`));
  context.on("request", (request) => {
    const url = request.url();
    if (!url.startsWith(process.env.WEBIPM_SITE!) && !/^(data|blob):/.test(url))
      faults.push(`request to ${url}`);
  });
}

interface Fixtures {
  /** Console errors, uncaught errors and requests outside the site's path. Any that is left fails the test. */
  faults: string[];
  playground: Playground;
  /** The page in another browser profile, which has nothing stored. */
  freshProfile: () => Promise<Playground>;
}

export const test = base.extend<Fixtures>({
  faults: [
    async ({ context }, provide) => {
      const faults: string[] = [];
      watchForFaults(context, faults);
      await provide(faults);
      expect(faults).toEqual([]);
    },
    { auto: true },
  ],
  playground: async ({ page }, provide) => provide(new Playground(page)),
  freshProfile: async ({ browser, faults }, provide) => {
    const contexts: BrowserContext[] = [];
    await provide(async () => {
      const context = await browser.newContext();
      contexts.push(context);
      watchForFaults(context, faults);
      return new Playground(await context.newPage());
    });
    for (const context of contexts) await context.close();
  },
});
