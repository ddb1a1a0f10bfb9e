import { PLAIN_WGSL } from "../generated/wgsl.ts";
import type { Pipelines } from "../runtime/gpu/pipelines.ts";
import { openNodeGpu } from "../runtime/node.ts";

const shared = globalThis as { webipmTestGpu?: ReturnType<typeof openNodeGpu> };

/** One device for all the tests of a process, so that its pipelines compile once. It has WebGPU's default limits. */
export function sharedGpu(): ReturnType<typeof openNodeGpu> {
  return (shared.webipmTestGpu ??= openNodeGpu({ defaultLimits: true }));
}

/** The same pipelines, but from sources that `change` has changed, as a driver might. */
export function tampered(
  pipelines: Pipelines,
  change: (source: string, kernel: string) => string,
): Pipelines {
  return Object.assign(Object.create(pipelines) as Pipelines, {
    solver: (name: string, source: string) => pipelines.solver(name, change(source, name)),
    model: (name: string, source: string) => pipelines.model(name, change(source, name)),
  });
}

/** The software adapter rounds twice in `fma`. This takes its place, and rounds once but for the rarest ties. */
export function withFusedFma(source: string): string {
  return `${source}
    ${PLAIN_WGSL.split.replaceAll(/\b(roundedProduct|upperHalf|productError|productLess)\b/g, "$1InFma")}
    fn fma(a: f32, b: f32, c: f32) -> f32 {
      let product = keep(a * b);
      let sum = twoSum(product, c);
      return keep(sum.x + keep(sum.y + productErrorInFma(a, b, product)));
    }`;
}
