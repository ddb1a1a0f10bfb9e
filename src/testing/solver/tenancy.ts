import { CODES } from "../../generated/layout.ts";
import { COPIES, type SlotLayout } from "../../runtime/memory/slot-layout.ts";
import type { Lifetime, Tenant } from "../../runtime/memory/sharing.ts";

type Fields = Parameters<Lifetime>[0];
export type Lifetimes = Readonly<Partial<Record<Tenant, Lifetime>>>;

/** Holds one slot's arrays to their cells, and those that share cells to their lifetimes. */
export class Tenancy {
  private readonly writers: (Tenant | undefined)[];
  /** Both count the slot's kernels. */
  private readonly writtenAt: Int32Array;
  private readonly endedAt = new Map<Tenant, number>();
  private readonly overlaps: (readonly [Tenant, Tenant])[];
  private kernels = 0;

  constructor(
    private readonly layout: SlotLayout,
    private readonly lifetimes: Lifetimes,
    private readonly field: Fields,
    private readonly faults: Set<string>,
  ) {
    const { offsets, lengths, cells } = layout;
    this.writers = new Array<Tenant | undefined>(cells).fill(undefined);
    this.writtenAt = new Int32Array(cells);
    const names = (Object.keys(lengths) as Tenant[]).filter((name) => lengths[name] > 0);
    const meet = (a: Tenant, b: Tenant): boolean =>
      a < b && offsets[a] < offsets[b] + lengths[b] && offsets[b] < offsets[a] + lengths[a];
    this.overlaps = names.flatMap((a) => names.filter((b) => meet(a, b)).map((b) => [a, b] as const));
    for (const name of this.overlaps.flat()) {
      if (lifetimes[name]) this.endedAt.set(name, 0);
      else faults.add(`${name} shares cells, but has no lifetime`);
    }
  }

  afterKernel(): void {
    const isLive = (name: Tenant): boolean => this.lifetimes[name]?.(this.field) ?? true;
    this.kernels++;
    for (const name of this.endedAt.keys()) if (!isLive(name)) this.endedAt.set(name, this.kernels);
    for (const [a, b] of this.overlaps)
      if (isLive(a) && isLive(b)) this.faults.add(`${a} and ${b} share cells, and are in use together`);
  }

  touch(routine: string, verb: "reads" | "writes", array: Tenant, index: number): void {
    const { offsets, lengths } = this.layout;
    const cell = offsets[array] + index;
    const name = this.tenantAt(array, verb, cell);
    const fault = (what: string): void => void this.faults.add(`${routine} ${verb} ${name} ${what}`);
    if (cell >= offsets[name] + lengths[name]) return fault("beyond its end");
    if (verb === "writes") {
      [this.writers[cell], this.writtenAt[cell]] = [name, this.kernels];
    } else if (this.writers[cell] !== name) {
      if (this.writers[cell]) fault(`where ${this.writers[cell]} has overwritten it`);
    } else if (this.writtenAt[cell] < (this.endedAt.get(name) ?? 0)) {
      fault("after its lifetime");
    }
  }

  /** A chore copies cells by their number, so the array is the one that its order names. */
  private tenantAt(array: Tenant, verb: "reads" | "writes", cell: number): Tenant {
    const { offsets, lengths } = this.layout;
    if (array === "operands" && cell >= offsets.elementValues)
      return this.field("state.next") === CODES.PHASE_DERIVATIVES ? "partials" : "elementValues";
    if (array !== "slotCell") return array;
    const ordered = COPIES.filter(([chore]) => chore & this.field("state.chores"));
    const names = ordered.map(([, from, to]) => (verb === "reads" ? from : to));
    return names.find((name) => offsets[name] <= cell && cell < offsets[name] + lengths[name]) ?? array;
  }
}
