import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CACHE = fileURLToPath(new URL("../../.cache/python", import.meta.url));

/**
 * The path of a Python that has `packages` (pip's requirements, such as `casadi`). Each set of packages gets
 * a virtual environment under .cache/, made on first use.
 */
export function pythonWith(packages: readonly string[]): string {
  const folder = join(
    CACHE,
    [...packages]
      .sort()
      .join("+")
      .replace(/[^\w.+-]/g, "_") || "bare",
  );
  const windows = process.platform === "win32";
  const python = join(folder, windows ? "Scripts/python.exe" : "bin/python");
  const ready = join(folder, "ready");
  if (existsSync(ready) && existsSync(python)) return python;

  // Standard output is kept for the caller's own results.
  const run = (command: string, args: string[]): unknown =>
    execFileSync(command, args, { stdio: ["ignore", process.stderr, process.stderr] });
  run(process.env.PYTHON ?? (windows ? "python" : "python3"), ["-m", "venv", "--clear", folder]);
  if (packages.length > 0) {
    run(python, ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", ...packages]);
  }
  writeFileSync(ready, "");
  return python;
}
