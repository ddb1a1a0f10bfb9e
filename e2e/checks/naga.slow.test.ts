// Has naga, Firefox's WGSL compiler, validate every kernel of the solver and of the bundled models, and
// translate each for Vulkan, Metal and Direct3D.
import { NagaError, validate, writeHlsl, writeMsl, writeSpirv } from "naga-wasm";
import { expect, test } from "vitest";
import { compileModel } from "../../src/compiler/compile.ts";
import { PLAIN } from "../../src/lowering/dialect.ts";
import { OPERATIONS, randomModel, seeded } from "../../src/testing/solver/random-programs.ts";
import { kernelsOfFile, listExamples, modelKernels, solverKernels } from "../tools/kernels.ts";
import { parseForNaga } from "../tools/naga.ts";

function complaintAbout(source: string): string | undefined {
  try {
    const module = parseForNaga(source);
    const info = validate(module);
    for (const write of [writeSpirv, writeMsl, writeHlsl]) write(module, info);
    return undefined;
  } catch (error) {
    if (error instanceof NagaError) return error.formatted;
    throw error;
  }
}

const groups = [
  ["the solver", solverKernels],
  ["the plain solver", () => solverKernels(PLAIN)],
  ...listExamples().map((path) => [path, () => kernelsOfFile(path)]),
  ...OPERATIONS.map((name, seed) => [
    name,
    () => modelKernels(compileModel(randomModel([name], 1, seeded(seed)))),
  ]),
];

test.each(groups)("naga accepts the kernels of %s", (_, kernels) => {
  for (const { name, source } of kernels()) expect(complaintAbout(source), name).toBeUndefined();
});

test("naga refuses a shader that is wrong", () => {
  expect(complaintAbout("fn f() -> u32 { return 1.5; }")).toBeDefined();
});
