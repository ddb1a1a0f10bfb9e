// A GPU starts with few slots, and gets more for as long as its rate grows with them.
import { UnfitError } from "../backend.ts";
import type { Machine, Pulse } from "../machine.ts";
import type { SlotRange } from "./seating.ts";

const FACTOR = 4;
/** A smaller gain could be noise, and is not worth the memory. */
const CLEAR_GAIN = 1.15;
/** Below this share of the gain that the new slots could have brought, the device is full. */
const FULL_BELOW = 0.6;
/** Slots grow only as far as a tick would take this long if none of the new ones ran side by side. */
const WORST_TICK_MS = 400;
/** The first answers pay for clearing the buffers. A measurement covers this much after them. */
const WINDOW = { warmUp: 2, answers: 8, ms: 300 };
/** One disturbed measurement must not hold for good, so a second batch tries once more. */
const MOST_SETBACKS = 2;

export interface Timing {
  readonly slots: number;
  /** Of work, in a millisecond. */
  readonly rate: number;
  readonly tickMs: number;
}

/** What a device has shown with models of about this much `work`. */
export class Growth {
  setbacks = 0;

  constructor(
    readonly work: number,
    public slots: number,
  ) {}
}

/** The slots to go on with after the timing `now`, and whether to look further from there. */
export function nextSlots(
  now: Timing,
  before: Timing | undefined,
  most: number,
): { slots: number; isLast: boolean } {
  if (before && now.rate < CLEAR_GAIN * before.rate) return { slots: before.slots, isLast: true };
  const isFull = before && now.rate / before.rate < (FULL_BELOW * now.slots) / before.slots;
  const slots = Math.min(most, Math.floor(now.slots * Math.min(FACTOR, WORST_TICK_MS / now.tickMs)));
  return isFull || slots < 1.5 * now.slots ? { slots: now.slots, isLast: true } : { slots, isLast: false };
}

/**
 * A machine that names its successor once it has been timed on the batch itself. The instances in its slots
 * start again there, which costs less than carrying on in two machines.
 */
export function grown(
  open: (slots: number) => Promise<Machine>,
  range: SlotRange,
  growth: Growth,
): Promise<Machine> {
  const scale = growth.work / range.work;
  const remember = (slots: number): void => void (growth.slots = slots / scale);

  async function timed(slots: number, before?: Timing): Promise<Machine> {
    let machine: Machine;
    try {
      machine = await open(slots);
    } catch (error) {
      const fewer = before?.slots ?? range.first;
      if (!(error instanceof UnfitError) || slots <= fewer) throw error;
      remember(fewer);
      growth.setbacks = MOST_SETBACKS;
      return open(fewer);
    }
    const meter = new Meter();
    let isDecided = false;
    return {
      ...machine,
      advance: (offer) => meter.time(machine.advance(offer)),
      successor(unfinished) {
        const seated = machine.layout.sizes.slots;
        const timing = isDecided ? undefined : meter.timing(seated);
        if (!timing) return undefined;
        isDecided = true;
        // A batch that is too short for the slots says nothing of the device.
        if (unfinished < slots) return undefined;
        const next = nextSlots(timing, before, range.most);
        remember(Math.min(seated, next.slots));
        if (next.isLast) growth.setbacks++;
        if (next.slots === seated || unfinished < 2 * seated) return undefined;
        return () => (next.isLast ? open(next.slots) : timed(Math.min(next.slots, unfinished), timing));
      },
    };
  }

  const slots = Math.max(1, Math.min(range.most, Math.round(growth.slots * scale)));
  return growth.setbacks < MOST_SETBACKS ? timed(slots) : open(slots);
}

/** Times a machine while it has something to do, so that a pause of the batch does not count. */
class Meter {
  private answers = 0;
  private ms = 0;
  private heardAt = 0;
  private first?: Pulse;
  private last?: Pulse;

  async time<Answer extends { pulse?: Pulse }>(answer: Promise<Answer>): Promise<Answer> {
    const askedAt = performance.now();
    this.last = (await answer).pulse;
    const now = performance.now();
    if (++this.answers <= WINDOW.warmUp) this.first = this.last;
    else this.ms += now - Math.max(askedAt, this.heardAt);
    this.heardAt = now;
    return answer;
  }

  timing(slots: number): Timing | undefined {
    if (this.answers < WINDOW.warmUp + WINDOW.answers || this.ms < WINDOW.ms) return undefined;
    const [first, last] = [this.first!, this.last!];
    return { slots, rate: (last.work - first.work) / this.ms, tickMs: this.ms / (last.ticks - first.ticks) };
  }
}
