import { KERNEL_PHASES } from "../../src/generated/layout.ts";
import { compile, solve, type Backend } from "../../src/index.ts";
import { openNodeBackend } from "../../src/runtime/node.ts";
import { figure, printNote, printTable, type Cell } from "./markdown.ts";
import { timed, type Duration } from "./measure.ts";
import { exampleText } from "./scenarios.ts";
import type { Settings } from "./settings.ts";

const NAV = exampleText("nav.mod");
/** A constraint of a new form, so that the model's code and its sparsity change. */
const EDITED = NAV.replace(
  "\ndata;",
  "\nsubject to calm {k in K}: x[k,8]^2 + x[k,9]^2 + x[k,10]^2 <= 36;\ndata;",
);

/** From the model's text until its whole batch has given a first result. */
function untilFirstResult(model: string, open: () => Promise<Backend>): Promise<Duration> {
  return timed(async () => {
    const problem = compile({ model });
    for await (const { kind } of solve(problem, { backend: await open() })) if (kind === "results") return;
  });
}

async function cpuRows(): Promise<Cell[][]> {
  const backend = await openNodeBackend("cpu");
  const cold = await untilFirstResult(NAV, async () => backend);
  const edit = await untilFirstResult(EDITED, async () => backend);
  backend.close();
  return [
    ["CPU, cold start", `${figure(cold.wall)} s`, cold.cpu, ""],
    ["CPU, after an edit", `${figure(edit.wall)} s`, edit.cpu, ""],
  ];
}

async function gpuRows({ openGpu }: Settings): Promise<Cell[][]> {
  const cold = await untilFirstResult(NAV, openGpu);
  const { info, pipelines } = (await openGpu()).device;
  const { device, count: atStart } = pipelines;
  const create = device.createComputePipelineAsync.bind(device);
  let ofSolver = 0;
  device.createComputePipelineAsync = (descriptor) => {
    ofSolver += Number(descriptor.label! in KERNEL_PHASES);
    return create(descriptor);
  };
  const edit = await untilFirstResult(EDITED, openGpu);
  const compiled = `${pipelines.count - atStart}; of the solver, ${ofSolver}`;
  return [
    [`${info.name}, cold start`, `${figure(cold.wall)} s`, cold.cpu, atStart],
    [`${info.name}, after an edit`, `${figure(edit.wall)} s`, edit.cpu, compiled],
  ];
}

/** Must be the first to use the GPU. */
export async function printLatency(settings: Settings): Promise<void> {
  printTable(
    "From nav.mod's text to its first result",
    ["", "Wall time", "CPU s", "Pipelines compiled"],
    [
      ...(settings.solvers.includes("cpu") ? await cpuRows() : []),
      ...(settings.solvers.includes("gpu") ? await gpuRows(settings) : []),
    ],
  );
  if (!settings.solvers.includes("cpu")) return;
  printNote(
    "The CPU's cold start includes loading the workers from TypeScript, which a built site does not.",
  );
}
