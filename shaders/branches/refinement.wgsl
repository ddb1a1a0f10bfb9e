// When a solution of the linear system is good enough, and what to do when it is not (section 3.10 of
// Waechter and Biegler 2006).

// IPOPT's test. But a residual that it would pass is refined further while that gains much and rounding is
// not yet reached, as IPOPT's own linear solvers leave far less than it allows. And in a large matrix the one
// step that IPOPT takes by default is left out where there is only rounding to remove.
fn hasRefinedEnough(steps: u32, ratio: real, previous: real) -> bool {
  if (steps >= PATIENCE) {
    return true;
  }
  if (steps < options.min_refinement_steps) {
    return !settings.refinementIsSet && isLarge() && ratio <= 16.0 * EPSILON;
  }
  if (ratio <= options.residual_ratio_max) {
    return ratio <= 16.0 * EPSILON || ratio > 0.1 * previous || steps >= options.max_refinement_steps;
  }
  let hasStalled = steps > options.max_refinement_steps || ratio > options.residual_improvement_factor * previous;
  return hasStalled && steps > options.min_refinement_steps;
}

// A step of refinement leaves no more than it found, but for rounding. So where a large matrix's first solution is far
// better than it has to be, the step that follows need not be checked.
fn trustsNextStep(steps: u32, ratio: real) -> bool {
  let isFarBetter = ratio <= 0.01 * options.residual_ratio_max && ratio <= 4096.0 * EPSILON;
  return steps == 0u && isLarge() && !settings.refinementIsSet && isFarBetter;
}

// When refinement fails, IPOPT asks its linear solver for better pivots, and then takes the matrix to
// be singular. Returns whether the solution stands.
fn judgeSolution(ratio: real) -> bool {
  if (ratio <= options.residual_ratio_max || system.kind == SYSTEM_CORRECTION) {
    return true;
  }
  if (!system.isCautious) {
    system.isCautious = true;
    note(INFO_OTHER_PIVOTS);
    state.next = PHASE_FACTOR;
  } else if (isBackSolving()) {
    finish(STATUS_STEP_FAILED);
  } else if (ratio < options.residual_ratio_singular || (system.seemedSingular && ratio < HUGE)) {
    note(INFO_ROUGH_SOLUTION);
    return true;
  } else if (isLeastSquares()) {
    system.failed = true;
    return true;
  } else {
    note(INFO_SEEMS_SINGULAR);
    recordTest(BRANCH_INERTIA_CORRECTION, TEST_SINGULAR_SYSTEM, ratio, options.residual_ratio_singular);
    factorAgainOrFail((system.seemedSingular || perturbNewSystem()) && perturbForSingularity());
    system.seemedSingular = true;
  }
  if (system.kind == SYSTEM_CENTRING) {
    system.kind = SYSTEM_AFFINE;
  } else if (system.kind == SYSTEM_COMBINED) {
    system.kind = SYSTEM_NEWTON;
  }
  return false;
}

// A large matrix's scaling is brought up to date in every so many iterations. Its diagonal, which changes most, is
// brought within range in all.
const SCALING_PERIOD = 4u;

// The passes of scaling that this matrix needs. A large one starts from the scaling of the Newton system before it,
// unless refinement has failed with that; and a change of deltaX or deltaC alone needs no pass.
fn passesNeeded() -> u32 {
  if (!isLarge() || isLeastSquares() || system.isCautious || run.scaledIteration == 0u) {
    return PASSES_FROM_SCRATCH;
  }
  return u32(run.scaledIteration != run.iterations && run.iterations % SCALING_PERIOD == 0u);
}
