import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { pythonWith } from "../tools/python.ts";

const files = execFileSync("git", ["ls-files", "--cached", "--others", "--exclude-standard", "*.py"], {
  encoding: "utf8",
})
  .trim()
  .split("\n");
/** Tests need no annotations. */
const sources = files.filter((file) => !/^import (unittest|pytest)$/m.test(readFileSync(file, "utf8")));

test.each([
  ["ruff check --config .config/ruff.toml", files],
  ["ruff format --check --config .config/ruff.toml", files],
  ["mypy --strict --ignore-missing-imports --cache-dir .cache/mypy", sources],
])("%s", (command, paths) => {
  const python = pythonWith(["mypy", "numpy", "ruff"]);
  const { status, stdout, stderr } = spawnSync(python, ["-m", ...command.split(" "), ...paths], {
    encoding: "utf8",
  });
  expect(paths).not.toEqual([]);
  expect(status, stdout + stderr).toBe(0);
});
