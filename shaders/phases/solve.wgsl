// Computes a step. All branches share this phase, and differ only in the right-hand side.

// Iterative refinement (section 3.10). Returns the last ratio of the residual to the solution.
fn refine() -> real {
  let demandNorm = assembleDemand();
  var solves = u32(agree(system.kind == SYSTEM_COMBINED));
  var solutionNorm = 0.0;
  var ratio = HUGE;
  while (true) {
    let previous = ratio;
    var residualNorm = demandNorm;
    if (solves > 0u) {
      residualNorm = loadResidual();
    }
    ratio = residualNorm / max(min(solutionNorm, 1e6 * demandNorm) + demandNorm, 1e-30);
    if (agree(solves > 0u && (residualNorm >= HUGE || hasRefinedEnough(solves - 1u, ratio, previous)))) {
      ratio = select(ratio, HUGE, residualNorm >= HUGE);
      break;
    }
    substitute();
    solutionNorm = addCorrection();
    if (agree(solves > 0u && trustsNextStep(solves - 1u, ratio))) {
      break;
    }
    solves++;
  }
  return ratio;
}

fn passSolutionOn() {
  if (isBackSolving()) {
    requestNextBackSolve();
  } else if (system.kind == SYSTEM_AFFINE) {
    order(SPARE_STEP);
    system.kind = SYSTEM_CENTRING;
  } else if (system.kind == SYSTEM_CENTRING) {
    state.next = PHASE_ORACLE;
  } else {
    state.next = select(PHASE_SEARCH, PHASE_MULTIPLIERS, isLeastSquares());
  }
}

@phase(PHASE_SOLVE)
fn solve() {
  // Twice for the oracle: the affine step, then the centring step. Once for each back-solve.
  while (agree(state.next == PHASE_SOLVE)) {
    let ratio = refine();
    if (agree(!isBackSolving())) {
      expandSolution();
    } else {
      if (ratio <= options.residual_ratio_max) {
        keepBackSolve();
      }
      sync();
    }
    if (lane == 0u) {
      if (judgeSolution(ratio)) {
        passSolutionOn();
      }
    }
    doChores();
  }
}
