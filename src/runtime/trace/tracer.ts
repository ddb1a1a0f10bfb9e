import type { CompiledModel } from "../../compiler/compile.ts";
import { CODES } from "../../generated/layout.ts";
import type { Instance } from "../backend.ts";
import { STEP_PHASES, TICK, type Probe, type Step } from "../machine.ts";
import type { Options } from "../../model/options.ts";
import { isSolved, STATUSES } from "../../model/solution.ts";
import { QueueCodec } from "../memory/queue.ts";
import { Recorder } from "./recorder.ts";
import { SlotView, writeIterate } from "./slot-view.ts";
import type { Iterate, IterationRecord, Trace } from "../../model/trace.ts";

export interface TraceRequest {
  readonly compiled: CompiledModel;
  readonly instance: Instance;
  readonly options: Options;
  readonly signal?: AbortSignal;
  /** The parity test: after each record, the iterate to go on from instead, or "stop". */
  readonly replace?: (record: IterationRecord, index: number) => Iterate | "stop" | undefined;
}

/** The steps after which the slot is read. The others run unseen, as a read waits for the device. */
const OBSERVED: ReadonlySet<Step> = new Set(["measure", "review", "factor", "values", "judge"]);
const BREATH_MS = 30;

/** Solves one instance with the same kernels as a batch, and records each iteration. Closes the probe. */
export async function traceInstance(probe: Probe, request: TraceRequest): Promise<Trace> {
  try {
    const codec = new QueueCodec(request.compiled, request.options);
    const prepared = codec.prepare(request.instance);
    const input = new Float64Array(probe.layout.sizes.inputCells);
    if (!codec.encode(prepared, input)) return { records: [], solution: codec.refuse(prepared) };
    probe.offer(input);
    const recorder = new Recorder(request.compiled, prepared);
    await follow(probe, recorder, request);
    probe.run("report");
    return { records: recorder.records, solution: codec.decode(prepared, await probe.readOutput()) };
  } finally {
    probe.close();
  }
}

async function follow(
  probe: Probe,
  recorder: Recorder,
  { compiled, signal, replace }: TraceRequest,
): Promise<void> {
  const read = async (): Promise<SlotView> =>
    new SlotView(await probe.readSlot(), probe.layout, probe.precision);
  const steps = TICK.filter((step) => step !== "report" && step !== "refill");
  probe.run("refill");
  let slot = await read();
  let isCurrent = true;
  const start = performance.now();
  let lastBreath = start;

  for (let position = 0; slot.get("state.next") !== CODES.PHASE_REPORT; position++) {
    const step = steps[position % steps.length];
    if (isCurrent && slot.get("state.next") !== STEP_PHASES[step]) continue;
    if (step === "review") probe.setClock((performance.now() - start) / 1000);
    probe.run(step);
    isCurrent = OBSERVED.has(step);
    if (!isCurrent) continue;

    const before = slot;
    slot = await read();
    if (step === "factor") recorder.afterFactor(slot);
    if (step === "judge") recorder.afterJudge(before, slot);
    if (step === "review" && recorder.afterReview(before, slot)) {
      const iterate = replace?.(recorder.records.at(-1)!, recorder.records.length - 1);
      if (iterate) {
        // Back to before the review, which will then see the other iterate in this one's place.
        slot = before;
        if (iterate === "stop") slot.set("state.next", CODES.PHASE_REPORT);
        else writeIterate(slot, compiled, iterate);
        probe.writeSlot(slot.cells);
      }
    } else if (step === "review" && replace && wouldStop(before, slot)) {
      slot.set("state.stage", CODES.STAGE_BARRIER);
      slot.set("state.next", CODES.PHASE_REVIEW);
      probe.writeSlot(slot.cells);
    }
    if (performance.now() > lastBreath + BREATH_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      lastBreath = performance.now();
    }
    signal?.throwIfAborted();
  }
}

/** Whether the review took the iterate for a solution. The parity test wants a step from it all the same. */
function wouldStop(before: SlotView, slot: SlotView): boolean {
  if (slot.get("tally.rows") === before.get("tally.rows")) return false;
  const next = slot.get("state.next");
  const hasSolved = next === CODES.PHASE_REPORT && isSolved(STATUSES[slot.get("state.status")]);
  return hasSolved || (next === CODES.PHASE_FACTOR && slot.get("system.kind") === CODES.SYSTEM_SQUARE);
}
