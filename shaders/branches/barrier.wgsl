// The barrier parameter: the monotone strategy (equations 7 and 8 of Waechter and Biegler 2006), and the
// adaptive one that falls back on it (Nocedal, Waechter and Waltz 2009).

fn isAdaptive() -> bool {
  return options.mu_strategy == MU_STRATEGY_ADAPTIVE;
}

fn startBarrier() {
  run.barrier.isFree = isAdaptive();
  run.barrier.mu = select(options.mu_init, 1.0, isAdaptive());
  run.barrier.tau = monotoneTau(options.mu_init);
}

fn setMu(mu: real) {
  run.barrier.mu = mu;
  run.barrier.proximityWeight = options.resto_proximity_weight * sqrt(mu);
}

fn monotoneTau(mu: real) -> real {
  return max(options.tau_min, 1.0 - mu);
}

fn tightestTolerance() -> real {
  return min(run.tol, options.compl_inf_tol * runObjectiveScale());
}

// E_mu <= kappa_epsilon mu.
fn solvesBarrierProblem() -> bool {
  let mu = run.barrier.mu;
  let complementarity = max(errors.complementarityMax - mu, mu - errors.complementarityMin);
  let error = max(max(errors.dual / errors.dualScale, errors.primal), complementarity / errors.complementarityScale);
  return error <= options.barrier_tol_factor * mu;
}

// Lowers mu while its barrier problem is solved. Returns whether a step is to be computed now.
fn lowerMu(wasStalled: bool, mayRepeat: bool) -> bool {
  var isForced = wasStalled;
  for (var round = 0u; round < PATIENCE && (isForced || solvesBarrierProblem()); round++) {
    let mu = run.barrier.mu;
    let lowered = min(options.mu_linear_decrease_factor * mu, pow(mu, options.mu_superlinear_decrease_power));
    let next = max(lowered, tightestTolerance() / (options.barrier_tol_factor + 1.0));
    if (next == mu && isForced) {
      endRun(STATUS_TINY_STEP);
      return false;
    }
    setMu(next);
    // The adaptive strategy takes tau from the old mu, and resets the search even if mu stays.
    run.barrier.tau = monotoneTau(select(next, mu, isAdaptive()));
    if (next != mu || isAdaptive()) {
      resetLineSearch();
    }
    if (next == mu || !mayRepeat) {
      break;
    }
    isForced = false;
  }
  return true;
}

fn startAdaptiveBarrier() {
  let least = select(1.0, 100.0, state.isRestoring && !settings.muMinIsSet) * options.mu_min;
  run.barrier.minimum = least;
  run.barrier.maximum = select(options.mu_max_fact * errors.complementarityMean, options.mu_max, settings.muMaxIsSet);
}

fn withinMuLimits(mu: real) -> real {
  return min(max(mu, run.barrier.minimum), run.barrier.maximum);
}

fn hasBounds() -> bool {
  return state.presentBounds + elasticCount() > 0u;
}

// The adaptive strategy is free while its iterates make progress in the objective or the violation.
// Returns false where it can get no further.
fn chooseMode(error: real, wasStalled: bool) -> bool {
  let objective = currentObjective();
  let margin = options.filter_margin_fact * min(options.filter_max_margin, error);
  let blocker = filterBlocker(filterOf(PROGRESS_FILTER), current.theta + margin, objective + margin);
  let neverMonotone = options.adaptive_mu_globalization == ADAPTIVE_MU_GLOBALIZATION_NEVER_MONOTONE_MODE;
  if (neverMonotone || (blocker == NO_BLOCKER && !wasStalled)) {
    if (!run.barrier.isFree) {
      decide(BRANCH_BARRIER_SWITCH, TEST_ADAPTIVE_PROGRESS, objective, current.theta);
    }
    run.barrier.isFree = true;
    addToFilter(PROGRESS_FILTER, current.theta, objective);
    return true;
  }
  if (!run.barrier.isFree) {
    return true;
  }
  var toBeat = objective;
  if (blocker != NO_BLOCKER) {
    toBeat = filterPhi[blocker] - margin;
  }
  decide(BRANCH_BARRIER_SWITCH, TEST_NO_ADAPTIVE_PROGRESS, objective, toBeat);
  run.barrier.isFree = false;
  let mu = withinMuLimits(options.adaptive_mu_monotone_init_factor * errors.complementarityMean);
  if (wasStalled && mu == run.barrier.mu) {
    return false;
  }
  setMu(mu);
  run.barrier.tau = monotoneTau(mu);
  resetLineSearch();
  return true;
}

// Returns whether a step is to be computed now. In the free mode, the oracle then chooses mu.
fn updateBarrier(error: real) -> bool {
  let isFirst = !run.barrier.hasStarted;
  let wasStalled = run.isStalled;
  let wasFree = run.barrier.isFree;
  run.barrier.hasStarted = true;
  run.isStalled = false;
  if (isAdaptive()) {
    if (isFirst) {
      startAdaptiveBarrier();
    }
    if (!settings.muMinIsSet) {
      run.barrier.minimum = min(run.barrier.minimum, 0.5 * tightestTolerance());
    }
    if (!hasBounds()) {
      run.barrier.mu = run.barrier.minimum;
      run.barrier.tau = options.tau_min;
      return true;
    }
    if (!chooseMode(error, wasStalled)) {
      endRun(STATUS_TINY_STEP);
      return false;
    }
    if (run.barrier.isFree) {
      run.barrier.tau = max(options.tau_min, 1.0 - error);
      return true;
    }
    note(INFO_MONOTONE_MODE);
  }
  if (wasFree || (isFirst && state.isRestoring)) {
    return true;
  }
  return lowerMu(wasStalled, !isAdaptive() && (isFirst || options.mu_allow_fast_monotone_decrease));
}
