import type { CompiledModel } from "../../compiler/compile.ts";
import type { ModelCode } from "../../compiler/model-code.ts";
import { CODES } from "../../generated/layout.ts";
import { BackendError } from "../backend.ts";
import { slotBytes, type Seating } from "../memory/layout.ts";
import type { Options } from "../../model/options.ts";
import { inputCells, outputCells } from "../memory/queue.ts";

export type Limits = Pick<
  GPUSupportedLimits,
  "maxStorageBufferBindingSize" | "maxComputeWorkgroupsPerDimension"
>;

/** The most that a batch asks for at once. The page shares the GPU with everything else on the screen. */
export const MAX_BUFFER_BYTES = 2 ** 29;

/**
 * A software adapter runs four lanes in one SIMD register, and pays dearly for barriers beyond that. On
 * hardware, 32 lanes are one warp or wave.
 */
export function defaultLanes(isSoftware: boolean): number {
  return isSoftware ? 4 : 32;
}

/** Multiply-adds in a tick that a modest GPU, or a software adapter, gets through in some tens of milliseconds. */
const TICK_WORK = { hardware: 4e8, software: 4e6 };
/** A tick cannot be split, and one that takes two seconds resets the GPU. These keep it several times shorter. */
const HARDWARE_LIMITS = { multiplyAddsOfSlot: 5e7, timesAmple: 10 };

/** One slot's work in a tick. Besides factoring, a tick does about eight operations for each eight-byte cell. */
export function slotWork(compiled: CompiledModel, code: ModelCode, lanes: number): number {
  return compiled.kkt.multiplyAdds + slotBytes(compiled, code, lanes, {});
}

/** As many slots as were asked for, or else as should make a tick short, within the device's limits. */
export function chooseSeating(
  compiled: CompiledModel,
  code: ModelCode,
  device: { limits: Limits; lanes: number; isSoftware: boolean },
  request: { instances: number; slots?: number; options: Options },
): Seating {
  const { limits, lanes, isSoftware } = device;
  const room = Math.min(limits.maxStorageBufferBindingSize, MAX_BUFFER_BYTES);
  const perSlot = slotBytes(compiled, code, lanes, request.options);
  const perRecord = 8 * (inputCells(compiled) + outputCells(compiled));
  const watching = 8 * (2 * CODES.HISTORY_TICKS + compiled.model.variables.length);
  const fitting = Math.floor(room / Math.max(perSlot, 2 * perRecord + watching));
  if (fitting === 0)
    throw new BackendError(`one slot takes ${Math.ceil(perSlot / 2 ** 20)} MiB, more than this GPU allows`);
  if (!isSoftware && compiled.kkt.multiplyAdds > HARDWARE_LIMITS.multiplyAddsOfSlot) {
    throw new BackendError(
      "one factorisation of this model would keep the GPU busy for too long; use the CPU",
    );
  }

  const work = slotWork(compiled, code, lanes);
  const ample = Math.max(
    2,
    Math.min(Math.floor(TICK_WORK[isSoftware ? "software" : "hardware"] / work), isSoftware ? 64 : 4096),
  );
  const wanted = Math.min(request.slots ?? ample, isSoftware ? Infinity : HARDWARE_LIMITS.timesAmple * ample);
  const slots = Math.max(
    1,
    Math.min(wanted, request.instances, fitting, limits.maxComputeWorkgroupsPerDimension),
  );
  const records = Math.floor((room - slots * watching) / perRecord);
  return {
    slots,
    lanes,
    queueCapacity: Math.max(slots, Math.min(4 * slots + 64, request.instances, records)),
  };
}
