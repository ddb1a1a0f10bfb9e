// `npm run bench`: speed and memory as Markdown.
import { availableParallelism, cpus, loadavg } from "node:os";
import { Command, InvalidArgumentError, Option } from "commander";
import type { GpuBackend } from "../../src/runtime/gpu/backend.ts";
import type { WebGpuDevice } from "../../src/runtime/gpu/device.ts";
import { openNodeGpu } from "../../src/runtime/node.ts";
import { printBatching } from "./batching.ts";
import { COURSES } from "./courses.ts";
import { printHost } from "./host.ts";
import { printLarge } from "./large.ts";
import { printLatency } from "./latency.ts";
import { figure, printNote } from "./markdown.ts";
import { printMemory } from "./memory.ts";
import { PeerError } from "./peers.ts";
import { printHorizon, printWorkers } from "./scaling.ts";
import { SOLVERS, type Settings } from "./settings.ts";
import { printSharing } from "./sharing.ts";
import { printStudies } from "./studies.ts";
import { printRaces } from "./tables.ts";

const SECTIONS = {
  latency: printLatency,
  tables: printRaces,
  workers: printWorkers,
  host: printHost,
  sharing: printSharing,
  studies: printStudies,
  batching: printBatching,
  memory: printMemory,
  horizon: printHorizon,
  large: printLarge,
};

function someOf(flag: string, choices: readonly string[]): Option {
  return new Option(`${flag} <names...>`).choices(choices).default(choices, "all");
}

function positive(isWhole: boolean): (text: string) => number {
  return (text) => {
    const value = Number(text);
    if (value > 0 && (!isWhole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`It must be a ${isWhole ? "whole " : ""}number above 0.`);
  };
}

const { sections, ...flags } = new Command("npm run bench --")
  .addOption(someOf("--sections", Object.keys(SECTIONS)))
  .addOption(someOf("--scenarios", Object.keys(COURSES)))
  .addOption(someOf("--solvers", SOLVERS))
  .option("--quick", "fewer instances, and a software adapter on nav-90 only", false)
  .option("--count <n>", "instances of each scenario", positive(true))
  .option(
    "--gpu-count <n>",
    "the GPU's batch, taken from those (default: the paper's, or a few in software)",
    positive(true),
  )
  .option("--tol <tolerance>", "for every solver", positive(false), 1e-8)
  .option("--corpus <folder>", "a checkout of the public test problems, for the large ones")
  .parse()
  .opts<Omit<Settings, "openGpu"> & { sections: string[] }>();

let gpu: Promise<GpuBackend<WebGpuDevice>> | undefined;
const settings: Settings = { ...flags, openGpu: () => (gpu ??= openNodeGpu()) };

printNote(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}.
  Load average at the start: ${figure(loadavg()[0])}.`);
try {
  for (const [name, print] of Object.entries(SECTIONS)) if (sections.includes(name)) await print(settings);
} catch (error) {
  if (!(error instanceof PeerError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
(await gpu)?.close();
// Node's GPU binding keeps the process alive.
process.stdout.write("", () => process.exit());
