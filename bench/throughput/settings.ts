import type { GpuBackend } from "../../src/runtime/gpu/backend.ts";
import type { WebGpuDevice } from "../../src/runtime/gpu/device.ts";

export const SOLVERS = ["fatrop", "ipopt", "ipopt-interpreted", "cpu", "gpu"] as const;
export type Solver = (typeof SOLVERS)[number];

export interface Settings {
  readonly scenarios: readonly string[];
  readonly solvers: readonly Solver[];
  readonly quick: boolean;
  /** Instances of each scenario, for all solvers and for the GPU. */
  readonly count?: number;
  readonly gpuCount?: number;
  readonly tol: number;
  /** A checkout of the public test problems. */
  readonly corpus?: string;
  /** The one device of this run. */
  openGpu(): Promise<GpuBackend<WebGpuDevice>>;
}
