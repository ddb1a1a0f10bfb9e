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
          maxWorkers: "100%",
          sequence: { groupOrder: 0 },
          ...patience,
        },
      },
      // In one process, so that they share a device and its pipelines.
      {
        test: {
          name: "gpu",
          include: ["src/**/*.gpu.test.ts"],
          isolate: false,
          sequence: { groupOrder: 1 },
          fileParallelism: false,
          ...patience,
        },
      },
      // `npm run check`: what takes minutes, or needs other tools.
      {
        test: {
          name: "slow",
          include: ["{src,e2e}/**/*.slow.test.ts"],
          ...patience,
          testTimeout: 1_200_000,
          fileParallelism: false,
        },
      },
    ],
  },
});
