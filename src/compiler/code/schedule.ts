/** Steps in levels, as the table that shaders/model/chain.wgsl describes. */
export interface Schedule {
  readonly table: Uint32Array;
  readonly levels: number;
  /** Its products and other operations. */
  readonly work: number;
  /** Where the cells that it uses end. */
  readonly end: number;
  /** Where a result ended up. */
  cellOf(result: number): number;
}

/** In place of an operation's code, for a sum of products. */
const SUM = -1;
/** A longer sum is added up in parts, which lanes can share. */
const MOST_TERMS = 64;
/** More than the steps of a schedule, and than the kinds of step: sums by their length, then the operations. */
const [STEP_RANGE, KIND_RANGE] = [2 ** 25, 2 ** 7];
const FOR_EVER = 2 ** 30;

/**
 * Collects scalar steps, each of which reads some cells and writes one, and sorts them into levels of steps that
 * do not depend on each other. Cells below `firstFree` are given. Until `finish` has found each step a cell, its
 * result goes by a number from `firstFree` on.
 */
export class Scheduler {
  private steps = 0;
  /** By step. These and `args` grow as they fill. */
  private codes: Int32Array = new Int32Array(1);
  private levels: Int32Array = new Int32Array(1);
  private starts: Int32Array = new Int32Array(1);
  private args: Int32Array = new Int32Array(1);
  private readonly pinned = new Map<number, number>();

  /** `one` is a cell that holds 1. */
  constructor(
    private readonly firstFree: number,
    readonly one: number,
  ) {}

  /** The sum of the products of the pairs in `terms`, of which there is at least one. */
  sum(terms: readonly number[]): number {
    if (terms.length === 2 && terms.includes(this.one)) return terms[0] === this.one ? terms[1] : terms[0];
    if (terms.length <= 2 * MOST_TERMS) return this.operation(SUM, terms);
    const parts: number[] = [];
    for (let at = 0; at < terms.length; at += 2 * MOST_TERMS)
      parts.push(this.sum(terms.slice(at, at + 2 * MOST_TERMS)), this.one);
    return this.sum(parts);
  }

  operation(code: number, args: readonly number[]): number {
    const step = this.steps++;
    let at = this.starts[step];
    this.codes = withRoom(this.codes, step + 1);
    this.levels = withRoom(this.levels, step + 1);
    this.starts = withRoom(this.starts, step + 2);
    this.args = withRoom(this.args, at + args.length);
    let level = 0;
    for (const arg of args) {
      this.args[at++] = arg;
      if (arg >= this.firstFree) level = Math.max(level, this.levels[arg - this.firstFree] + 1);
    }
    this.codes[step] = code;
    this.levels[step] = level;
    this.starts[step + 1] = at;
    return this.firstFree + step;
  }

  /** Has `result` written to a given cell. */
  pin(result: number, cell: number): void {
    const needsCopy = result < this.firstFree || this.pinned.has(result - this.firstFree);
    this.pinned.set((needsCopy ? this.operation(SUM, [result, this.one]) : result) - this.firstFree, cell);
  }

  /**
   * Leaves out what neither `results` nor a pinned cell needs. Any other cell is used again once its last reader
   * has run. The table's positions count from `origin`, so that it can follow another.
   */
  finish(results: Iterable<number>, origin: number = 0): Schedule {
    const { firstFree, codes, levels, starts, args, pinned } = this;
    const lastRead = this.lastReads(results);
    const order = this.inOrder(lastRead);
    const depth = order.length > 0 ? levels[order[order.length - 1]] + 1 : 0;
    const words = order.reduce(
      (n, step) => n + starts[step + 1] - starts[step] + Number(codes[step] !== SUM),
      0,
    );
    let record = 2 * depth + 2;
    let word = record + 2 * order.length + 2;
    const table = new Uint32Array(word + words);
    table[0] = origin + 2 * depth + 1;

    const cells = new Int32Array(this.steps);
    const free: number[] = [];
    let [end, work, next] = [firstFree, 0, 0];
    for (let level = 0; level < depth; level++) {
      const released: number[] = [];
      table[2 * level + 1] = table[2 * level + 2] = origin + record;
      for (; next < order.length && levels[order[next]] === level; next++) {
        const step = order[next];
        const kept = lastRead[step] === FOR_EVER ? pinned.get(step) : undefined;
        table[record++] = cells[step] = kept ?? free.pop() ?? end++;
        table[record++] = origin + word;
        if (codes[step] === SUM) table[2 * level + 2] = origin + record;
        else table[word++] = codes[step];
        work += codes[step] === SUM ? (starts[step + 1] - starts[step]) / 2 : 1;
        for (let at = starts[step]; at < starts[step + 1]; at++) {
          const read = args[at] - firstFree;
          table[word++] = read < 0 ? args[at] : cells[read];
          if (read < 0 || lastRead[read] !== level) continue;
          released.push(cells[read]);
          lastRead[read] = -1;
        }
      }
      for (const cell of released.reverse()) free.push(cell);
    }
    table[2 * depth + 1] = origin + record;
    table[record + 1] = origin + word;
    return { table, levels: depth, work, end, cellOf: locator(firstFree, cells) };
  }

  /** The last level at which each step's result is read, or −1 if it is not needed. */
  private lastReads(results: Iterable<number>): Int32Array {
    const { firstFree, levels, starts, args } = this;
    const lastRead = new Int32Array(this.steps).fill(-1);
    for (const result of results) if (result >= firstFree) lastRead[result - firstFree] = FOR_EVER;
    for (const step of this.pinned.keys()) lastRead[step] = FOR_EVER;
    for (let step = this.steps - 1; step >= 0; step--) {
      for (let at = starts[step]; lastRead[step] >= 0 && at < starts[step + 1]; at++) {
        const read = args[at] - firstFree;
        if (read >= 0 && lastRead[read] < levels[step]) lastRead[read] = levels[step];
      }
    }
    return lastRead;
  }

  /** Level by level. Like steps are neighbours, so lanes take the same path and a CPU foresees its branches. */
  private inOrder(lastRead: Int32Array): Int32Array {
    const { codes, levels, starts } = this;
    const keys = new Float64Array(this.steps);
    let count = 0;
    for (let step = 0; step < this.steps; step++) {
      const kind = codes[step] === SUM ? (starts[step + 1] - starts[step]) / 2 : MOST_TERMS + 1 + codes[step];
      if (lastRead[step] >= 0) keys[count++] = (levels[step] * KIND_RANGE + kind) * STEP_RANGE + step;
    }
    const sorted = keys.subarray(0, count).sort();
    return new Int32Array(sorted.map((key) => key - Math.floor(key / STEP_RANGE) * STEP_RANGE));
  }
}

function withRoom(list: Int32Array, length: number): Int32Array {
  if (length <= list.length) return list;
  const larger = new Int32Array(Math.ceil(1.5 * length));
  larger.set(list);
  return larger;
}

/** A function of its own, so that it keeps nothing else of the scheduler's alive. */
function locator(firstFree: number, cells: Int32Array): Schedule["cellOf"] {
  return (result) => (result < firstFree ? result : cells[result - firstFree]);
}
