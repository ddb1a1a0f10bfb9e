// No kernel needs more registers than a real GPU has.
import { expect, test } from "vitest";
import { compileForAmd } from "../tools/amd.ts";
import { kernelsOfFile, listExamples, solverKernels } from "../tools/kernels.ts";

function expectNoSpill(shaders) {
  expect(compileForAmd(shaders)).toMatchObject(shaders.map(({ name }) => ({ name, spilled: 0 })));
}

test("the solver's kernels spill nothing", () => expectNoSpill(solverKernels()));

test.each(listExamples())("%s spills nothing", (path) => expectNoSpill(kernelsOfFile(path)));

test("a kernel that keeps 300 numbers at once does spill", () => {
  const each = (line) => Array.from({ length: 300 }, (_, i) => line(i)).join("\n");
  const source = `
    @group(0) @binding(1) var<storage, read_write> cells: array<f32>;
    @compute @workgroup_size(32) fn main(@builtin(local_invocation_index) lane: u32) {
      ${each((i) => `var v${i} = cells[lane + ${32 * i}u];`)}
      for (var round = 0u; round < lane; round++) { ${each((i) => `v${i} *= v${(i + 1) % 300};`)} }
      ${each((i) => `cells[lane + ${32 * i}u] = v${i};`)}
    }`;
  expect(compileForAmd([{ name: "crowded", source }])[0].spilled).toBeGreaterThan(0);
});
