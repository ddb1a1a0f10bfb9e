import type { CompiledModel } from "../../compiler/compile.ts";
import { CPU_BUDGET, generateModelCode, type ModelCode } from "../../compiler/code/model-code.ts";
import { unitToWasm } from "../../lowering/to-wasm.ts";
import { kernelsOfSteps } from "../machine.ts";
import { encodeConstants, type RunSettings } from "../memory/constants.ts";
import { layOut, slotBytes } from "../memory/layout.ts";
import { DOUBLES } from "../memory/precision.ts";
import { inputRecord, outputRecord } from "../memory/records.ts";
import type { CpuProgram } from "./engine.ts";

/** What one thread's slots may take. WebAssembly's memory ends at 4 GiB, and browsers give less. */
const SLOT_MEMORY_BYTES = 2 ** 29;
const QUEUE_BYTES = 2 ** 23;

/**
 * Each answer wakes the feeding thread. A worker that nobody watches holds nothing up by answering less often, unless
 * a GPU's records or the next steps of scripts wait for it.
 */
export const ANSWER_MS = { prompt: 20, awaited: 60, unhurried: 120 };

const generated = new WeakMap<CompiledModel, { code: ModelCode; wasm: Uint8Array<ArrayBuffer> }>();

function codeOf(compiled: CompiledModel): { code: ModelCode; wasm: Uint8Array<ArrayBuffer> } {
  if (!generated.has(compiled)) {
    const code = generateModelCode(compiled.functions, CPU_BUDGET);
    generated.set(compiled, { code, wasm: unitToWasm(code.unit) });
  }
  return generated.get(compiled)!;
}

export function programFor(
  compiled: CompiledModel,
  settings: RunSettings,
  wanted: number,
  instances: number,
): CpuProgram {
  const { code, wasm } = codeOf(compiled);
  const slots = Math.max(
    1,
    Math.min(wanted, Math.floor(SLOT_MEMORY_BYTES / slotBytes(compiled, code, 1, settings.options))),
  );
  const spare = Math.floor(QUEUE_BYTES / (8 * (inputRecord(compiled).cells + outputRecord(compiled).cells)));
  return {
    layout: layOut(
      compiled,
      code,
      { slots, lanes: 1, queueCapacity: 2 * slots + Math.min(spare, 2048, instances) },
      settings.options,
    ),
    constants: encodeConstants(settings, DOUBLES),
    modelWasm: wasm,
    kernels: kernelsOfSteps(code, settings.options),
    watch: settings.watch === true,
    answerMs: ANSWER_MS.prompt,
  };
}
