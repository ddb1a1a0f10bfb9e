import { InputError } from "./source.ts";
import { nearestName } from "./suggest.ts";
import { OPTION_SPECS, type OptionSpec, type Range } from "./option-table.ts";
import type { Branch } from "./solution.ts";

/** The options that were set, checked by `parseOptions`. The others have their defaults. */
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

/** IPOPT's options for its printing and its linear solvers, which scripts often pass: taken and ignored. */
const WITHOUT_EFFECT =
  /^(print_\w+|sb|output_file|file_print_level|file_append|inf_pr_output|timing_statistics|linear_solver|(ma\d\d|mumps|pardiso|pardisomkl|spral|wsmp)_\w+|honor_original_bounds|halt_on_ampl_error|wantsol|outlev)$/;

/** IPOPT's options of which only the default is built. */
const DEFAULT_ONLY: ReadonlyMap<string, string> = new Map([
  ["hessian_approximation", "exact"],
  ["mu_oracle", "quality-function"],
  ["fixed_mu_oracle", "average_compl"],
  ["line_search_method", "filter"],
  ["alpha_for_y", "primal"],
  ["corrector_type", "none"],
  ["bound_mult_init_method", "constant"],
  ["mehrotra_algorithm", "no"],
  ["expect_infeasible_problem", "no"],
  ["recalc_y", "no"],
  ["derivative_test", "none"],
]);

/** IPOPT's options that are not built at all. The nearest name would only mislead. */
const NOT_BUILT =
  /^(max_(cpu|wall)_time|mu_target|(limited_memory|neg_curv_test|least_square_init|derivative_test)_\w+)$/;

const RANGES: Readonly<Record<Range, { holds: (value: number) => boolean; text: string }>> = {
  positive: { holds: (value) => value > 0, text: "a number above 0" },
  nonnegative: { holds: (value) => value >= 0, text: "a number of at least 0" },
  fraction: { holds: (value) => value > 0 && value < 1, text: "a number between 0 and 1" },
  any: { holds: () => true, text: "a number" },
};

/** Checks names and values as the user gave them. Throws an `InputError` for the first that is wrong. */
export function parseOptions(given: Readonly<Record<string, number | string>>): Options {
  const options: Record<string, number | string> = {};
  for (const [typed, value] of Object.entries(given)) {
    const name = typed.trim().toLowerCase();
    const text = String(value).trim().toLowerCase();
    const spec = OPTION_SPECS.get(name);
    const only = DEFAULT_ONLY.get(name);
    if (spec) {
      options[name] = parseValue(name, spec, text);
    } else if (only) {
      if (text !== only) throw new InputError(`option ${name} can only be ${only} here, not "${value}"`);
    } else if (NOT_BUILT.test(name)) {
      throw new InputError(`option ${name} is one of IPOPT's that is not available here`);
    } else if (!WITHOUT_EFFECT.test(name)) {
      const nearest = nearestName(name, OPTION_SPECS.keys(), Infinity);
      throw new InputError(`unknown option "${typed}"; did you mean ${nearest}?`);
    }
  }
  return options;
}

function parseValue(name: string, spec: OptionSpec, text: string): number | string {
  const refuse = (wanted: string): never => {
    throw new InputError(`option ${name} must be ${wanted}, not "${text}"`);
  };
  if (spec.type === "choice") return spec.choices.includes(text) ? text : refuse(spec.choices.join(" or "));

  // IPOPT reads Fortran's exponents too, as in 1d-8.
  const value = text === "" ? NaN : Number(text.replace(/(?<=[\d.])d/, "e"));
  if (spec.type === "integer") {
    const fits = Number.isInteger(value) && value >= spec.min && value < 2 ** 31;
    return fits ? value : refuse(`a whole number of at least ${spec.min}`);
  }
  const range = RANGES[spec.range];
  return Number.isFinite(value) && range.holds(value) ? value : refuse(range.text);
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
