import { execFileSync, spawnSync } from "node:child_process";

/** Installs those of Debian's `packages` that are missing. That takes root: anyone else is told what to install. */
export function needDebianPackages(packages: readonly string[]): void {
  const isInstalled = (name: string): boolean =>
    spawnSync("dpkg-query", ["--show", "--showformat=${db:Status-Status}", name]).stdout?.toString() ===
    "installed";
  const missing = packages.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  if (process.getuid?.() !== 0) {
    throw new Error(
      `This check needs Debian's ${missing.join(", ")}: install that, or run the check as root.`,
    );
  }
  const apt = (...words: string[]): unknown =>
    execFileSync("apt-get", ["-qq", "-o", "DPkg::Lock::Timeout=600", ...words], {
      env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
      stdio: ["ignore", "ignore", "inherit"],
    });
  apt("update");
  apt("install", "--yes", "--no-install-recommends", ...missing);
}
