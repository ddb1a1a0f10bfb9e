import { existsSync, realpathSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { delimiter, dirname, extname, join } from "node:path";
import { Worker } from "node:worker_threads";
import { GpuOnProbation, openAutoBackend } from "./auto.ts";
import { BackendError, type ProbingBackend } from "./backend.ts";
import { MOST_WORKERS, openCpuBackend, type WorkerHandle } from "./cpu/backend.ts";
import { findGpuBackend, openGpuBackend, type GpuBackend } from "./gpu/backend.ts";
import type { GpuChoice, WebGpuDevice } from "./gpu/device.ts";
import { checkedLanes } from "./gpu/lane-count.ts";
import { withWorkers } from "./staffed-gpu.ts";

export async function openNodeBackend(
  kind: "auto" | "cpu" | "gpu",
  workers: number = Math.min(availableParallelism(), MOST_WORKERS),
  lanes?: number,
): Promise<ProbingBackend> {
  const cpu = openCpuBackend({ count: workers, spawn: spawnNodeWorker });
  if (kind === "gpu") return withWorkers(cpu.pool, () => openNodeGpu({ lanes }));
  return kind === "auto" ? openAutoBackend(cpu, nodeGpu({ lanes: checkedLanes(lanes) })) : cpu;
}

/** Without the optional package there is no GPU, which is no fault. */
function nodeGpu(choice: GpuChoice): GpuOnProbation {
  return new GpuOnProbation(async () => {
    const gpu = await (sharedGpu ??= loadGpu()).catch(() => undefined);
    return gpu && findGpuBackend(gpu, { wait: waitCalmly, ...choice });
  });
}

/** Run from source, the worker needs TypeScript's loader too; in the package it is a file beside this one. */
function startWorker(): Worker {
  if (extname(new URL(import.meta.url).pathname) !== ".ts")
    return new Worker(new URL("./node-worker.js", import.meta.url));
  return new Worker(new URL("./cpu/source-worker.js", import.meta.url), { execArgv: [] });
}

export function spawnNodeWorker(): WorkerHandle {
  const worker = startWorker();
  return {
    send: (request, transfer) => worker.postMessage(request, transfer),
    listen(onReply, onDeath) {
      worker.on("message", onReply);
      worker.on("error", (error) => onDeath(error.message));
      worker.on("exit", (code) => onDeath(`exit code ${code}`));
    },
    hold: (isHeld) => (isHeld ? worker.ref() : worker.unref()),
    terminate: () => void worker.terminate(),
  };
}

/** The manifest of SwiftShader, the software Vulkan driver that comes with Chromium and Chrome. */
function findSwiftShader(): string | undefined {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "google-chrome"].map((name) => join(folder, name)));
  const browsers = [process.env.CHROMIUM ?? "", ...onPath].filter((path) => existsSync(path));
  const folders = [
    ...browsers.map((path) => dirname(realpathSync(path))),
    "/usr/lib/chromium",
    "/usr/lib/chromium-browser",
    "/opt/google/chrome",
  ];
  return folders.map((folder) => join(folder, "vk_swiftshader_icd.json")).find((path) => existsSync(path));
}

let sharedGpu: Promise<GPU> | undefined;

export async function loadGpu(dawnFlags: string[] = []): Promise<GPU> {
  const binding = await import("webgpu").catch((error: Error) => {
    throw new BackendError(
      `the GPU back end needs the optional package "webgpu" (npm install webgpu): ${error.message}`,
      { cause: error },
    );
  });
  Object.assign(globalThis, binding.globals);
  // A Linux machine with no graphics device gets the software driver, unless the user has chosen one.
  const hasDevice = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"].some((path) => existsSync(path));
  const driver = process.platform === "linux" && !hasDevice ? findSwiftShader() : undefined;
  if (driver && !process.env.VK_DRIVER_FILES) process.env.VK_ICD_FILENAMES ??= driver;
  // Without this, the search for drivers prints errors about Wayland on a machine with no desktop.
  if (process.platform === "linux") process.env.XDG_RUNTIME_DIR ??= tmpdir();
  return binding.create(dawnFlags);
}

/** A nap is this share of the time since the device was last asked or heard, within these bounds. */
const NAP = { share: 1 / 16, leastMs: 0.3, mostMs: 3 };
const neverNotified = new Int32Array(new SharedArrayBuffer(4));
let waiting = 0;
let isNapping = false;
let quietSince = 0;

/** The binding polls the device on every turn of the event loop, which would take a whole core. Naps slow the turns. */
async function waitCalmly<T>(answer: Promise<T>): Promise<T> {
  const nap = (): void => {
    isNapping = waiting > 0;
    if (!isNapping) return;
    const ms = NAP.share * (performance.now() - quietSince);
    Atomics.wait(neverNotified, 0, 0, Math.max(NAP.leastMs, Math.min(ms, NAP.mostMs)));
    setImmediate(nap);
  };
  waiting++;
  quietSince = performance.now();
  if (!isNapping) nap();
  try {
    return await answer;
  } finally {
    waiting--;
    quietSince = performance.now();
  }
}

export async function openNodeGpu(choice?: GpuChoice): Promise<GpuBackend<WebGpuDevice>> {
  return openGpuBackend(await (sharedGpu ??= loadGpu()), { wait: waitCalmly, ...choice });
}
