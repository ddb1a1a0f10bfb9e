import { CODES } from "../../generated/layout.ts";
import { BRANCHES } from "../../model/solution.ts";
import { ACTIVITIES, type Activity, type BackendInfo, type BatchEvent } from "../backend.ts";
import type { Progress } from "../machine.ts";

interface Watched {
  readonly backend: BackendInfo["kind"];
  readonly firstSlot: number;
  readonly slots: number;
  readonly variables: number;
  numberOf(ticket: number): number;
  /** False once the instance has a result, which no iterate may then replace. */
  isOpen(ticket: number): boolean;
}

/** The `ticks` and `iterates` events of one answer of a machine. */
export function* watchEvents(
  { history, firstTick, previews }: Omit<Progress, "outputs">,
  machine: Watched,
): Generator<BatchEvent> {
  const { backend, firstSlot, slots, variables } = machine;
  const activity = new Uint8Array(history.length / 2);
  const instance = new Int32Array(activity.length).fill(-1);
  for (let cell = 0; cell < activity.length; cell++) {
    activity[cell] = ACTIVITY_OF_FLAGS[history[2 * cell + 1]];
    if (activity[cell] !== 0) instance[cell] = machine.numberOf(history[2 * cell]);
  }
  // A machine that runs ahead of the host ticks on for a moment after its last instance.
  const cells = Math.ceil((activity.findLastIndex(Boolean) + 1) / slots) * slots;
  if (cells === 0) return;
  yield {
    kind: "ticks",
    backend,
    firstTick,
    ticks: cells / slots,
    firstSlot,
    slots,
    activity: activity.slice(0, cells),
    instance: instance.slice(0, cells),
  };

  if (!previews) return;
  const lastTick = instance.length - slots;
  const last = instance.subarray(lastTick);
  const busy = [...last.keys()].filter(
    (slot) => last[slot] >= 0 && machine.isOpen(history[2 * (lastTick + slot)]),
  );
  const rows = new Float32Array(busy.length * variables);
  busy.forEach((slot, row) =>
    rows.set(previews.subarray(slot * variables, (slot + 1) * variables), row * variables),
  );
  yield { kind: "iterates", instances: Int32Array.from(busy, (slot) => last[slot]), variables: rows };
}

/** A tick may hold several branches. It shows as the first of these, the rarest. */
const BY_RARITY: readonly Activity[] = [
  ...(["nested-restoration", "soft-restoration", "watchdog", "tiny-step", "restoration"] as const),
  ...(["barrier-switch", "second-order-correction", "backtracking", "inertia-correction"] as const),
];

const ACTIVITY_OF_FLAGS = Uint8Array.from({ length: 2 * CODES.HISTORY_REFILLED }, (_, flags) => {
  const taken: readonly Activity[] = BRANCHES.filter((_, bit) => flags & (1 << bit));
  const branch = BY_RARITY.find((name) => taken.includes(name)) ?? "newton";
  return ACTIVITIES.indexOf(
    flags & CODES.HISTORY_REFILLED ? "refill" : flags & CODES.HISTORY_BUSY ? branch : "idle",
  );
});
