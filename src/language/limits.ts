import { InputError, type Span } from "../model/source.ts";

/** What a model may ask of the reader. Past one of these it is refused within seconds. */
export const LIMITS = {
  characters: { most: 16_000_000, what: "characters of text" },
  tokens: { most: 2_000_000, what: "words, numbers and signs" },
  names: { most: 100_000, what: "declarations" },
  drawingLines: { most: 10_000, what: "#@ lines" },
  nesting: { most: 200, what: "levels of nesting" },
  dimension: { most: 20, what: "subscripts" },
  calls: { most: 10_000, what: "calls of functions within each other" },
  locals: { most: 1_000, what: "arguments, local names and indices in use at once" },
  entries: { most: 100_000, what: "entries in a vector or matrix" },
  substeps: { most: 10_000, what: "substeps" },
  members: { most: 1_000_000, what: "members in one set" },
  stored: { most: 3_000_000, what: "set members and parameter values" },
  stringLength: { most: 1_000, what: "characters in a string" },
  optionLength: { most: 10_000, what: "characters in an option" },
  variables: { most: 200_000, what: "variables" },
  constraints: { most: 200_000, what: "constraints" },
  parameters: { most: 200_000, what: "random draws and changeable parameters" },
  drawingItems: { most: 100_000, what: "drawn items" },
  operations: { most: 1_500_000, what: "distinct operations" },
  files: { most: 1_000, what: "inclusions of files" },
  instructions: { most: 200_000, what: "statements between solves, with loops written out" },
  passes: { most: 1_000_000, what: "passes of a repeat" },
  steps: { most: 60_000_000, what: "steps of expansion" },
} as const;

export type Limit = keyof typeof LIMITS;

/** A refusal for size alone. Nothing that recovers from other input errors may go on after it. */
export class LimitError extends InputError {
  constructor(
    readonly limit: Limit,
    span?: Span,
  ) {
    const { most, what } = LIMITS[limit];
    super(
      `the model is too large: it needs more than the limit of ${most.toLocaleString("en")} ${what}`,
      span,
    );
  }
}

export function enforceLimit(limit: Limit, amount: number, span?: Span): void {
  if (amount > LIMITS[limit].most) throw new LimitError(limit, span);
}

/** Whether `error` is a fault of the input that leaves it worth reading on. */
export function isRecoverable(error: unknown): error is InputError {
  return error instanceof InputError && !(error instanceof LimitError);
}
