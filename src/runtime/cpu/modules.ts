import { joinStreams } from "../../lowering/wasm-packing.ts";

let solver: Promise<WebAssembly.Module> | undefined;

/** Loaded on first use, since the thread that feeds the workers seldom needs it. */
export function solverModule(): Promise<WebAssembly.Module> {
  return (solver ??= compileSolver());
}

async function compileSolver(): Promise<WebAssembly.Module> {
  const { SOLVER_BASE64 } = await import("../../generated/wasm.ts");
  const packed = new Blob([Uint8Array.from(atob(SOLVER_BASE64), (digit) => digit.charCodeAt(0))]);
  // A `Response` would gather these too, but loading that class puts off a worker's first result in Node.
  const reader = packed.stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) pieces.push(piece.value);
  return WebAssembly.compile(joinStreams(await new Blob(pieces).arrayBuffer()));
}

/** A model, and the variants of it that a second solve makes. */
const MODELS_KEPT = 4;
/** The latest first. */
let models: { bytes: Uint8Array; module: Promise<WebAssembly.Module> }[] = [];

/** A module that is kept keeps its optimised code, which the next job would otherwise wait for again. */
export function modelModule(bytes: Uint8Array<ArrayBuffer>): Promise<WebAssembly.Module> {
  const isSame = (known: Uint8Array): boolean =>
    known.length === bytes.length && known.every((byte, i) => byte === bytes[i]);
  const model = models.find((known) => isSame(known.bytes)) ?? { bytes, module: WebAssembly.compile(bytes) };
  models = [model, ...models.filter((known) => known !== model)].slice(0, MODELS_KEPT);
  return model.module;
}
