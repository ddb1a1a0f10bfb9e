import { InputError, type Diagnostic } from "./source.ts";
import { OPTION_SPECS, type Allowed, type Range } from "./option-table.ts";
import type { Branch, TimeLimit } from "./solution.ts";

/** The options that were set, checked by `readOptions`. The others have their defaults. */
export type Options = Readonly<Record<string, number | string>>;

/** The setting that switches each branch off. */
export const BRANCH_OFF: Readonly<Record<Branch, Options>> = {
  backtracking: { accept_every_trial_step: "yes" },
  "second-order-correction": { max_soc: 0 },
  watchdog: { watchdog_shortened_iter_trigger: 0 },
  "tiny-step": { tiny_step_tol: 0 },
  "soft-restoration": { soft_resto_pderror_reduction_factor: 0 },
  restoration: { restoration: "no" },
  "nested-restoration": { nested_restoration: "no" },
  "barrier-switch": { adaptive_mu_globalization: "never-monotone-mode" },
  "inertia-correction": { inertia_correction: "no" },
};

/** What a setting comes to in options that are built, and what the user should know about that. */
export interface Reading {
  readonly options: Options;
  readonly warning?: string;
}

/** Reads a setting that is not built, or throws an `InputError`. See other-options.ts. */
export type OtherOptionReader = (name: string, text: string) => Reading;

/** A setting needs the reader of other options, which was not given. */
export class OtherOptionError extends InputError {}

/** Checks names and values as the user gave them. Throws an `InputError` for the first that is wrong. */
export function readOptions(
  given: Options,
  readOther?: OtherOptionReader,
): { options: Options; warnings: Diagnostic[] } {
  const [built, implied]: Record<string, number | string>[] = [{}, {}];
  const warnings: Diagnostic[] = [];
  for (const [typed, value] of Object.entries(given)) {
    const name = typed.trim().toLowerCase();
    const text = String(value).trim().toLowerCase();
    const spec = OPTION_SPECS.get(name);
    if (spec && (spec.type !== "choice" || spec.choices.includes(text))) {
      built[name] = parseValue(name, spec, text);
    } else if (readOther) {
      const { options, warning } = readOther(name, text);
      Object.assign(implied, options);
      if (warning) warnings.push({ message: warning });
    } else {
      throw new OtherOptionError(`${name}=${text} is no setting that is built`);
    }
  }
  return { options: { ...implied, ...built }, warnings };
}

/** For options that are built. */
export function parseOptions(given: Options): Options {
  return readOptions(given).options;
}

export interface Interval {
  readonly low: number;
  readonly high: number;
  readonly hasLow: boolean;
  readonly hasHigh: boolean;
}

export function intervalOf(range: Range): Interval {
  const [low, high] = range.slice(1, -1).replaceAll("∞", "Infinity").split(",").map(Number);
  return { low, high, hasLow: range.startsWith("["), hasHigh: range.endsWith("]") };
}

/** As in "a number above 0 and at most 0.5". */
export function describeAllowed(allowed: Allowed): string {
  if (allowed.type === "choice") return allowed.choices.join(", ").replace(/, (?=[^,]*$)/, " or ");
  const { low, high, hasLow, hasHigh } = intervalOf(allowed.range);
  const sides = [
    ...(low > -Infinity ? [`${hasLow ? "of at least" : "above"} ${low}`] : []),
    ...(high < Infinity ? [`${hasHigh ? "at most" : "below"} ${high}`] : []),
  ];
  return `a ${allowed.type === "integer" ? "whole " : ""}number ${sides.join(" and ")}`.trim();
}

export function parseValue(name: string, allowed: Allowed, text: string): number | string {
  if (allowed.type === "choice") {
    if (allowed.choices.includes(text)) return text;
  } else {
    // IPOPT reads Fortran's exponents too, as in 1d-8.
    const value = text === "" ? NaN : Number(text.replace(/(?<=[\d.])d/, "e"));
    const { low, high, hasLow, hasHigh } = intervalOf(allowed.range);
    const isInside = (hasLow ? value >= low : value > low) && (hasHigh ? value <= high : value < high);
    if (isInside && (allowed.type === "real" || (value | 0) === value)) return value;
  }
  throw new InputError(`option ${name} must be ${describeAllowed(allowed)}, not "${text}"`);
}

/** An option's value, set or default, on a back end whose `real` has the precision `epsilon`. */
export function optionValue(
  options: Options,
  name: string,
  epsilon: number = Number.EPSILON,
): number | string {
  if (name in options) return options[name];
  const value = OPTION_SPECS.get(name)!.default;
  return typeof value === "object" ? value.factor * epsilon ** value.power : value;
}

/** The time limit that runs out first. IPOPT tests the processor's first. */
export function firstTimeLimit(options: Options): TimeLimit {
  const isWall = optionValue(options, "max_wall_time") < optionValue(options, "max_cpu_time");
  return isWall ? "max_wall_time" : "max_cpu_time";
}

/**
 * The options under which an instance ends where it did, however fast it is solved this time. `outOfTimeAt` is
 * the iteration at which a time limit stopped it, if one did.
 */
export function optionsToRepeat(options: Options, outOfTimeAt?: number): Options {
  const untimed = Object.entries(options).filter(
    ([name]) => name !== "max_cpu_time" && name !== "max_wall_time",
  );
  return { ...Object.fromEntries(untimed), ...(outOfTimeAt !== undefined && { max_iter: outOfTimeAt }) };
}
