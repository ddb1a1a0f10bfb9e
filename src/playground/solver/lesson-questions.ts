// What the lessons ask the worker.
import { checkGoals, type BackendInfo, type GoalOutcome, type Judged } from "../../index.ts";
import { runParity, type ParityStep } from "../../tooling/index.ts";
import type { Frame } from "../drawing/frame.ts";
import { landscapeOf, outlineOf, type Landscape, type Outline, type Relief } from "../drawing/landscape.ts";
import { stepping } from "./backends.ts";
import { readRecord } from "./parity.ts";
import { problemOf } from "./problems.ts";
import type { BackendChoice, ProblemSource } from "./protocol.ts";

interface About {
  readonly source: ProblemSource;
  readonly instance: number;
}

export async function outline({ source, instance }: About): Promise<Outline> {
  const { model, instances } = (await problemOf(source)).problem;
  return outlineOf(model, instances.at(instance).parameters);
}

export async function landscape({
  source,
  instance,
  frame,
  relief,
}: About & { frame: Frame; relief?: Relief }): Promise<Landscape> {
  const { model, instances } = (await problemOf(source)).problem;
  return landscapeOf(model, instances.at(instance).parameters, frame, relief);
}

export async function goals(input: {
  source: ProblemSource;
  results: readonly Judged[];
}): Promise<GoalOutcome[]> {
  return checkGoals((await problemOf(input.source)).problem, input.results);
}

export async function parity(
  request: { source: ProblemSource; backend: BackendChoice; record: Uint8Array },
  signal?: AbortSignal,
): Promise<{ steps: ParityStep[]; backend: BackendInfo }> {
  const { compiled, instances, options } = (await problemOf(request.source)).problem;
  const test = {
    compiled,
    instance: instances.at(0),
    options,
    reference: readRecord(request.record),
    signal,
  };
  return stepping(request.backend, async (backend) => {
    const steps = await runParity(backend, test);
    return { steps: steps.map((step) => ({ ...step, ours: undefined })), backend: backend.info };
  });
}
