import { InputError, type Span } from "../model/source.ts";

/** Past these, compiling would take minutes or gigabytes. docs/limits.md lists them. */
export const COMPILER_LIMITS = {
  /** Nodes visited or made while splitting the model's functions, and the chain rule's products and sums. */
  derivativeWork: 20_000_000,
  /** Terms of the Hessian. */
  hessianTerms: 5_000_000,
  /** Entries of the factor L. */
  fill: 5_000_000,
  /** Multiply-adds of one factorisation. */
  factorWork: 500_000_000,
} as const;

type Limit = keyof typeof COMPILER_LIMITS;

const WHAT: Readonly<Record<Limit, string>> = {
  derivativeWork: "its derivatives take more than # operations",
  hessianTerms: "its Hessian has more than # terms",
  fill: "the factors of its KKT matrix fill in to more than # entries",
  factorWork: "factoring its KKT matrix takes more than # multiply-adds",
};

export const SPARSER =
  "A variable and a constraint in place of a long sum, or of each step of a chain of defined variables, make a model sparser";

export function checkLimit(name: Limit, amount: number): void {
  if (amount <= COMPILER_LIMITS[name]) return;
  const cause = WHAT[name].replace("#", COMPILER_LIMITS[name].toLocaleString("en-US"));
  throw new InputError(`the model is too large: ${cause}. ${SPARSER}`);
}

/**
 * Refuses a factor of which `columns` columns, with `entries` entries at least, are still to come. A column takes
 * half the square of its length in multiply-adds, so they take the fewest if their lengths are equal.
 */
export function checkFactorSize(
  entries: number,
  columns: number,
  spent: { fill: number; work: number } = { fill: 0, work: 0 },
): void {
  checkLimit("fill", spent.fill + entries);
  checkLimit("factorWork", spent.work + entries ** 2 / (2 * Math.max(1, columns)));
}

/** Counts a compilation's work against the limits, and keeps track of the lines that cause it. */
export class Allowance {
  /** What is being compiled. */
  span?: Span;
  private readonly spent = { derivativeWork: 0, hessianTerms: 0 };
  private readonly entries: [span: Span | undefined, count: number][] = [];

  /** The line that puts the most entries into the KKT matrix. */
  get densest(): Span | undefined {
    return heaviestLine(this.entries);
  }

  spend(name: keyof typeof this.spent, amount: number): void {
    checkLimit(name, (this.spent[name] += amount));
  }

  blame(entries: number): void {
    const last = this.entries.at(-1);
    if (last && last[0] === this.span) last[1] += entries;
    else this.entries.push([this.span, entries]);
  }

  /** A product of expressions of `a` and `b` variables makes a dense block, so too large a one shows at once. */
  couple(a: number, b: number, isSquare: boolean): void {
    const belowDiagonal = (a * b - Math.min(a, b)) / 2;
    this.blame(belowDiagonal);
    checkLimit("hessianTerms", belowDiagonal);
    checkFactorSize(belowDiagonal, isSquare ? a : a + b);
  }
}

/** The first span on the line whose amounts have the largest sum. */
export function heaviestLine(amounts: Iterable<readonly [Span | undefined, number]>): Span | undefined {
  const lines = new Map<string, { span?: Span; total: number }>();
  for (const [span, amount] of amounts) {
    const key = `${span?.line} ${span?.file}`;
    if (!lines.has(key)) lines.set(key, { span, total: 0 });
    lines.get(key)!.total += amount;
  }
  return [...lines.values()].sort((a, b) => b.total - a.total).at(0)?.span;
}
