import { readFileSync } from "node:fs";
import { CODES, SLOT_FIELDS } from "../../generated/layout.ts";
import type { Observer } from "../../lowering/checker/workgroup.ts";
import type { Kernel } from "../../lowering/ir.ts";
import { LIFETIMES, type Tenant } from "../../runtime/memory/sharing.ts";
import type { SlotLayout } from "../../runtime/memory/slot-layout.ts";
import { Tenancy, type Lifetimes } from "./tenancy.ts";

const PHASE_NAMES: ReadonlyMap<number, string> = new Map(
  Object.entries(CODES)
    .filter(([name]) => name.startsWith("PHASE_"))
    .map(([name, value]) => [value, name.slice("PHASE_".length)]),
);

/** The table of phases in shaders/README.md, as "FROM → TO". A row without a first cell has that of the row above. */
export function documentedMoves(): string[] {
  const page = readFileSync(new URL("../../../shaders/README.md", import.meta.url), "utf8");
  let from = "";
  return [...page.matchAll(/^\| ([A-Z]*) *\| ([A-Z]+) +\|/gm)].map(
    ([, first, to]) => `${(from = first || from)} → ${to}`,
  );
}

/** What the solver says of itself, which a test may falsify. */
export interface Claims {
  readonly moves?: readonly string[];
  readonly lifetimes?: Lifetimes;
}

/** Holds a run to the table of phases, to the declared sharing of cells, and to doing the chores that it orders. */
export class Rules implements Observer {
  readonly faults = new Set<string>();
  readonly moves = new Set<string>();
  private readonly allowed: ReadonlySet<string>;
  private readonly tenancies: readonly Tenancy[];
  private slot = 0;
  private phase = 0;

  constructor(
    private readonly words: Uint32Array,
    private readonly layout: SlotLayout,
    /** The kernels that decide what follows their phase. Where they keep a slot there, that is a move too. */
    private readonly deciding: ReadonlySet<string>,
    { moves = documentedMoves(), lifetimes = LIFETIMES }: Claims,
  ) {
    this.allowed = new Set(moves);
    this.tenancies = Array.from(
      { length: words.length / (2 * layout.cells) },
      () => new Tenancy(layout, lifetimes, (name) => this.field(name), this.faults),
    );
  }

  private field(name: keyof typeof SLOT_FIELDS): number {
    return this.words[2 * (this.slot * this.layout.cells + SLOT_FIELDS[name].cell)];
  }

  enter(_: Kernel, slot: number): void {
    this.slot = slot;
    this.phase = this.field("state.next");
  }

  touch(routine: string, verb: "reads" | "writes", array: string, index: number): void {
    this.tenancies[this.slot].touch(routine, verb, array as Tenant, index);
  }

  leave({ name, phase }: Kernel): void {
    this.tenancies[this.slot].afterKernel();
    if (this.field("state.chores") !== 0) this.faults.add(`${name} leaves a chore undone`);
    const next = this.field("state.next");
    if (next === this.phase && !(phase === next && this.deciding.has(name))) return;
    const move = `${PHASE_NAMES.get(this.phase)} → ${PHASE_NAMES.get(next)}`;
    this.moves.add(move);
    if (!this.allowed.has(move)) this.faults.add(`${name} moves ${move}, which the table of phases lacks`);
  }
}
