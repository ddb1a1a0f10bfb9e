import type { CompiledModel } from "../../compiler/compile.ts";
import type { ModelCode } from "../../compiler/code/model-code.ts";
import { CODES } from "../../generated/layout.ts";
import { UnfitError } from "../backend.ts";
import { layOut, slotBytes, type Seating } from "../memory/layout.ts";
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
 * hardware, 32 lanes are one warp or wave. Four slots to a workgroup would gain the software adapter a fifth,
 * and suit no real GPU.
 */
export function defaultLanes(isSoftware: boolean): number {
  return isSoftware ? 4 : 32;
}

/** Multiply-adds in a tick that a modest GPU, or a software adapter, gets through in some tens of milliseconds. */
const TICK_WORK = { hardware: 4e8, software: 4e6 };
/** A tick cannot be split, and one that takes two seconds resets the GPU. These keep it several times shorter. */
const HARDWARE_LIMITS = { multiplyAddsOfSlot: 5e7, timesAmple: 10 };
/** A level of the interpreter or the chain rule holds all lanes for a few loads and a barrier, however little it does. */
const LEVEL_WORK = 128;

/** Before anything is measured, a device may be this many times slower than a modest one, and gets this much memory. */
const AT_FIRST = { timesSlower: 16, bytes: 64e6 };
/** More than the largest GPUs run side by side. */
const MOST_SLOTS = 8192;
/** The rings hold enough that no slot idles while the host is some submissions behind. */
const RECORDS = { aSlot: 4, spare: 64 };
/** Read-backs in flight, each in a buffer of up to twice its size. */
const STAGING_COPIES = 8;

/** How many slots a model may have on a device. */
export interface SlotRange {
  /** One slot's work in a tick. Besides factoring and layers, a tick does about eight operations for each eight-byte cell. */
  readonly work: number;
  readonly first: number;
  readonly most: number;
}

/** Throws an `UnfitError` for a model that the device cannot take. */
export function planSeating(
  compiled: CompiledModel,
  code: ModelCode,
  { limits, lanes, isSoftware }: { limits: Limits; lanes: number; isSoftware: boolean },
  options: Options,
): SlotRange & { seat(slots: number, instances: number): Seating } {
  const room = Math.min(limits.maxStorageBufferBindingSize, MAX_BUFFER_BYTES);
  const perSlot = slotBytes(compiled, code, lanes, options);
  const perOutput = 8 * outputCells(compiled);
  const perRecord = 8 * inputCells(compiled) + perOutput;
  const watching = 8 * (2 * CODES.HISTORY_TICKS + compiled.model.variables.length);
  const fitting = Math.floor(room / Math.max(perSlot, 2 * perRecord + watching));
  if (fitting === 0)
    throw new UnfitError(`one slot takes ${Math.ceil(perSlot / 2 ** 20)} MiB, more than this GPU allows`);
  if (!isSoftware && compiled.kkt.multiplyAdds > HARDWARE_LIMITS.multiplyAddsOfSlot)
    throw new UnfitError("one factorisation of this model would keep the GPU busy for too long");
  const { values, derivatives } = code.tape.schedules;
  const layerWork = [compiled.functions.chain, derivatives, values, values].reduce(
    (total, { work, levels }) => total + work + LEVEL_WORK * levels,
    0,
  );
  if (!isSoftware && layerWork > HARDWARE_LIMITS.multiplyAddsOfSlot)
    throw new UnfitError("one evaluation of this model would keep the GPU busy for too long");

  const work = compiled.kkt.multiplyAdds + layerWork + perSlot;
  const ample = Math.max(
    2,
    Math.min(Math.floor(TICK_WORK[isSoftware ? "software" : "hardware"] / work), isSoftware ? 64 : 4096),
  );
  const allowed = Math.min(
    fitting,
    limits.maxComputeWorkgroupsPerDimension,
    isSoftware ? Infinity : HARDWARE_LIMITS.timesAmple * ample,
  );
  const spare = Math.min(
    RECORDS.spare,
    Math.floor(AT_FIRST.bytes / 4 / (perRecord + STAGING_COPIES * perOutput)),
  );
  const seat = (wanted: number, instances: number): Seating => {
    const slots = Math.max(1, Math.min(wanted, instances, allowed));
    const records = Math.floor((room - slots * watching) / perRecord);
    return {
      slots,
      lanes,
      queueCapacity: Math.max(slots, Math.min(RECORDS.aSlot * slots + spare, instances, records)),
    };
  };
  if (isSoftware) return { work, first: ample, most: ample, seat };

  const staged = perRecord + STAGING_COPIES * perOutput;
  const shared = layOut(compiled, code, seat(1, 1), options).tables.byteLength + spare * staged;
  const affordable =
    (AT_FIRST.bytes - shared) / (perSlot + RECORDS.aSlot * staged + (1 + STAGING_COPIES) * watching);
  const first = Math.max(1, Math.floor(Math.min(Math.max(2, ample / AT_FIRST.timesSlower), affordable)));
  return { work, first, most: Math.min(allowed, MOST_SLOTS), seat };
}
