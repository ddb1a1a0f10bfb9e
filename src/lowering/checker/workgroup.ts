import { compileFunction } from "node:vm";
import { FASTEST, type Features } from "../dialect.ts";
import {
  binary,
  builtin,
  EVERY_PHASE,
  local,
  WORKGROUP_CELLS,
  type COLLECTIVES,
  type Kernel,
  type Place,
  type Routine,
  type Space,
  type Type,
} from "../ir.ts";
import { Accesses, type Accessor } from "./accesses.ts";
import { costOf } from "./cost.ts";
import { pricesFor, type Prices } from "./prices.ts";
import { routinesToJavaScript } from "./to-javascript.ts";

/** A kernel's work, summed over its dispatches and slots. */
export interface Counts {
  dispatches: number;
  /** Those in which a slot had work. */
  activeDispatches: number;
  operations: number;
  instructions: number;
  /** The busiest lane's from each collective to the next, summed. */
  criticalOperations: number;
  criticalInstructions: number;
  /** Those from workgroup memory aside. */
  criticalLoads: number;
  /** Loaded from or stored to a slot or the queue. */
  ownBytes: number;
  /** What passes to and from memory if a cache holds a slot's sectors for the length of a dispatch, and no longer. */
  coldBytes: number;
  /** Loaded from the tables and constants, which all slots share. */
  sharedBytes: number;
  barriers: number;
}

export function noCounts(): Counts {
  return {
    ...{ dispatches: 0, activeDispatches: 0, operations: 0, instructions: 0, criticalLoads: 0, coldBytes: 0 },
    ...{ criticalOperations: 0, criticalInstructions: 0, ownBytes: 0, sharedBytes: 0, barriers: 0 },
  };
}

export interface Device {
  readonly lanes: number;
  /** They change the counts, and nothing else. By default it has all. */
  readonly features?: Features;
  /** The header's fields, with `slots` and `slotCells` among them. */
  readonly header: Readonly<Record<string, number>>;
  readonly memory: Readonly<Record<Space, ArrayBuffer>>;
  /** Names a cell, which counts from the start of its slot or buffer. */
  describe(space: Space, cell: number): string;
  readonly observer?: Observer;
}

/** Hears what happens to each slot, to hold it to rules of its own. */
export interface Observer {
  enter(kernel: Kernel, slot: number): void;
  /** An access to one of that slot's arrays. */
  touch(routine: string, verb: "reads" | "writes", array: string, index: number): void;
  leave(kernel: Kernel): void;
}

interface Meeting {
  readonly name: (typeof COLLECTIVES)[number];
  readonly site: string;
  readonly share: number;
}

type Memory = Place["space"];
type Value = number | boolean | number[];
type Lane = Generator<Meeting, void, number>;

/** A `storageBarrier`, and the two barriers that surround a `workgroupUniformLoad`. */
const BROADCAST_BARRIERS = 3;

/** Memory moves in sectors of 32 bytes. */
const SECTOR_CELLS = 4;

const SHARE = local("real", "share");
const FOLDS = { sum: binary("+", SHARE, SHARE), max: builtin("max", SHARE, SHARE) };
/** A pair goes between lanes in two parts. */
const SHUFFLE_INSTRUCTIONS = 2;

/** Runs kernels as a GPU may, lane after lane between collectives, and notes where the order could matter. */
export class Workgroup implements Accessor {
  /** Each unordered pair of accesses with a write among them, once. */
  readonly races = new Set<string>();
  readonly counts = new Map<string, Counts>();
  readonly counters = new Uint32Array(4);
  readonly lanes: number;
  slot = 0;
  lane = 0;
  epoch = 0;
  dispatchEpoch = 0;
  /** Workgroup memory has its own barriers, and is new for each slot. */
  private nearEpoch = 0;
  private isIgnored = false;
  private loads = 0;
  private tally = noCounts();
  /** Of this slot, in this dispatch. */
  private readonly sectors = { touched: new Set<number>(), written: new Set<number>() };
  private readonly hasSubgroups: boolean;
  private readonly prices: Prices;
  private readonly routines: Record<string, () => Lane | undefined>;
  private readonly views: Record<
    Memory,
    { reals: Float64Array; words: Uint32Array; reads: Accesses; writes: Accesses }
  >;

