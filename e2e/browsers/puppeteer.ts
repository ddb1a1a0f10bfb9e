import { existsSync } from "node:fs";
import puppeteer, { type LaunchOptions } from "puppeteer-core";
// @ts-expect-error: the files of .config/ are plain JavaScript.
import { findChromium, QUIET_FLAGS, SOFTWARE_ADAPTER_FLAGS } from "../../.config/chromium.js";
import { needDebianPackages } from "../tools/debian.ts";
import { openDisplay, WINDOW, type Driver } from "./driver.ts";

const SWIFTSHADER = "/usr/lib/chromium/vk_swiftshader_icd.json";
const PATIENCE_MS = 300_000;

async function drive(options: LaunchOptions, afterwards?: () => Promise<void>): Promise<Driver> {
  const browser = await puppeteer
    .launch({ timeout: PATIENCE_MS, protocolTimeout: PATIENCE_MS, ...options })
    .catch(async (error) => {
      await afterwards?.();
      throw error;
    });
  const [page] = await browser.pages();
  await page.setViewport(WINDOW);
  return {
    goto: async (url) => void (await page.goto(url, { timeout: PATIENCE_MS })),
    evaluate: (expression) => page.evaluate(expression),
    click: (x, y) => page.mouse.click(x, y),
    async typeOver(text) {
      await page.keyboard.down("Control");
      await page.keyboard.press("a");
      await page.keyboard.up("Control");
      await page.keyboard.type(text);
    },
    screenshot: () => page.screenshot(),
    close: () => browser.close().finally(afterwards),
  };
}

/** With its own WebGPU, which is wgpu and naga, on the software driver that comes with Chromium. */
export async function openFirefox(): Promise<Driver> {
  needDebianPackages(["firefox-esr", "libvulkan1", ...(existsSync(SWIFTSHADER) ? [] : ["chromium"])]);
  const display = await openDisplay();
  const switchedOn = [
    "dom.webgpu.enabled",
    "dom.webgpu.workers.enabled",
    "gfx.webgpu.ignore-blocklist",
    "webgl.force-enabled",
  ];
  return drive(
    {
      browser: "firefox",
      executablePath: "/usr/bin/firefox-esr",
      headless: false,
      env: { ...display.env, VK_ICD_FILENAMES: SWIFTSHADER },
      extraPrefsFirefox: Object.fromEntries(switchedOn.map((name) => [name, true])),
    },
    display.close,
  );
}

export function openChromium(): Promise<Driver> {
  return drive({
    executablePath: findChromium(),
    args: ["--no-sandbox", ...QUIET_FLAGS, ...SOFTWARE_ADAPTER_FLAGS],
  });
}
