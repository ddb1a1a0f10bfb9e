// Before a device gets a user's instance, it must solve these as the CPU does, with the same kernels and lanes.
import { compileModel, type CompiledModel } from "../../compiler/compile.ts";
import { readAmpl } from "../../language/ampl/index.ts";
import { isSolved, type Solution } from "../../model/solution.ts";
import { BackendError, type BatchEvent, type Job } from "../backend.ts";
import { runBatch } from "../batch/batch.ts";
import type { Crew } from "../batch/guest.ts";
import { openCpuBackend } from "../cpu/backend.ts";

/**
 * Large enough for many panels, teams of lanes and the shortcuts of a large matrix. The instances need inertia
 * correction, a line search and restoration, and the last has no feasible point. They end alike whatever the rounding.
 */
const MODEL = `
  param instance default 0;
  param n := 44;
  param from := if instance < 3 then 0.4 + 0.5 * instance else 3.5;
  var p {k in 0..n} >= -3, <= 3, := 0.1;
  var v {0..n};
  var u {1..n} >= -4, <= 4;
  minimize cost: sum {k in 1..n} (u[k]^2 / 10 - p[k] * v[k] + p[k]^4);
  subject to position {k in 1..n}: p[k] = p[k-1] + v[k] / 10;
  subject to speed {k in 1..n}: v[k] = v[k-1] + (u[k] - p[k]^3) / 10;
  subject to energy {k in 1..n}: p[k]^2 + v[k]^2 <= 4;
  subject to start: p[0] = from;
  subject to rest: v[0] = 0;`;
const INSTANCES = 4;
const TOLERANCE = 1e-6;
/** Many times what the slowest instance takes. */
const MOST_TICKS = 2000;

let compiled: CompiledModel | undefined;

export function examJob(isAdaptive: boolean): Job {
  compiled ??= compileModel(readAmpl([{ text: MODEL }]));
  const { parameters } = compiled.model;
  const at = (number: number) => ({
    number,
    parameters: Float64Array.from(parameters, ({ source, value }) =>
      source === "instance" ? number : value,
    ),
  });
  const options = { mu_strategy: isAdaptive ? "adaptive" : "monotone", max_iter: 200 };
  return { compiled, options, instances: { count: INSTANCES, at }, watch: true };
}

/** Throws unless the crew's answers are the CPU's. */
export async function sitExam(job: Job, crew: Crew): Promise<void> {
  const found = await solutionsOf(runBatch(crew, job));
  const expected = await solutionsOf(openCpuBackend().solve(job));
  if (!expected.every((solution, i) => found[i] && agree(solution, found[i])))
    throw new BackendError("the GPU solved known problems wrongly");
}

async function solutionsOf(events: AsyncIterable<BatchEvent>): Promise<Solution[]> {
  const solutions: Solution[] = [];
  for await (const event of events) {
    if (event.kind === "ticks" && event.firstTick > MOST_TICKS) break;
    if (event.kind === "solutions") for (const one of event.solutions) solutions[one.instance] = one;
  }
  return solutions;
}

/** Wrong steps can still lead to the right point, so the number of iterations counts too. */
function agree(expected: Solution, found: Solution): boolean {
  if (found.status !== expected.status) return false;
  if (!isSolved(expected.status)) return true;
  const isNear = (a: number, b: number): boolean => Math.abs(a - b) <= TOLERANCE * Math.max(1, Math.abs(a));
  return (
    Math.abs(found.iterations - expected.iterations) <= 2 &&
    (["variables", "duals"] as const).every((part) =>
      expected[part].every((value, i) => isNear(value, found[part][i])),
    )
  );
}