  constructor(
    routines: readonly Routine[],
    private readonly device: Device,
  ) {
    this.lanes = device.lanes;
    const view = (space: Memory): Workgroup["views"][Space] => {
      const bytes = space === "workgroup" ? new ArrayBuffer(8 * WORKGROUP_CELLS) : device.memory[space];
      const cells = Math.floor(bytes.byteLength / 8);
      const [reads, writes] = [new Accesses(cells), new Accesses(cells)];
      return { reals: new Float64Array(bytes, 0, cells), words: new Uint32Array(bytes), reads, writes };
    };
    this.views = {
      slot: view("slot"),
      queue: view("queue"),
      table: view("table"),
      constant: view("constant"),
      workgroup: view("workgroup"),
    };
    const { features = FASTEST } = device;
    this.hasSubgroups = features.hasSubgroups;
    this.prices = pricesFor(features);
    const code = routinesToJavaScript(routines, this.prices);
    this.routines = compileFunction(code, ["group", "header"])(this, device.header);
  }

  dispatch(kernel: Kernel): void {
    const { name, phase } = kernel;
    const { slots, slotCells } = this.device.header;
    this.tally = this.counts.get(name) ?? noCounts();
    this.counts.set(name, this.tally);
    this.dispatchEpoch = ++this.epoch;
    for (this.slot = 0; this.slot < slots; this.slot++) {
      this.tally.dispatches++;
      if (phase !== EVERY_PHASE) this.tally.barriers += BROADCAST_BARRIERS;
      if (phase !== EVERY_PHASE && phase !== this.views.slot.words[2 * this.slot * slotCells]) continue;
      this.tally.activeDispatches++;
      this.device.observer?.enter(kernel, this.slot);
      this.runSlot(this.routines[name]);
      this.device.observer?.leave(kernel);
      this.sectors.touched.clear();
      this.sectors.written.clear();
    }
  }

  private runSlot(kernel: () => Lane | undefined): void {
    const lanes = Array.from({ length: this.lanes }, function* (): Lane {
      yield* kernel() ?? [];
    });
    this.epoch++;
    this.nearEpoch++;
    this.views.workgroup.reals.fill(NaN);
    for (let result = 0; ;) {
      const meetings = this.runEpoch(lanes, result);
      const [first] = meetings;
      const stray = meetings.findIndex((meeting) => meeting?.site !== first?.site);
      if (stray >= 0) {
        const [here, there] = [first, meetings[stray]].map((meeting) => meeting?.site ?? "the kernel's end");
        throw new Error(`lane 0 waits at ${here}, and lane ${stray} at ${there}`);
      }
      if (!first) return;
      result = this.meet(
        first.name,
        meetings.map((meeting) => meeting!.share),
      );
    }
  }

  private runEpoch(lanes: readonly Lane[], given: number): (Meeting | undefined)[] {
    const { tally } = this;
    let [mostOperations, mostInstructions, mostLoads] = [0, 0, 0];
    const meetings = lanes.map((lane, index) => {
      const { operations, instructions } = tally;
      [this.lane, this.isIgnored, this.loads] = [index, false, 0];
      const meeting = lane.next(given).value ?? undefined;
      mostOperations = Math.max(mostOperations, tally.operations - operations);
      mostInstructions = Math.max(mostInstructions, tally.instructions - instructions);
      mostLoads = Math.max(mostLoads, this.loads);
      return meeting;
    });
    tally.criticalOperations += mostOperations;
    tally.criticalInstructions += mostInstructions;
    tally.criticalLoads += mostLoads;
    return meetings;
  }

  /** The collectives of shaders/real/workgroup.wgsl. */
  private meet(name: Meeting["name"], shares: number[]): number {
    if (name !== "syncWorkgroup") this.epoch++;
    if (name === "syncWorkgroup" || name === "agree") this.nearEpoch++;
    if (name === "sumOverLanes" || name === "maxOverLanes")
      return this.reduce(name === "sumOverLanes", shares);
    this.tally.barriers += name === "agree" ? BROADCAST_BARRIERS : 1;
    return shares[0];
  }

  /** In a subgroup all lanes fold in every round. In a tree fewer and fewer do, with a barrier each time. */
  private reduce(isSum: boolean, shares: number[]): number {
    const { tally, hasSubgroups } = this;
    const fold = costOf(isSum ? FOLDS.sum : FOLDS.max, this.prices);
    const instructions = fold.instructions + (hasSubgroups ? SHUFFLE_INSTRUCTIONS : 0);
    for (let width = this.lanes >> 1; width > 0; width >>= 1) {
      for (let lane = 0; lane < width; lane++) {
        const [a, b] = [shares[lane], shares[lane + width]];
        shares[lane] = isSum ? a + b : a < b ? b : a;
      }
      const busy = hasSubgroups ? this.lanes : width;
      this.spend(busy * fold.operations, busy * instructions);
      tally.criticalOperations += fold.operations;
      tally.criticalInstructions += instructions;
      tally.barriers += Number(!hasSubgroups);
    }
    tally.barriers += hasSubgroups ? 1 : BROADCAST_BARRIERS;
    return shares[0];
  }

