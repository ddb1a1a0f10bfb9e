import { OPTION_SPECS } from "./option-table.ts";
import { optionValue, parseValue, readOptions, type Options, type Reading } from "./options.ts";
import { OTHER_OPTIONS } from "./other-option-table.ts";
import { InputError } from "./source.ts";
import { nearestName } from "./suggest.ts";

/** A part of IPOPT's algorithm of which only one variant is built. */
export interface Variant {
  /** IPOPT's default, which asks for that one. */
  readonly built: string | number;
  /** What stands in for the others, and the options that bring it about. */
  readonly instead: string;
  readonly options?: Options;
}

const only = (built: string | number, instead: string, options?: Options): Variant => ({
  built,
  instead,
  options,
});

const GRADIENT_SCALING = "scaling by nlp_scaling_max_gradient";
const QUALITY_FUNCTION = "the plain quality function";

export const VARIANTS: Readonly<Record<string, Variant>> = {
  hessian_approximation: only("exact", "the exact Hessian"),
  jacobian_approximation: only("exact", "the exact Jacobian"),
  gradient_approximation: only("exact", "the exact gradient"),
  derivative_test: only("none", "exact differentiation, which needs no test,"),
  mehrotra_algorithm: only("no", "the adaptive barrier, unless mu_strategy says otherwise,", {
    mu_strategy: "adaptive",
  }),
  mu_oracle: only("quality-function", "the quality function"),
  fixed_mu_oracle: only("average_compl", "the mean complementarity"),
  mu_target: only(0, "the optimum itself, at μ = 0,"),
  adaptive_mu_globalization: only("obj-constr-filter", "the filter of objective and violation"),
  adaptive_mu_restore_previous_iterate: only("no", "the present iterate"),
  adaptive_mu_safeguard_factor: only(0, "the lower limit mu_min"),
  quality_function_norm_type: only("2-norm-squared", "the squared 2-norm"),
  quality_function_centrality: only("none", QUALITY_FUNCTION),
  quality_function_balancing_term: only("none", QUALITY_FUNCTION),
  quality_function_section_qf_tol: only(0, "the test of quality_function_section_sigma_tol"),
  line_search_method: only("filter", "the filter line search"),
  accept_after_max_steps: only(-1, "the whole line search"),
  constraint_violation_norm_type: only("1-norm", "the 1-norm"),
  alpha_for_y: only("primal", "the primal step size"),
  recalc_y: only("no", "the multipliers' Newton step"),
  corrector_type: only("none", "the plain Newton step"),
  magic_steps: only("no", "the slacks' Newton step"),
  soc_method: only(0, "the second order correction of soc_method=0"),
  neg_curv_test_tol: only(0, "the test of the inertia"),
  expect_infeasible_problem: only("no", "the usual way into restoration"),
  dependency_detector: only("none", "regularisation of dependent constraints by δc"),
  fixed_variable_treatment: only("make_parameter", "make_parameter"),
  replace_bounds: only("no", "the usual treatment of bounds"),
  nlp_scaling_method: only("gradient-based", "gradient-based scaling"),
  nlp_scaling_obj_target_gradient: only(0, GRADIENT_SCALING),
  nlp_scaling_constr_target_gradient: only(0, GRADIENT_SCALING),
  bound_mult_init_method: only("constant", "bound_mult_init_val"),
  least_square_init_primal: only("no", "the given start"),
  least_square_init_duals: only("no", "the usual first multipliers"),
  warm_start_entire_iterate: only("no", "the start of warm_start_init_point"),
  warm_start_target_mu: only(0, "mu_init"),
};

/** The names that IPOPT's executable has for AMPL's users. */
const ALIASES: ReadonlyMap<string, string> = new Map([
  ["maxit", "max_iter"],
  ["outlev", "print_level"],
]);

/** Other builds of IPOPT have more options for their printing and their linear solvers. */
const OF_OTHER_BUILDS = /^(print|ma\d\d|mumps|pardiso|pardisomkl|spral|wsmp)_\w+$/;
const FOR_RESTORATION = "resto.";

/** Hints, and options for printing, linear solvers and the details of variants, come to nothing. */
export function readOtherOption(name: string, text: string): Reading {
  const alias = ALIASES.get(name);
  if (alias) return readOptions({ [alias]: text }, readOtherOption);
  if (name.startsWith(FOR_RESTORATION)) return readForRestoration(name.slice(FOR_RESTORATION.length), text);
  const allowed = OTHER_OPTIONS.get(name) ?? OPTION_SPECS.get(name);
  if (!allowed && !OF_OTHER_BUILDS.test(name)) {
    const nearest = nearestName(name, [...OPTION_SPECS.keys(), ...OTHER_OPTIONS.keys()], Infinity);
    throw new InputError(`unknown option "${name}"; did you mean ${nearest}?`);
  }
  if (!allowed || allowed === "text") return { options: {} };

  const value = parseValue(name, allowed, text);
  const variant = VARIANTS[name];
  if (!variant || value === variant.built) return { options: {} };
  // Said outright, since it must override the model's own choice.
  const options = OPTION_SPECS.has(name) ? { [name]: optionValue({}, name) } : (variant.options ?? {});
  return { options, warning: `option ${name}=${text} is not built: ${variant.instead} stands in` };
}

function readForRestoration(name: string, text: string): Reading {
  if (name.startsWith(FOR_RESTORATION)) throw new InputError(`unknown option "${FOR_RESTORATION}${name}"`);
  readOptions({ [name]: text }, readOtherOption);
  const warning = `option ${FOR_RESTORATION}${name}=${text} is not built: restoration has no options of its own, so ${name} stands in`;
  return { options: {}, warning };
}
