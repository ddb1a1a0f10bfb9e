import type { LaneCandidates } from "./lanes.ts";
import { findLanes, findSlots, type Rig } from "./trial.ts";

/** What a trial needs to know of a model. */
export interface ModelSize {
  /** The rows of its KKT matrix. */
  readonly unknowns: number;
  /** Of one slot in one tick; see `slotWork`. */
  readonly work: number;
}

export interface Demand extends ModelSize {
  readonly instances: number;
  /** Someone who watches a batch is not kept waiting while other lane counts compile. */
  readonly isWatched: boolean;
  /** If the caller has chosen them. */
  readonly slots?: number;
  /** The slots that the model gets without a trial, and the most that it can have. */
  readonly guess: number;
  readonly most: number;
}

/** A batch below either of these is too short to win back the time of a trial. */
const LONG_BATCH = { instances: 64, work: 2e8 };
/** A smaller model has too little for more lanes to share. It keeps the usual count, and has no say in the other. */
const FEWEST_UNKNOWNS = 256;
/** So few slots leave any device idle, and would favour the widest count. */
const FEWEST_CHOSEN_SLOTS = 64;
/** More than the largest GPUs run side by side. */
const MOST_SLOTS = 8192;
/** Models whose work differs by less than this factor share a trial of slots, so an edit needs none. */
const LIKE_WORK = 2;

/** Decides when a device has a trial, and keeps what the trials found. The lane count changes at most once. */
export class Tuner {
  private lanes?: number;
  private readonly seatings: { work: number; slots: number | undefined }[] = [];
  private trials: Promise<unknown> = Promise.resolve();

  constructor(private readonly candidates: LaneCandidates) {
    if (candidates.wider.length + candidates.narrower.length === 0) this.lanes = candidates.usual;
  }

  get usualLanes(): number {
    return this.candidates.usual;
  }

  lanesFor({ unknowns }: ModelSize): number {
    return unknowns >= FEWEST_UNKNOWNS ? (this.lanes ?? this.usualLanes) : this.usualLanes;
  }

  /** Nothing, unless a model of about this size has had a trial. */
  slotsFor({ work }: ModelSize): number | undefined {
    const like = this.seatingLike(work);
    return like?.slots && Math.max(1, Math.round((like.slots * like.work) / work));
  }

  wantsTrial(demand: Demand): boolean {
    return this.wantsSlots(demand) || this.wantsLanes(demand);
  }

  /** Trials take turns, as they would spoil each other's timings. One that throws leaves its question open. */
  runTrial(rig: Rig, demand: Demand): Promise<void> {
    const trial = this.trials.then(() => this.search(rig, demand));
    this.trials = trial.catch(() => {});
    return trial;
  }

  private async search(rig: Rig, demand: Demand): Promise<void> {
    const { work, guess, instances } = demand;
    if (this.wantsSlots(demand)) {
      // A device thirty times slower than the guess assumes still gets through the first tick in good time.
      const range = { first: Math.max(2, Math.round(guess / 32)), most: Math.min(demand.most, MOST_SLOTS) };
      this.seatings.push({ work, slots: await findSlots(rig, this.lanesFor(demand), range) });
    }
    if (this.wantsLanes(demand)) {
      const slots = Math.min(demand.slots ?? this.slotsFor(demand) ?? guess, instances);
      this.lanes = await findLanes(rig, this.candidates, slots);
    }
  }

  private seatingLike(work: number): Tuner["seatings"][number] | undefined {
    return this.seatings.find((like) => like.work < LIKE_WORK * work && work < LIKE_WORK * like.work);
  }

  private wantsSlots(demand: Demand): boolean {
    return isLong(demand) && demand.slots === undefined && !this.seatingLike(demand.work);
  }

  private wantsLanes(demand: Demand): boolean {
    const isTypical = demand.unknowns >= FEWEST_UNKNOWNS && (demand.slots ?? Infinity) >= FEWEST_CHOSEN_SLOTS;
    return this.lanes === undefined && isLong(demand) && isTypical && !demand.isWatched;
  }
}

const tuners = new WeakMap<GPU, Map<string, Tuner>>();

/** One for each `key`, so that a device which is opened again after a loss goes on with the lanes that it had. */
export function tunerOf(gpu: GPU, key: string, candidates: LaneCandidates): Tuner {
  const known = tuners.get(gpu) ?? new Map<string, Tuner>();
  tuners.set(gpu, known);
  if (!known.has(key)) known.set(key, new Tuner(candidates));
  return known.get(key)!;
}

function isLong({ instances, work }: Demand): boolean {
  return instances >= LONG_BATCH.instances && instances * work >= LONG_BATCH.work;
}
