// Soft restoration (the end of section 3.3 in Waechter and Biegler 2006): when the line search fails,
// full primal-dual steps are still taken for as long as they reduce the error of the KKT conditions.

// The iterate's part of that error which depends on mu.
fn measureMisfit() {
  let mu = select(run.barrier.mu, 0.0, run.barrier.isFree);
  var misfit = 0.0;
  for (var bound = lane; bound < boundCount(); bound += LANES) {
    if (isPresent(bound)) {
      misfit += abs(fma(gapOf(bound), z[bound], -mu));
    }
  }
  misfit = sumOverLanes(misfit);
  if (lane == 0u) {
    errors.complementarityMisfit = misfit;
  }
}

fn primalDualError(dualSum: real, theta: real, misfit: real) -> real {
  return dualSum / dualDimension() + theta / rowDimension() + misfit / boundDimension();
}

fn trySoftStep() {
  tryPoint(TRIAL_SOFT, min(direction.alphaMax, direction.alphaDual));
}

fn continueSoftRestoration() {
  run.softSteps++;
  if (run.softSteps > options.max_soft_resto_iters) {
    requestRestoration();
  } else {
    // IPOPT's table keeps showing the trials of the line search that failed.
    openRow.trials = closedRow.trials;
    trySoftStep();
  }
}

fn judgeSoftStep() {
  let alpha = lineSearch.alpha;
  if (lineSearch.verdict == VERDICT_EVALUATION_ERROR) {
    requestRestoration();
    return;
  }
  if (lineSearch.verdict != VERDICT_ACCEPTED) {
    // The error needs derivatives at the trial point, so the step is taken on probation.
    saveIterate();
    state.stage = STAGE_PROBATION;
    // Should it fail, restoration's first row shows the step size at which the line search gave up.
    let exhaustedAlpha = openRow.alphaPrimal;
    takeStep(LETTER_SOFT, alpha, alpha);
    openRow.alphaPrimal = exhaustedAlpha;
    return;
  }
  markBranch(BRANCH_SOFT_RESTORATION);
  if (!run.isSoft) {
    takeStep(LETTER_SOFT_ENDED, alpha, alpha);
    return;
  }
  run.isSoft = false;
  run.softSteps = 0u;
  run.watchdog.shortenedSteps = 0u;
  // As IPOPT does on the step that ends a soft restoration: y stays, and z takes its own step size.
  takeStep(LETTER_SOFT_ENDED, 0.0, direction.alphaDual);
}

// Keeps the step or takes it back. Returns whether it stands.
fn judgeProbation() -> bool {
  let error = primalDualError(errors.dualSum, current.theta, errors.complementarityMisfit);
  let earlier = primalDualError(savedErrors.dualSum, savedPoint.theta, savedErrors.complementarityMisfit);
  let allowed = options.soft_resto_pderror_reduction_factor * earlier;
  state.stage = STAGE_ITERATE;
  if (error <= allowed) {
    decide(BRANCH_SOFT_RESTORATION, TEST_PRIMAL_DUAL_ERROR, error, allowed);
    run.isSoft = true;
    openRow.alphaPrimal = lineSearch.alphaY;
    return true;
  }
  recordTest(select(BRANCH_RESTORATION, BRANCH_NESTED_RESTORATION, state.isRestoring), TEST_PRIMAL_DUAL_ERROR, error, allowed);
  restoreIterate();
  requestRestoration();
  return false;
}
