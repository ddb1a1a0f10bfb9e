/** A result's numbers side by side, as the journal of a .npz file holds them. */
import { BRANCHES, STATUSES, type Branch, type Status } from "../../index.ts";
import type { Row, Sheet } from "../../tooling/index.ts";

type Words = Pick<Row, "message" | "warnings" | "sensitivityFlag">;
const NO_WORDS: Words = { message: "", warnings: [] };
/** Beyond this, a dataset's rows are read from its journal again for each array. */
const MOST_HELD_CELLS = 2 ** 24;

const VECTORS = [
  "variables",
  "duals",
  "lowerMultipliers",
  "upperMultipliers",
  "values",
  "sensitivities",
] as const;
const [STATUS, OBJECTIVE, ITERATIONS, STARTS, FIRST_BRANCH] = [0, 1, 2, 3, 7];

export class Packing {
  readonly cells: number;
  /** Where each of `VECTORS` begins, and where the last ends. */
  readonly starts: number[] = [FIRST_BRANCH + BRANCHES.length];

  constructor({ hasValues, variableNames, constraintNames, valueNames, extras }: Sheet) {
    const own = (name: string): number =>
      extras.find((extra) => extra.name === name)?.shape.reduce((a, b) => a * b) ?? 0;
    const [n, m] = hasValues ? [variableNames.length, constraintNames.length] : [0, 0];
    for (const length of [
      n,
      m,
      own("lower_multipliers"),
      own("upper_multipliers"),
      valueNames.length,
      own("sensitivities"),
    ])
      this.starts.push(this.starts.at(-1)! + length);
    this.cells = this.starts.at(-1)!;
  }

  pack(row: Row, into: Float64Array): void {
    const { starts } = this;
    into.fill(NaN);
    into[STATUS] = STATUSES.indexOf(row.status);
    into[OBJECTIVE] = row.objective;
    into[ITERATIONS] = row.iterations;
    if (row.starts)
      into.set([row.starts.tried, row.starts.solved, row.starts.optima, row.starts.best], STARTS);
    for (let i = 0; i < BRANCHES.length; i++) into[FIRST_BRANCH + i] = row.branches[BRANCHES[i]];
    for (let i = 0; i < VECTORS.length; i++) {
      const vector = row[VECTORS[i]];
      if (vector && starts[i + 1] > starts[i]) into.set(vector, starts[i]);
    }
  }
}

/** What a .npz file says in words of a result, which for most is nothing. */
export function wordsOf({ status, message, warnings, sensitivityFlag }: Row): Words | undefined {
  return status === "optimal" && warnings.length === 0 ? undefined : { message, warnings, sensitivityFlag };
}

/** A view of packed cells. Each part is made only for those who ask for it. */
export class PackedRow implements Row {
  constructor(
    readonly instance: number,
    private readonly packing: Packing,
    private readonly cells: Float64Array,
    private readonly at: number,
    private readonly words: Words = NO_WORDS,
    readonly solves?: Row["solves"],
  ) {}

  get status(): Status {
    return STATUSES[this.cells[this.at + STATUS]];
  }
  get objective(): number {
    return this.cells[this.at + OBJECTIVE];
  }
  get iterations(): number {
    return this.cells[this.at + ITERATIONS];
  }
  get starts(): Row["starts"] {
    const [tried, solved, optima, best] = this.cells.subarray(this.at + STARTS);
    return { tried, solved, optima, best };
  }
  get branches(): Row["branches"] {
    const branches = {} as Record<Branch, number>;
    for (let i = 0; i < BRANCHES.length; i++) branches[BRANCHES[i]] = this.cells[this.at + FIRST_BRANCH + i];
    return branches;
  }
  get message(): string {
    return this.words.message;
  }
  get warnings(): readonly string[] {
    return this.words.warnings;
  }
  get sensitivityFlag(): Row["sensitivityFlag"] {
    return this.words.sensitivityFlag;
  }
  get variables(): Float64Array {
    return this.vector(0);
  }
  get duals(): Float64Array {
    return this.vector(1);
  }
  get lowerMultipliers(): Float64Array {
    return this.vector(2);
  }
  get upperMultipliers(): Float64Array {
    return this.vector(3);
  }
  get values(): Float64Array {
    return this.vector(4);
  }
  get sensitivities(): Float64Array {
    return this.vector(5);
  }

  private vector(i: number): Float64Array {
    return this.cells.subarray(this.at + this.packing.starts[i], this.at + this.packing.starts[i + 1]);
  }
}

/** The rows of a dataset that is small enough, so that its file is written without reading the journal. */
export class HeldRows {
  private readonly cells: Float64Array;
  private readonly isHeld: Uint8Array;
  private readonly words = new Map<number, Words>();

  static of(sheet: Sheet, packing: Packing, first: number, count: number): HeldRows | undefined {
    return sheet.hasSolves || count * packing.cells > MOST_HELD_CELLS
      ? undefined
      : new HeldRows(packing, first, count);
  }

  private constructor(
    private readonly packing: Packing,
    private readonly first: number,
    count: number,
  ) {
    this.cells = new Float64Array(count * packing.cells);
    this.isHeld = new Uint8Array(count);
  }

  /** Gives the row's cells. */
  put(row: Row): Float64Array {
    const [index, words] = [row.instance - this.first, wordsOf(row)];
    const cells = this.cells.subarray(index * this.packing.cells, (index + 1) * this.packing.cells);
    this.packing.pack(row, cells);
    this.isHeld[index] = 1;
    if (words) this.words.set(index, words);
    return cells;
  }

  *rows(): Generator<Row> {
    const { packing, cells, first, isHeld, words } = this;
    for (let i = 0; i < isHeld.length; i++)
      if (isHeld[i]) yield new PackedRow(first + i, packing, cells, i * packing.cells, words.get(i));
  }
}
