/** A default of `factor · ε^power`, where ε is the precision of the back end's `real`. */
export interface EpsilonDefault {
  readonly factor: number;
  readonly power: number;
}

/** An interval as mathematics writes it, such as `(0, 0.5]`. */
export type Range = `${"(" | "["}${number | "-∞"}, ${number | "∞"}${")" | "]"}`;

const POSITIVE = "(0, ∞)";
const NONNEGATIVE = "[0, ∞)";
const FRACTION = "(0, 1)";
const ANY = "(-∞, ∞)";

export type Allowed =
  | { readonly type: "real" | "integer"; readonly range: Range }
  | { readonly type: "choice"; readonly choices: readonly string[] };

export type OptionSpec = Allowed & {
  readonly default: number | string | EpsilonDefault;
  readonly description: string;
};

function real(value: number | EpsilonDefault, range: Range, description: string): OptionSpec {
  return { type: "real", default: value, range, description };
}

function integer(value: number, min: number, description: string): OptionSpec {
  return { type: "integer", default: value, range: `[${min}, ∞)`, description };
}

/** The first choice is the default. */
function choice(choices: readonly string[], description: string): OptionSpec {
  return { type: "choice", default: choices[0], choices, description };
}

function flag(value: boolean, description: string): OptionSpec {
  return { type: "choice", default: value ? "yes" : "no", choices: ["no", "yes"], description };
}

function ofEpsilon(factor: number, power: number): EpsilonDefault {
  return { factor, power };
}

