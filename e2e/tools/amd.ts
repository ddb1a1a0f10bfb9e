// A hardware driver's verdict on shaders: Mesa compiles naga's SPIR-V for a Radeon RX 6800, and needs no such chip.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { validate, writeSpirv } from "naga-wasm";
import { needDebianPackages } from "./debian.ts";
import type { Shader } from "./kernels.ts";
import { parseForNaga } from "./naga.ts";

/** It takes .spv files, and prints for each a line of JSON with `seconds` and the driver's statistics. */
const PROGRAM = process.env.AMD_STATS ?? "../shared/tools/amd-stats";

export interface Verdict {
  readonly name: string;
  /** Of processor time, to compile. */
  readonly seconds: number;
  /** Vector registers. */
  readonly registers: number;
  /** Registers, vector and scalar, that did not fit. */
  readonly spilled: number;
  readonly workgroupBytes: number;
  /** How many subgroups a SIMD can hold at once. */
  readonly occupancy: number;
}

export function compileForAmd(shaders: readonly Shader[]): Verdict[] {
  if (!existsSync(PROGRAM))
    throw new Error("AMD_STATS must name the program amd-stats: see docs/performance.md.");
  needDebianPackages(["gcc", "libc6-dev", "libvulkan-dev", "mesa-vulkan-drivers"]);
  const folder = mkdtempSync(join(tmpdir(), "webipm-spirv-"));
  try {
    const files = shaders.map(({ source }, index) => {
      const [file, module] = [join(folder, `${index}.spv`), parseForNaga(source)];
      writeFileSync(file, writeSpirv(module, validate(module)));
      return file;
    });
    const lines = execFileSync(PROGRAM, files, { encoding: "utf8", stdio: "pipe" }).trim().split("\n");
    return shaders.map(({ name }, index) => {
      const found = JSON.parse(lines[index]);
      return {
        name,
        seconds: found.seconds,
        registers: found.VGPRs,
        spilled: found["Spilled VGPRs"] + found["Spilled SGPRs"],
        workgroupBytes: found["LDS size"],
        occupancy: found["Subgroups per SIMD"],
      };
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
