/** What a test can make of the software adapter. */
export type Imitation = "sound" | "never compiling" | "refusing a kernel";

/** Runs first in the solver's worker, where the software adapter then passes for hardware. */
function imitate(kind: Imitation): void {
  const scope = Object.assign(self, { compilations: 0 });
  Object.defineProperty(GPUAdapter.prototype, "info", { value: { description: "Imitation 9000" } });
  // Hardware's 32 lanes would take a software adapter long.
  Object.defineProperty(GPUSupportedLimits.prototype, "maxComputeWorkgroupSizeX", { value: 4 });
  const compile = GPUDevice.prototype.createComputePipelineAsync;
  GPUDevice.prototype.createComputePipelineAsync = function (descriptor) {
    scope.compilations++;
    if (kind === "sound" || descriptor.label === "evaluate") return compile.call(this, descriptor);
    const isRefused = kind === "refusing a kernel" && descriptor.label === "factor";
    return isRefused ? Promise.reject(new Error("too many registers")) : new Promise(() => {});
  };
}

/** For `holdSolverAfter`. */
export function imitating(kind: Imitation): string {
  return `(${imitate})(${JSON.stringify(kind)});`;
}
