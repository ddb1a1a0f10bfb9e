import { CODES } from "../../generated/layout.ts";
import { HEADER_STRUCT, LONE_ROUTINES, PLAIN_WGSL, ROUTINES } from "../../generated/wgsl.ts";
import { plainFilesFor, type Dialect } from "../../lowering/dialect.ts";
import { WORKGROUP_CELLS, type Kernel, type Routine } from "../../lowering/ir.ts";
import { kernelToWgsl, wgslTextOf } from "../../lowering/to-wgsl.ts";
import { BackendError } from "../backend.ts";
import { cached } from "./waiting.ts";

/** Pipelines of models that are no longer used are forgotten beyond this many. */
const MAX_MODEL_PIPELINES = 64;

/** A complete module: the kernel, the functions that it reaches, and the arithmetic of pairs. */
export function kernelSource(kernel: Kernel, dialect: Dialect, routines: readonly Routine[] = []): string {
  const known = new Map<string, string>([
    ...Object.entries({ ...ROUTINES, ...(dialect.lanes === 1 && LONE_ROUTINES) }),
    ...routines.map((routine) => [routine.name, wgslTextOf(routine)] as const),
  ]);
  const reached = new Set([kernel.name]);
  for (const name of reached) {
    for (const [, callee] of known.get(name)!.matchAll(/(\w+)\(/g))
      if (known.has(callee)) reached.add(callee);
  }
  const functions = [...reached].map((name) => known.get(name)).join("\n");
  return [
    ...(dialect.hasSubgroups ? ["enable subgroups;"] : []),
    `const LANES = ${dialect.lanes}u;`,
    `const WORKGROUP_CELLS = ${workgroupCellsOf(functions, dialect)};`,
    HEADER_STRUCT,
    ...plainFilesFor(dialect).map((file) => PLAIN_WGSL[file]),
    functions,
    kernelToWgsl(kernel, functions),
  ].join("\n");
}

/** A kernel that uses none is the same for all models. */
function workgroupCellsOf(functions: string, { isRoomy }: Dialect): number {
  if (!/nearby/i.test(functions)) return 1;
  return isRoomy ? WORKGROUP_CELLS : CODES.TEAM_CELLS;
}

/** Wraps each wait for the device. */
export type Waiter = <T>(answer: Promise<T>) => Promise<T>;

/** One device's pipelines, by their source. All share the bindings of shaders/real/workgroup.wgsl. */
export class Pipelines {
  readonly bindings: GPUBindGroupLayout;
  private readonly layout: GPUPipelineLayout;
  private readonly ofSolver = new Map<string, Promise<GPUComputePipeline>>();
  private readonly ofModels = new Map<string, Promise<GPUComputePipeline>>();
  /** How many have been compiled. */
  count = 0;

  constructor(
    readonly device: GPUDevice,
    readonly wait: Waiter = (answer) => answer,
  ) {
    const types = [
      "uniform",
      "read-only-storage",
      "read-only-storage",
      "storage",
      "storage",
      "storage",
    ] as const;
    const entries = types.map((type, binding) => ({
      binding,
      visibility: GPUShaderStage.COMPUTE,
      buffer: { type },
    }));
    this.bindings = device.createBindGroupLayout({ entries });
    this.layout = device.createPipelineLayout({ bindGroupLayouts: [this.bindings] });
  }

  solver(name: string, source: string): Promise<GPUComputePipeline> {
    return cached(this.ofSolver, source, () => this.compile(name, source));
  }

  model(name: string, source: string): Promise<GPUComputePipeline> {
    const pipeline = cached(this.ofModels, source, () => this.compile(name, source));
    this.ofModels.delete(source);
    this.ofModels.set(source, pipeline);
    if (this.ofModels.size > MAX_MODEL_PIPELINES) this.ofModels.delete(this.ofModels.keys().next().value!);
    return pipeline;
  }

  private async compile(label: string, code: string): Promise<GPUComputePipeline> {
    this.count++;
    const module = this.device.createShaderModule({ label, code });
    try {
      return await this.wait(
        this.device.createComputePipelineAsync({
          label,
          layout: this.layout,
          compute: { module },
        }),
      );
    } catch (error) {
      const [first] = (await module.getCompilationInfo()).messages;
      const detail = first
        ? `${first.message}, at: ${code.split("\n")[first.lineNum - 1]?.trim()}`
        : (error as Error).message;
      throw new BackendError(`the GPU could not compile the kernel ${label}: ${detail}`, { cause: error });
    }
  }
}
