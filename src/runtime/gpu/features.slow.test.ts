// The faster kernels on a real device: with its own subgroups, and with an imitation of a fused fma.
import { afterAll, expect, test } from "vitest";
import { compile } from "../../index.ts";
import { FASTEST, PLAIN } from "../../lowering/dialect.ts";
import { tampered, withFusedFma } from "../../testing/gpu.ts";
import { example, solutionsOf } from "../../testing/solver/jobs.ts";
import { openNodeGpu } from "../node.ts";
import { GpuBackend } from "./backend.ts";
import { WebGpuDevice } from "./device.ts";

const { gpu, adapter, pipelines, lanes } = (await openNodeGpu()).device;
afterAll(() => pipelines.device.destroy());

const changedBy = (change) =>
  new GpuBackend(new WebGpuDevice(gpu, adapter, tampered(pipelines, change), lanes));
const withoutShuffles = (source) => source.replace("subgroupShuffleXor(total, width)", "total");
const fusing = (source) => (source.includes("upperHalf") ? source : withFusedFma(source));
const plain = changedBy(withoutShuffles);
const problem = compile({ model: example("nav.mod"), instances: 1, set: { horizon: 10 } });

test("with all features, a solve has the bits of the plain kernels", async () => {
  const sources = [];
  const fastest = changedBy((source) => (sources.push(source), fusing(source)));
  expect(await fastest.selfTest()).toEqual(FASTEST);
  sources.length = 0;
  const found = await solutionsOf(fastest, problem);
  expect(
    sources.filter((source) => source.includes("upperHalf") || !source.includes("subgroupShuffleXor")),
  ).toEqual([]);
  expect(found.map(({ status }) => status)).toEqual(["optimal"]);
  expect(found).toEqual(await solutionsOf(plain, problem));
});

test("the self-test leaves out subgroups that add up wrongly, or are narrower than a slot", async () => {
  expect(await plain.selfTest()).toMatchObject({ hasSubgroups: false });
  const wide = new WebGpuDevice(gpu, adapter, pipelines, 2 * adapter.info.subgroupMinSize);
  expect(await wide.selfTest()).toMatchObject({ hasSubgroups: false });
});

test("a device on which only the solver's faster kernels go wrong gets the plain ones", async () => {
  const backend = changedBy((source, kernel) =>
    fusing(kernel === "factor" ? withoutShuffles(source) : source),
  );
  expect(await backend.selfTest()).not.toEqual(PLAIN);
  expect(await solutionsOf(backend, problem)).toEqual(await solutionsOf(plain, problem));
});
