// The WGSL that a hardware GPU is given.
import { readdirSync, readFileSync } from "node:fs";
import type { CompiledModel } from "../../src/compiler/compile.ts";
import { generateModelCode, GPU_BUDGET } from "../../src/compiler/code/model-code.ts";
import { KERNEL_PHASES } from "../../src/generated/layout.ts";
import { compile } from "../../src/index.ts";
import { FASTEST, type Features } from "../../src/lowering/dialect.ts";
import { kernelSource } from "../../src/runtime/gpu/pipelines.ts";
import { defaultLanes } from "../../src/runtime/gpu/seating.ts";

export interface Shader {
  readonly name: string;
  readonly source: string;
}

const EXAMPLES = "public/examples";
const lanes = defaultLanes(false);

export function solverKernels(features: Features = FASTEST): Shader[] {
  return Object.entries(KERNEL_PHASES).map(([name, phase]) => ({
    name,
    source: kernelSource({ name, phase }, { ...features, lanes }),
  }));
}

export function modelKernels({ functions }: CompiledModel, features: Features = FASTEST): Shader[] {
  const { kernels, routines } = generateModelCode(functions, GPU_BUDGET).unit;
  return kernels.map((kernel) => ({
    name: kernel.name,
    source: kernelSource(kernel, { ...features, lanes }, routines),
  }));
}

export function kernelsOfFile(path: string, features?: Features): Shader[] {
  return modelKernels(compile({ model: readFileSync(path), name: path }).compiled, features);
}

/** The path of every bundled model. */
export function listExamples(): string[] {
  return readdirSync(EXAMPLES, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".mod"))
    .map((name) => `${EXAMPLES}/${name}`);
}
