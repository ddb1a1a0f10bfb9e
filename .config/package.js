// Builds what the npm package holds: lib/ (command line, library, types) and dist/ (the playground).
// It is the `prepare` script, the only one that npm runs both for `npm pack` and for a git URL.
import { readFileSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { buildShaders, bundle, bundleForNode, ROOT, runNode } from "./bundle.js";

/** npm also runs `prepare` when it installs a checkout's own dependencies, where there is nothing to pack. */
function isInstallingDependencies({ npm_command, npm_config_global, npm_config_local_prefix = "." }) {
  const isHere = realpathSync(npm_config_local_prefix) === realpathSync(ROOT);
  return /^(install|ci|update|uninstall)/.test(npm_command ?? "") && isHere && npm_config_global !== "true";
}

/** The source names its worker as Vite wants it; in the package that is a file beside the others. */
const workerBeside = {
  name: "worker-beside",
  setup(build) {
    build.onLoad({ filter: /src[\\/]browser\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace("./runtime/cpu/browser-worker.ts", "./browser-worker.js"),
      loader: "ts",
    }));
  },
};

async function buildPackage() {
  // How the package is being installed must not reach the npm that fetches the tools to build it.
  const settings = /^npm_config_(global|location|prefix|local_prefix|omit|dry_run|json|install_links)$/;
  runNode(
    [".config/setup.js"],
    Object.fromEntries(Object.entries(process.env).filter(([name]) => !settings.test(name))),
  );
  buildShaders();
  rmSync(join(ROOT, "lib"), { recursive: true, force: true });
  await bundleForNode("lib/node", { index: "src/node.ts" });
  await bundle({
    platform: "browser",
    outdir: "lib/browser",
    entryPoints: { index: "src/browser.ts", "browser-worker": "src/runtime/cpu/browser-worker.ts" },
    plugins: [workerBeside],
  });
  runNode(["node_modules/typescript/bin/tsc", "--project", ".config/tsconfig.package.json"]);
  runNode(["node_modules/vite/bin/vite.js", "build", "--logLevel", "warn"]);
}

if (!isInstallingDependencies(process.env)) await buildPackage();
