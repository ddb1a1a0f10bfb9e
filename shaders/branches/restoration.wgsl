// Hard restoration: section 3.3 of Waechter and Biegler (2006). A run of the whole algorithm minimises
//     rho * sum(n + p) + zeta / 2 * |D_R (x - x_R)|^2   subject to   c(x) + n - p = 0,
// until the original run accepts one of its iterates. This file decides; phases/recover.wgsl moves the
// vectors.

fn requestRecovery(recovery: u32) {
  state.recovery = recovery;
  state.next = PHASE_RECOVER;
}

fn requestRestoration() {
  requestRecovery(RECOVERY_ENTER);
}

fn finishAtAcceptablePoint(hasOne: bool, otherwise: u32) {
  state.reportsAcceptable = hasOne;
  finish(select(otherwise, STATUS_ACCEPTABLE, hasOne));
}

// Restoration has ended without a point that the original run accepts.
fn failRestoration(status: u32) {
  if (status == STATUS_ITERATION_LIMIT) {
    finish(status);
  } else if (status == STATUS_ACCEPTABLE && isSquare() && current.originalInfeasibility <= options.constr_viol_tol) {
    state.isFeasibleSquare = true;
    requestRecovery(RECOVERY_LEAVE);
  } else if (status == STATUS_ACCEPTABLE || status == STATUS_TINY_STEP) {
    let given = options.resto_failure_feasibility_threshold;
    let isFeasible = current.originalInfeasibility <= select(100.0 * outer.tol, given, given > 0.0);
    finish(select(STATUS_INFEASIBLE, STATUS_RESTORATION_FAILED, isFeasible));
  } else if (status == STATUS_STEP_FAILED || status == STATUS_RESTORATION_FAILED) {
    finish(STATUS_RESTORATION_FAILED);
  } else {
    finishAtAcceptablePoint(outer.hasAcceptablePoint, STATUS_RESTORATION_FAILED);
  }
}

// Step A-9, unless the run ends here. Within restoration, this leads to the nested kind.
fn admitToRestoration() {
  let branch = select(BRANCH_RESTORATION, BRANCH_NESTED_RESTORATION, state.isRestoring);
  if (lineSearch.cutbacks > 0u) {
    recordTest(branch, TEST_STEP_SIZE_EXHAUSTED, openRow.alphaPrimal, run.reference.alphaMin);
  }
  if (!run.isSoft) {
    augmentFilter();
  }
  let isAlmostFeasible = current.theta <= 1e-2 * run.tol && errors.unscaledViolation <= 0.1 * options.constr_viol_tol;
  if (errors.isAcceptable || (isAlmostFeasible && run.hasAcceptablePoint)) {
    state.reportsAcceptable = !errors.isAcceptable && !state.isRestoring;
    endRun(STATUS_ACCEPTABLE);
  } else if (isAlmostFeasible || !select(options.restoration, options.nested_restoration, state.isRestoring)) {
    endRun(STATUS_STEP_FAILED);
  } else {
    markBranch(branch);
    openRow.advances = true;
    openRow.letter = LETTER_RESTORATION;
    openRow.trials = lineSearch.cutbacks + 1u;
    openRow.alphaDual = 0.0;
    run.isSoft = false;
    run.softSteps = 0u;
    run.watchdog.shortenedSteps = 0u;
  }
}

// The largest violation at which restoration may end.
fn restoredInfeasibility() -> real {
  let feasible = min(outer.tol, options.constr_viol_tol);
  let reduction = select(options.required_infeasibility_reduction, 0.0, isSquare());
  return max(reduction * outer.infeasibility, select(feasible, 0.0, reduction == 0.0 && !isSquare()));
}

// The test for handing an iterate back: less infeasible, and acceptable to the original run.
fn hasRestoredFeasibility() -> bool {
  if (run.iterations == 1u || state.iteration >= options.max_iter || current.originalInfeasibility > restoredInfeasibility()) {
    return false;
  }
  let theta = current.originalTheta;
  let phi = barrierObjective(current.objective, current.logs, current.oneSidedGaps, outer.barrier.mu);
  let isAccepted = filterBlocker(LINE_SEARCH_FILTER, theta, phi) == NO_BLOCKER
    && improvesOn(theta, phi, outer.reference.theta, outer.reference.phi);
  return isAccepted || isSquare();
}

// Restoration has minimised the violation. If some is left, the problem is locally infeasible; if hardly
// any is, the tolerance is tightened once. Returns whether restoration goes on.
fn judgeConvergedRestoration() -> bool {
  let isNearlyFeasible = current.originalInfeasibility <= 100.0 * run.tol;
  if (isNearlyFeasible && run.tol > 0.1 * outer.tol) {
    run.tol *= 1e-2;
    closedRow.info |= 1u << INFO_TOLERANCE_TIGHTENED;
    return true;
  }
  if (isSquare() && current.originalInfeasibility <= options.constr_viol_tol) {
    endRun(STATUS_ACCEPTABLE);
  } else {
    finish(select(STATUS_INFEASIBLE, STATUS_RESTORATION_FAILED, isNearlyFeasible));
  }
  return false;
}