  spend(operations: number, instructions: number): void {
    this.tally.operations += operations;
    this.tally.instructions += instructions;
  }

  /** Until its next collective, the reads of a lane other than 0 cannot matter. */
  beginVote(): void {
    this.isIgnored = this.lane !== 0;
  }

  load(
    routine: string,
    type: Type,
    space: Memory,
    array: string | undefined,
    offset: number,
    index: number,
  ): Value {
    if (type === "real2")
      return [index, index + 1].map(
        (half) => this.load(routine, "real", space, array, offset, half) as number,
      );
    const { reals, words, reads, writes } = this.views[space];
    const cell = this.cellOf(space, offset + index);
    const by = this.accessorOf(space);
    if (space !== "workgroup") this.loads++;
    if (space === "table" || space === "constant") {
      this.tally.sharedBytes += space === "table" ? 4 : 8;
      if (space === "table") return words[cell] ?? 0;
    } else {
      if (space !== "workgroup") this.tally.ownBytes += 8;
      if (space === "slot") this.move(cell, false);
      if (!this.isIgnored) {
        if (array && space === "slot") this.device.observer?.touch(routine, "reads", array, index);
        if (writes.isUnordered(cell, by))
          this.report(space, offset + index, writes.routineOf(cell), "reads", routine);
        // Lanes take turns, so the first reader is another than a later writer if any reader is.
        if (!reads.isUnordered(cell, by)) reads.record(cell, by, routine);
      }
    }
    if (type === "real" || type === "cell") return reals[cell];
    return type === "bool" ? words[2 * cell] !== 0 : type === "i32" ? words[2 * cell] | 0 : words[2 * cell];
  }

  store(
    routine: string,
    type: Type,
    space: Memory,
    array: string | undefined,
    offset: number,
    index: number,
    value: Value,
  ): void {
    if (Array.isArray(value))
      return value.forEach((half, i) => this.store(routine, "real", space, array, offset, index + i, half));
    const { reals, words, reads, writes } = this.views[space];
    const place = offset + index;
    if (!(place < (space === "slot" ? this.device.header.slotCells : reals.length)))
      throw new Error(`${routine} writes beyond the ${space}, at ${this.describe(space, place)}`);
    const cell = this.cellOf(space, place);
    const by = this.accessorOf(space);
    if (reads.isUnordered(cell, by)) this.report(space, place, routine, "reads", reads.routineOf(cell));
    if (writes.isUnordered(cell, by)) this.report(space, place, writes.routineOf(cell), "writes", routine);
    writes.record(cell, by, routine);
    if (array && space === "slot") this.device.observer?.touch(routine, "writes", array, index);
    if (space !== "workgroup") this.tally.ownBytes += 8;
    if (space === "slot") this.move(cell, true);
    if (type === "real" || type === "cell") reals[cell] = value as number;
    else [words[2 * cell], words[2 * cell + 1]] = [Number(value), 0];
  }

  /** A sector is fetched if it is read before it is written, and goes back once if it is written. */
  private move(cell: number, isWritten: boolean): void {
    const { touched, written } = this.sectors;
    const sector = Math.floor(cell / SECTOR_CELLS);
    if (!(isWritten ? written : touched).has(sector)) this.tally.coldBytes += 8 * SECTOR_CELLS;
    touched.add(sector);
    if (isWritten) written.add(sector);
  }

  private accessorOf(space: Memory): Accessor {
    return space === "workgroup"
      ? { slot: 0, lane: this.lane, epoch: this.nearEpoch, dispatchEpoch: 0 }
      : this;
  }

  private describe(space: Memory, place: number): string {
    return space === "workgroup" ? "workgroup memory" : this.device.describe(space, place);
  }

  private cellOf(space: Memory, place: number): number {
    return space === "slot" ? this.slot * this.device.header.slotCells + place : place;
  }

  private report(space: Memory, place: number, writer: string, verb: string, other: string): void {
    this.races.add(
      `${writer} writes ${this.describe(space, place)} while another lane ${verb} it in ${other}`,
    );
  }
}
