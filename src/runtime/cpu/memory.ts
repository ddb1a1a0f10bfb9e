// A new WebAssembly memory for each job would make V8 collect all garbage nearly each time, which takes longer than
// a small job does. So a thread keeps the last one.

const PAGE_BYTES = 65536;
const MOST_BYTES_KEPT = 2 ** 25;

let spare: WebAssembly.Memory | undefined;

/** Zeros, with a page to spare after the `bytes` that are asked for. */
export function takeMemory(bytes: number): WebAssembly.Memory {
  const pages = Math.ceil(bytes / PAGE_BYTES) + 1;
  const memory = spare;
  spare = undefined;
  if (!memory || memory.buffer.byteLength < pages * PAGE_BYTES)
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  new Uint8Array(memory.buffer).fill(0, 0, pages * PAGE_BYTES);
  return memory;
}

export function giveBackMemory(memory: WebAssembly.Memory): void {
  if (memory.buffer.byteLength <= MOST_BYTES_KEPT) spare = memory;
}
