import { expect, test } from "vitest";
import { openCpuBackend } from "../../index.ts";
import { sharedGpu } from "../../testing/gpu.ts";
import { firings } from "./plane/steps.ts";
import { CASES, lessonProblem, solveFrom, traceCase } from "../../testing/lessons.ts";

const cpu = openCpuBackend();

test.each(CASES)("$name fires on the GPU, and ends as on the CPU", async (shown) => {
  const gpu = await sharedGpu();
  const problem = lessonProblem(shown.file);
  const [[ours], [reference]] = await Promise.all(
    [gpu, cpu].map((backend) => solveFrom(backend, problem, [shown.start])),
  );
  const count =
    shown.subject === "boundary"
      ? firings((await traceCase(gpu, shown)).records, shown.subject).length
      : ours.branches[shown.subject];
  expect(count).toBeGreaterThan(0);
  expect(ours.status).toBe(reference.status);
  ours.variables.forEach((value, i) => expect(value).toBeCloseTo(reference.variables[i], 5));
});
