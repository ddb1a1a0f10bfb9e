// No kernel needs more registers than a real GPU has, nor so much workgroup memory that few run at once.
import { expect, test } from "vitest";
import { FASTEST, PLAIN } from "../../src/lowering/dialect.ts";
import { compileForAmd } from "../tools/amd.ts";
import { kernelsOfFile, listExamples, solverKernels } from "../tools/kernels.ts";

function expectNoSpill(shaders) {
  expect(compileForAmd(shaders)).toMatchObject(shaders.map(({ name }) => ({ name, spilled: 0 })));
}

test.each([
  ["fastest", FASTEST],
  ["plain", PLAIN],
])("the solver's %s kernels spill nothing, and a SIMD holds ten subgroups of each", (_, features) => {
  const verdicts = compileForAmd(solverKernels(features));
  expect(verdicts.filter(({ spilled, occupancy }) => !(spilled === 0 && occupancy >= 10))).toEqual([]);
});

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
