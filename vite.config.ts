import react from "@vitejs/plugin-react";
import { defineConfig, type Plugin } from "vite";
// @ts-expect-error: the files of .config/ are plain JavaScript.
import { leanThree } from "./.config/lean-three.js";

/**
 * Scripts come from the site alone, and no text can become one. The CPU back end compiles WebAssembly, and
 * Monaco writes style elements and attributes.
 */
const POLICY = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "worker-src 'self'",
  "connect-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

/** Static hosts set no headers, so the policy stands in the page. The development server needs inline scripts. */
function contentSecurityPolicy(): Plugin {
  const attrs = { "http-equiv": "Content-Security-Policy", content: POLICY };
  return {
    name: "content-security-policy",
    apply: "build",
    transformIndexHtml: () => [{ tag: "meta", attrs, injectTo: "head-prepend" }],
  };
}

const LIBRARY = /^(?!.*node_modules).*\/src\/(?!playground\/)[\w/-]+\.ts$/;

export default defineConfig({
  base: "./",
  plugins: [react(), contentSecurityPolicy(), leanThree()],
  // The workers import no module for its effects alone, so one whose exports go unused can be left out whole.
  worker: { format: "es", rolldownOptions: { treeshake: { moduleSideEffects: false } } },
  // Everything that is loaded late is listed, or the development server would reload the page on meeting it.
  optimizeDeps: { entries: ["index.html", "src/playground/solver/worker.ts"] },
  build: {
    target: "es2022",
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 4000,
    reportCompressedSize: false,
    // Nor does the library, so its entry points bring the page just what it uses.
    rolldownOptions: { treeshake: { moduleSideEffects: [{ test: LIBRARY, sideEffects: false }] } },
  },
});
