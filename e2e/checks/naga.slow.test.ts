// Has naga, Firefox's WGSL compiler, validate every kernel of the solver and of the bundled models, and
// translate each for Vulkan, Metal and Direct3D.
import { readdirSync, readFileSync } from "node:fs";
import { NagaError, parseWgsl, validate, writeHlsl, writeMsl, writeSpirv } from "naga-wasm";
import { expect, test } from "vitest";
import { compileModel, type CompiledModel } from "../../src/compiler/compile.ts";
import { generateModelCode, GPU_BUDGET } from "../../src/compiler/code/model-code.ts";
import { KERNEL_PHASES } from "../../src/generated/layout.ts";
import { compile } from "../../src/index.ts";
import { kernelSource } from "../../src/runtime/gpu/pipelines.ts";
import { defaultLanes } from "../../src/runtime/gpu/seating.ts";
import { OPERATIONS, randomModel, seeded } from "../../src/testing/solver/random-programs.ts";

const EXAMPLES = new URL("../../public/examples/", import.meta.url);
const LANES = defaultLanes(false);

function kernelsOf(label: string, { functions }: CompiledModel): [string, string][] {
  const { kernels, routines } = generateModelCode(functions, GPU_BUDGET).unit;
  return kernels.map((kernel) => [`${label}: ${kernel.name}`, kernelSource(kernel, LANES, routines)]);
}

function complaintAbout(source: string): string | undefined {
  try {
    const module = parseWgsl(source);
    const info = validate(module);
    for (const write of [writeSpirv, writeMsl, writeHlsl]) write(module, info);
    return undefined;
  } catch (error) {
    if (error instanceof NagaError) return error.formatted;
    throw error;
  }
}

const examples = readdirSync(EXAMPLES, { recursive: true, encoding: "utf8" }).filter((name) =>
  name.endsWith(".mod"),
);
const shaders = [
  ...Object.entries(KERNEL_PHASES).map(([name, phase]) => [name, kernelSource({ name, phase }, LANES)]),
  ...examples.flatMap((name) =>
    kernelsOf(name, compile({ model: readFileSync(new URL(name, EXAMPLES)) }).compiled),
  ),
  ...OPERATIONS.flatMap((name, seed) => kernelsOf(name, compileModel(randomModel([name], 1, seeded(seed))))),
];

test.each(shaders)("naga accepts %s", (_, source) => {
  expect(complaintAbout(source)).toBeUndefined();
});

test("naga refuses a shader that is wrong", () => {
  expect(complaintAbout("fn f() -> u32 { return 1.5; }")).toBeDefined();
});