/** Those of IPOPT 3.14's options that are built, with its defaults and ranges. The shaders read each as `options.NAME`. */
export const OPTION_GROUPS: Readonly<Record<string, Readonly<Record<string, OptionSpec>>>> = {
  Stopping: {
    tol: real(1e-8, POSITIVE, "The scaled optimality error at which a point is optimal."),
    max_iter: integer(3000, 0, "The most iterations of one instance."),
    max_wall_time: real(1e20, POSITIVE, "The most seconds that one instance may spend in its slot."),
    max_cpu_time: real(
      1e20,
      POSITIVE,
      "The same limit, under IPOPT's other name. The smaller of the two holds.",
    ),
    dual_inf_tol: real(1, POSITIVE, "The largest unscaled dual infeasibility of an optimal point."),
    constr_viol_tol: real(1e-4, POSITIVE, "The largest unscaled constraint violation of an optimal point."),
    compl_inf_tol: real(1e-4, POSITIVE, "The largest unscaled complementarity of an optimal point."),
    acceptable_tol: real(1e-6, POSITIVE, "The scaled optimality error at which a point is acceptable."),
    acceptable_iter: integer(15, 0, "Stop after this many acceptable points in a row; 0 never does."),
    acceptable_dual_inf_tol: real(
      1e10,
      POSITIVE,
      "The largest unscaled dual infeasibility of an acceptable point.",
    ),
    acceptable_constr_viol_tol: real(
      1e-2,
      POSITIVE,
      "The largest unscaled constraint violation of an acceptable point.",
    ),
    acceptable_compl_inf_tol: real(
      1e-2,
      POSITIVE,
      "The largest unscaled complementarity of an acceptable point.",
    ),
    acceptable_obj_change_tol: real(
      1e20,
      NONNEGATIVE,
      "The largest relative change of the objective at an acceptable point.",
    ),
    diverging_iterates_tol: real(
      1e20,
      POSITIVE,
      "The size of a variable at which the iterates count as diverging.",
    ),
    s_max: real(100, POSITIVE, "The mean multiplier above which the optimality error is scaled down."),
  },
  "Scaling and bounds": {
    nlp_scaling_method: choice(
      ["gradient-based", "none", "user-scaling"],
      "Scale down functions with large gradients at the start, scale nothing, or scale by the suffix scaling_factor.",
    ),
    nlp_scaling_max_gradient: real(100, POSITIVE, "The largest gradient entry that scaling leaves."),
    nlp_scaling_min_value: real(1e-8, NONNEGATIVE, "The smallest scaling factor."),
    obj_scaling_factor: real(1, ANY, "A further factor on the objective."),
    bound_relax_factor: real(1e-8, NONNEGATIVE, "How far bounds are relaxed, relative to their size."),
    honor_original_bounds: flag(
      true,
      "Move the result back inside the bounds as written. IPOPT's default is no.",
    ),
    nlp_lower_bound_inf: real(-1e19, ANY, "A lower bound at or below this is absent."),
    nlp_upper_bound_inf: real(1e19, ANY, "An upper bound at or above this is absent."),
    fixed_variable_treatment: choice(
      ["make_parameter", "relax_bounds"],
      "Whether a fixed variable is taken out or kept between relaxed bounds.",
    ),
    kappa_d: real(1e-5, NONNEGATIVE, "The weight of the term that damps variables with one bound."),
    kappa_sigma: real(1e10, POSITIVE, "How far a bound multiplier may stray from its primal estimate."),
    slack_move: real(
      ofEpsilon(1, 0.75),
      NONNEGATIVE,
      "How far a bound is moved when the distance to it vanishes.",
    ),
  },
  Start: {
    bound_push: real(1e-2, POSITIVE, "How far the start is pushed inside a bound, relative to the bound."),
    bound_frac: real(1e-2, "(0, 0.5]", "The same, at most, relative to the distance between two bounds."),
    slack_bound_push: real(1e-2, POSITIVE, "bound_push for the slacks of inequalities."),
    slack_bound_frac: real(1e-2, "(0, 0.5]", "bound_frac for the slacks of inequalities."),
    bound_mult_init_val: real(1, POSITIVE, "The first value of the bound multipliers."),
    constr_mult_init_max: real(
      1e3,
      NONNEGATIVE,
      "Least-squares multipliers above this are replaced by zero.",
    ),
    warm_start_init_point: flag(false, "Start from the given multipliers as well as the given point."),
    warm_start_bound_push: real(1e-3, POSITIVE, "bound_push for a warm start."),
    warm_start_bound_frac: real(1e-3, "(0, 0.5]", "bound_frac for a warm start."),
    warm_start_slack_bound_push: real(1e-3, POSITIVE, "slack_bound_push for a warm start."),
    warm_start_slack_bound_frac: real(1e-3, "(0, 0.5]", "slack_bound_frac for a warm start."),
    warm_start_mult_bound_push: real(1e-3, POSITIVE, "The smallest bound multiplier of a warm start."),
    warm_start_mult_init_max: real(1e6, ANY, "The largest multiplier of a warm start."),
  },
  Barrier: {
    mu_strategy: choice(
      ["monotone", "adaptive"],
      "Lower μ when a barrier problem is solved, or choose it anew in each iteration.",
    ),
    mu_init: real(0.1, POSITIVE, "The first μ of the monotone strategy."),
    barrier_tol_factor: real(10, POSITIVE, "A barrier problem is solved at an error of this many μ."),
    mu_linear_decrease_factor: real(
      0.2,
      FRACTION,
      "The factor by which the monotone strategy lowers μ at least.",
    ),
    mu_superlinear_decrease_power: real(
      1.5,
      "(1, 2)",
      "The power to which the monotone strategy raises a small μ.",
    ),
    mu_allow_fast_monotone_decrease: flag(true, "Let μ fall several times in one iteration."),
    tau_min: real(0.99, FRACTION, "The least share of the distance to a bound that a step may cover."),
    mu_min: real(1e-11, POSITIVE, "The smallest μ of the adaptive strategy."),
    mu_max: real(1e5, POSITIVE, "The largest μ of the adaptive strategy; if not set, mu_max_fact decides."),
    mu_max_fact: real(1e3, POSITIVE, "The largest adaptive μ, relative to the first mean complementarity."),
    adaptive_mu_globalization: choice(
      ["obj-constr-filter", "never-monotone-mode"],
      "Whether the adaptive strategy falls back to monotone when progress stalls.",
    ),
    adaptive_mu_monotone_init_factor: real(
      0.8,
      POSITIVE,
      "μ on that fall-back, relative to the mean complementarity.",
    ),
    filter_margin_fact: real(
      1e-5,
      FRACTION,
      "The progress that the adaptive strategy demands, relative to the error.",
    ),
    filter_max_margin: real(1, POSITIVE, "The largest error that counts in that demand."),
    sigma_max: real(100, POSITIVE, "The largest centring parameter σ."),
    sigma_min: real(1e-6, NONNEGATIVE, "The smallest centring parameter σ."),
    quality_function_max_section_steps: integer(8, 0, "The most golden section steps in the search for σ."),
    quality_function_section_sigma_tol: real(
      1e-2,
      "[0, 1)",
      "The relative width in σ at which that search ends.",
    ),
  },
  "Line search": {
    accept_every_trial_step: flag(false, "Take the first trial point always: no backtracking."),
    alpha_red_factor: real(0.5, FRACTION, "The factor by which backtracking shortens a step."),
    alpha_min_frac: real(0.05, FRACTION, "The safety factor on the smallest step size."),
    theta_max_fact: real(1e4, POSITIVE, "The largest violation allowed, relative to the first."),
    theta_min_fact: real(
      1e-4,
      POSITIVE,
      "The violation, relative to the first, below which Armijo's rule may apply.",
    ),
    eta_phi: real(1e-8, "(0, 0.5)", "The share of the predicted decrease that Armijo's rule demands."),
    delta: real(1, POSITIVE, "The factor on the violation in the switching condition."),
    s_phi: real(2.3, "(1, ∞)", "The exponent of the predicted decrease in the switching condition."),
    s_theta: real(1.1, "(1, ∞)", "The exponent of the violation in the switching condition."),
    gamma_phi: real(1e-8, FRACTION, "The filter's margin in the barrier objective."),
    gamma_theta: real(1e-5, FRACTION, "The filter's margin in the violation."),
    obj_max_inc: real(
      5,
      "(1, ∞)",
      "The most orders of magnitude by which a step may raise the barrier objective.",
    ),
    max_filter_resets: integer(5, 0, "Above 0, the filter is emptied when it blocks progress."),
    filter_reset_trigger: integer(5, 1, "The iterations in a row that the filter must block before that."),
    max_soc: integer(4, 0, "The most second order corrections in an iteration; 0 switches them off."),
    kappa_soc: real(
      0.99,
      POSITIVE,
      "The factor by which a correction must lower the violation to earn another.",
    ),
    watchdog_shortened_iter_trigger: integer(
      10,
      0,
      "The shortened steps in a row that start the watchdog; 0 switches it off.",
    ),
    watchdog_trial_iter_max: integer(3, 1, "The most steps that the watchdog takes on trust."),
    tiny_step_tol: real(
      ofEpsilon(10, 1),
      NONNEGATIVE,
      "The relative step that is taken unchecked; 0 switches the rule off.",
    ),
    tiny_step_y_tol: real(
      1e-2,
      NONNEGATIVE,
      "Tiny steps end the solve only when the multipliers move less than this.",
    ),
  },
  Restoration: {
    soft_resto_pderror_reduction_factor: real(
      0.9999,
      NONNEGATIVE,
      "The factor by which soft restoration must lower the error; 0 switches it off.",
    ),
    max_soft_resto_iters: integer(10, 0, "The most soft restoration steps in a row."),
    restoration: flag(true, "Not IPOPT's: with no, a solve ends where hard restoration would begin."),
    nested_restoration: flag(
      true,
      "Not IPOPT's: with no, a solve ends where restoration would need its own.",
    ),
    start_with_resto: flag(false, "Enter restoration in the first iteration."),
    max_resto_iter: integer(3000000, 0, "The most restoration iterations in a row."),
    required_infeasibility_reduction: real(
      0.9,
      "[0, 1)",
      "The factor by which restoration must lower the violation.",
    ),
    resto_penalty_parameter: real(1e3, POSITIVE, "The weight ρ of the violation in the restoration problem."),
    resto_proximity_weight: real(
      1,
      NONNEGATIVE,
      "The weight, times √μ, of the distance from where restoration began.",
    ),
    bound_mult_reset_threshold: real(
      1e3,
      NONNEGATIVE,
      "Bound multipliers are reset to 1 after restoration if one exceeds this.",
    ),
    constr_mult_reset_threshold: real(
      0,
      NONNEGATIVE,
      "Least-squares multipliers above this are replaced by zero after restoration.",
    ),
    resto_failure_feasibility_threshold: real(
      0,
      NONNEGATIVE,
      "Restoration that converges below this violation has failed; 0 means 100 tol.",
    ),
  },
  "Linear system": {
    inertia_correction: flag(true, "Not IPOPT's: with no, the Newton step is taken whatever the inertia."),
    first_hessian_perturbation: real(1e-4, POSITIVE, "The first δx tried."),
    min_hessian_perturbation: real(1e-20, NONNEGATIVE, "The smallest δx."),
    max_hessian_perturbation: real(
      1e20,
      POSITIVE,
      "The largest δx; beyond it the solver turns to restoration.",
    ),
    perturb_inc_fact_first: real(100, "(1, ∞)", "The factor by which δx grows when there is no recent one."),
    perturb_inc_fact: real(8, "(1, ∞)", "The factor by which δx grows otherwise."),
    perturb_dec_fact: real(1 / 3, FRACTION, "The factor by which δx shrinks from one iteration to the next."),
    jacobian_regularization_value: real(1e-8, NONNEGATIVE, "The size of δc, for dependent constraints."),
    jacobian_regularization_exponent: real(0.25, NONNEGATIVE, "The power of μ in δc."),
    perturb_always_cd: flag(false, "Use δc in every iteration."),
    min_refinement_steps: integer(
      1,
      0,
      "The fewest refinement steps of a linear solve. Unless it is set, a large system that is already solved to rounding takes none.",
    ),
    max_refinement_steps: integer(10, 0, "The most refinement steps of a linear solve."),
    residual_ratio_max: real(1e-10, POSITIVE, "The residual ratio at which refinement ends."),
    residual_ratio_singular: real(
      1e-5,
      POSITIVE,
      "The residual ratio above which a system counts as singular.",
    ),
    residual_improvement_factor: real(
      0.999999999,
      POSITIVE,
      "Refinement gives up when a step gains less than this factor.",
    ),
  },
};

export const OPTION_SPECS: ReadonlyMap<string, OptionSpec> = new Map(
  Object.values(OPTION_GROUPS).flatMap((group) => Object.entries(group)),
);
