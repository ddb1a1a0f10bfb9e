// The rest of IPOPT 3.14's options. A page loads this only for a problem that names one of them.
import type { Allowed, Range } from "./option-table.ts";

/** By what they allow: an interval, the whole numbers in one, one of some words, or any text. */
const NAMES: Readonly<Record<string, string>> = {
  "[0, ∞)": `
    mu_target print_frequency_time nlp_scaling_obj_target_gradient nlp_scaling_constr_target_gradient
    alpha_for_y_tol neg_curv_test_tol expect_infeasible_problem_ctol point_perturbation_radius ma77_small
    ma77_static ma86_small ma86_static ma97_small spral_min_gpu_work adaptive_mu_safeguard_factor`,
  "(0, ∞)": `
    findiff_perturbation corrector_compl_avrg_red_fact nu_init nu_inc recalc_y_feas_tol
    expect_infeasible_problem_ytol limited_memory_init_val limited_memory_init_val_max
    limited_memory_init_val_min derivative_test_perturbation derivative_test_tol spral_gpu_perf_coeff
    spral_small spral_small_subtree_threshold penalty_init_max penalty_init_min penalty_max pen_des_fact
    kappa_x_dis kappa_y_dis vartheta delta_y_max fast_des_fact pen_init_fac penalty_update_infeasibility_tol
    eta_min pen_theta_max_fact penalty_update_compl_tol chi_hat chi_tilde chi_cup gamma_hat gamma_tilde
    epsilon_c piecewisepenalty_gamma_obj piecewisepenalty_gamma_infeasi min_alpha_primal theta_min
    mult_diverg_feasibility_tol mult_diverg_y_tol`,
  "(-∞, ∞)": "warm_start_target_mu mumps_dep_tol mumps_mpi_communicator",
  "(0, 1)": `
    adaptive_mu_kkterror_red_fact rho ma27_pivtol ma27_pivtolmax ma57_pivtol ma57_pivtolmax
    pardiso_iter_relative_tol pardiso_iter_dropping_factor pardiso_iter_dropping_schur`,
  "[0, 1)": "quality_function_section_qf_tol",
  "[1, ∞)": "ma27_liw_init_factor ma27_la_init_factor ma27_meminc_factor ma57_pre_alloc",
  "[0, 0.5]": "ma77_u ma77_umax ma86_u ma86_umax ma97_u ma97_umax",
  "(1, ∞)": "pardiso_iter_inverse_norm_factor spral_max_load_inbalance",
  "(0, 0.5]": "spral_u spral_umax",
  "[0, 1]": "mumps_pivtol mumps_pivtolmax",
  "(0, 0.5)": "eta_penalty",
  "(0, 1]": "ma28_pivtol",
  "whole [0, 12]": "print_level file_print_level",
  "whole [1, ∞)": `
    print_frequency_iter limited_memory_max_skipping ma57_block_size ma57_node_amalgamation
    ma77_buffer_lpage ma77_buffer_npage ma77_file_size ma77_nemin ma86_nemin ma97_nemin pardiso_max_iter
    pardiso_iter_coarse_size pardiso_iter_max_levels pardiso_iter_max_row_fill
    pardiso_max_droptol_corrections spral_cpu_block_size spral_nemin`,
  "whole [0, ∞)": `
    num_linear_variables adaptive_mu_kkterror_red_iters limited_memory_max_history ma57_print_level
    ma77_maxstore pardiso_msglvl mumps_print_level mumps_mem_percent wantsol`,
  "whole [-1, ∞)": "accept_after_max_steps",
  "whole [0, 1]": "soc_method ma57_small_pivot_flag",
  "whole [-2, ∞)": "derivative_test_first_index",
  "whole [0, 4]": "ma27_print_level",
  "whole [0, 5]": "ma57_pivot_order",
  "whole (-∞, ∞)": `
    ma77_print_level ma86_print_level ma97_print_level pardiso_max_iterative_refinement_steps
    spral_print_level`,
  "whole [0, 7]": "mumps_permuting_scaling mumps_pivot_order",
  "whole [-2, 77]": "mumps_scaling",
  "*": "output_file option_file_name hsllib pardisolib",
  "no yes": `
    file_append print_user_options print_options_documentation print_timing_statistics
    print_advanced_options print_info_string dependency_detection_with_rhs check_derivatives_for_naninf
    grad_f_constant jac_c_constant jac_d_constant hessian_constant least_square_init_primal
    least_square_init_duals warm_start_same_structure warm_start_entire_iterate replace_bounds
    skip_finalize_solution_call timing_statistics adaptive_mu_restore_previous_iterate skip_corr_if_neg_curv
    skip_corr_in_monotone_mode recalc_y linear_scaling_on_demand mehrotra_algorithm fast_step_computation
    neg_curv_test_reg expect_infeasible_problem evaluate_orig_obj_at_resto_trial
    limited_memory_special_for_resto derivative_test_print_all ma27_skip_inertia_check
    ma27_ignore_singularity ma57_automatic_scaling ma97_solve_blas3
    pardiso_redo_symbolic_fact_only_if_inertia_wrong pardiso_repeated_perturbation_means_singular
    pardiso_skip_inertia_check pardiso_iterative spral_ignore_numa spral_use_gpu
    never_use_fact_cgpen_direction never_use_piecewise_penalty_ls sb magic_steps suppress_all_output
    halt_on_ampl_error`,
  "text latex doxygen": "print_options_mode",
  "internal original": "inf_pr_output",
  "none mumps wsmp ma28": "dependency_detector",
  "exact finite-difference-values": "jacobian_approximation gradient_approximation",
  "constant mu-based": "bound_mult_init_method",
  "1-norm 2-norm-squared max-norm 2-norm": "adaptive_mu_kkt_norm_type quality_function_norm_type",
  "probing loqo quality-function": "mu_oracle",
  "probing loqo quality-function average_compl": "fixed_mu_oracle",
  "none log reciprocal cubed-reciprocal": "quality_function_centrality",
  "none cubic": "quality_function_balancing_term",
  "filter cg-penalty penalty": "line_search_method",
  "primal bound-mult min max full min-dual-infeas safer-min-dual-infeas primal-and-full dual-and-full acceptor":
    "alpha_for_y",
  "none affine primal-dual": "corrector_type",
  "1-norm 2-norm max-norm": "constraint_violation_norm_type",
  "ma27 ma57 ma77 ma86 ma97 pardiso spral mumps custom pardisomkl wsmp": "linear_solver",
  "none mc19 slack-based": "linear_system_scaling",
  "sherman-morrison extended": "limited_memory_aug_solver",
  "bfgs sr1": "limited_memory_update_type",
  "scalar1 scalar2 scalar3 scalar4 constant": "limited_memory_initialization",
  "exact limited-memory": "hessian_approximation",
  "nonlinear-variables all-variables": "hessian_approximation_space",
  "none first-order second-order only-second-order": "derivative_test",
  "amd metis": "ma77_order",
  "none mc64 mc77": "ma86_scaling",
  "auto amd metis": "ma86_order",
  "none mc30 mc64 mc77 dynamic": "ma97_scaling",
  "none mc30 mc64 mc77": "ma97_scaling1 ma97_scaling2 ma97_scaling3",
  "never at_start at_start_reuse on_demand on_demand_reuse high_delay high_delay_reuse od_hd od_hd_reuse":
    "ma97_switch1 ma97_switch2 ma97_switch3 spral_switch_1 spral_switch_2 spral_switch_3",
  "auto best amd metis matched-auto matched-metis matched-amd": "ma97_order",
  "complete complete+2x2 constraints": "pardiso_matching_strategy",
  "amd one metis pmetis four five": "pardiso_order",
  "metis matching": "spral_order",
  "aggressive block threshold": "spral_pivot_method",
  "none mc64 auction matching ruiz dynamic": "spral_scaling",
  "none mc64 auction matching ruiz": "spral_scaling_1 spral_scaling_2 spral_scaling_3",
  "none user-scaling gradient-based equilibration-based": "nlp_scaling_method",
  "kkt-error obj-constr-filter never-monotone-mode": "adaptive_mu_globalization",
  "make_parameter make_parameter_nodual make_constraint relax_bounds": "fixed_variable_treatment",
};

function allowedBy(text: string): Allowed | "text" {
  if (text === "*") return "text";
  const [, whole, range] = /^(whole )?([([].*)/.exec(text) ?? [];
  if (!range) return { type: "choice", choices: text.split(" ") };
  return { type: whole ? "integer" : "real", range: range as Range };
}

/** The options that are not built, and those of which some choices are not. */
export const OTHER_OPTIONS: ReadonlyMap<string, Allowed | "text"> = new Map(
  Object.entries(NAMES).flatMap(([text, names]) =>
    names
      .trim()
      .split(/\s+/)
      .map((name) => [name, allowedBy(text)]),
  ),
);
