import { BackendError } from "../backend.ts";
import type { Machine } from "../machine.ts";
import { withinSeconds } from "./waiting.ts";

/** Operating systems reset a GPU after about two seconds. A software adapter's tick may take as long as it likes. */
const SILENT_SECONDS = { hardware: 10, software: 600 };
/** A busy slot gets on in nearly every tick. */
const MOST_VAIN_TICKS = 100;

/** The same machine, except that it throws where it would stall: a dispatch can fail without a word. */
export function supervised(machine: Machine, isSoftware: boolean): Machine {
  const { layout, lanes, depth } = machine;
  const seconds = SILENT_SECONDS[isSoftware ? "software" : "hardware"];
  let last = { ticks: 0, work: 0 };
  return {
    ...{ layout, lanes, depth, close: () => machine.close() },
    async advance(offer) {
      const progress = await withinSeconds(seconds, machine.advance(offer), "the GPU stopped answering");
      const { pulse } = progress;
      if (pulse!.work !== last.work || !pulse!.isBusy) last = pulse!;
      if (pulse!.ticks > last.ticks + MOST_VAIN_TICKS) throw new BackendError("the GPU makes no progress");
      return progress;
    },
  };
}
