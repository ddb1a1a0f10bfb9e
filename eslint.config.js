import { fileURLToPath } from "node:url";
import js from "@eslint/js";
import imports, { createNodeResolver } from "eslint-plugin-import-x";
import reactHooks from "eslint-plugin-react-hooks";
import globals from "globals";
import typescript from "typescript-eslint";
import { ZONES } from "./.config/layers.js";

export default typescript.config(
  { ignores: ["dist", "lib", "src/generated", ".cache", "test-results", "playwright-report"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["src/**/*.{ts,tsx}", "bench/**/*.ts", "e2e/*/**/*.ts"],
    ignores: ["**/*.test.*"],
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
  {
    files: ["src/playground/**"],
    plugins: { "react-hooks": reactHooks },
    rules: { "react-hooks/rules-of-hooks": "error", "react-hooks/exhaustive-deps": "error" },
  },
  {
    files: ["src/**/*.{ts,tsx}"],
    ignores: ["**/*.test.*", "src/testing/**"],
    plugins: { imports },
    settings: { "import-x/resolver-next": [createNodeResolver()] },
    rules: {
      "imports/no-restricted-paths": [
        "error",
        { basePath: fileURLToPath(new URL(".", import.meta.url)), zones: ZONES },
      ],
    },
  },
  {
    files: ["src/**"],
    ignores: ["src/playground/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: ["react", "react-dom", "three", "zustand", "monaco-editor"] },
      ],
    },
  },
);
