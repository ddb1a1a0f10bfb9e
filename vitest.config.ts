import { defineConfig } from "vitest/config";

// A software adapter takes tens of seconds to compile the solver's pipelines.
const patience = { testTimeout: 240_000, hookTimeout: 240_000 };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "cpu",
          include: ["src/**/*.test.{ts,tsx}"],
          exclude: ["**/*.{gpu,slow}.test.ts"],
          ...patience,
        },
      },
      // In one process, so that they share a device and its pipelines.
      {
        test: {
          name: "gpu",
          include: ["src/**/*.gpu.test.ts"],
          isolate: false,
          fileParallelism: false,
          ...patience,
        },
      },
      // For CI only.
      { test: { name: "slow", include: ["src/**/*.slow.test.ts"], ...patience } },
    ],
  },
});
