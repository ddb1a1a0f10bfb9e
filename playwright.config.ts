import { defineConfig } from "@playwright/test";
import { findChromium, QUIET_FLAGS, SOFTWARE_ADAPTER_FLAGS } from "./.config/chromium.js";

const executablePath = findChromium();

export default defineConfig({
  testDir: "e2e",
  testMatch: "*.spec.ts",
  globalSetup: "./e2e/build-site.ts",
  // The solver and the software renderer take a core each.
  workers: 1,
  timeout: 90_000,
  expect: { timeout: 30_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: { viewport: { width: 1366, height: 768 }, reducedMotion: "reduce", actionTimeout: 30_000 },
  projects: [
    {
      name: "no adapter",
      testIgnore: ["*.gpu.spec.ts", "*.slow.spec.ts"],
      use: { launchOptions: { executablePath, args: QUIET_FLAGS } },
    },
    // `npm run check:page`.
    {
      name: "slow",
      testMatch: "*.slow.spec.ts",
      use: { launchOptions: { executablePath, args: QUIET_FLAGS } },
    },
    {
      name: "software adapter",
      testMatch: "*.gpu.spec.ts",
      timeout: 300_000,
      use: { launchOptions: { executablePath, args: [...QUIET_FLAGS, ...SOFTWARE_ADAPTER_FLAGS] } },
    },
  ],
});
