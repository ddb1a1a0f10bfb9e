// Computes a step. All branches share this phase, and differ only in the right-hand side.

@slot var<storage, read_write> demand: array<real>;
@slot var<storage, read_write> solution: array<real>;

// The right-hand side of primal i: equation (13) of Waechter and Biegler (2006), its part without mu
// (affine), its part with mu alone (centring), or equation (36).
fn primalDemand(i: u32) -> real {
  if (!isFree(i)) {
    return 0.0;
  }
  let kind = system.kind;
  let smoothPart = select(smoothGradient(i), 0.0, kind == SYSTEM_CENTRING);
  if (kind == SYSTEM_AFFINE || kind == SYSTEM_SQUARE) {
    return -smoothPart;
  }
  if (kind == SYSTEM_MULTIPLIERS) {
    return -(smoothPart + boundMultiplierPull(i));
  }
  let mu = select(run.barrier.mu, errors.complementarityMean, kind == SYSTEM_CENTRING);
  return -fma(mu, barrierGradient(i), smoothPart);
}

fn plainRowDemand(row: u32) -> real {
  if (system.kind == SYSTEM_CORRECTION) {
    return -correctionResidual[row];
  }
  return select(-residualOf(row), 0.0, system.kind == SYSTEM_CENTRING || isLeastSquares());
}

// With the row's own primals eliminated.
fn rowDemand(row: u32) -> real {
  var total = plainRowDemand(row);
  for (var position = firstRowPrimal(row); position < rowPrimalsEnd(); position++) {
    let i = rowPrimal(row, position);
    total = fma(-withRowSign(i, dx[i]), complianceOf(i), total);
  }
  return total;
}

// Far from its bounds, a row's own primal makes the row's diagonal large and the whole row with it.
fn isLoose(unknown: u32) -> bool {
  return unknown >= sizes.variables && diagonal[unknown] < -1.0;
}

fn sizeBeforeElimination(unknown: u32, value: real) -> real {
  if (isLoose(unknown)) {
    return abs(value / diagonal[unknown]);
  }
  return abs(value);
}

// Until `expandSolution`, dx holds the right-hand sides of the eliminated primals. Returns the norm, and
// leaves the first residual in `work`.
fn assembleDemand() -> real {
  let isResumed = system.kind == SYSTEM_COMBINED;
  var largest = 0.0;
  for (var i = lane; i < primalCount(); i += LANES) {
    let value = primalDemand(i);
    if (i < sizes.variables) {
      demand[i] = value;
      solution[i] = select(0.0, dx[i], isResumed);
      work[placeOf[i]] = value * equilibration[i];
      largest = max(largest, abs(value));
    } else {
      dx[i] = value;
    }
  }
  sync();
  for (var row = lane; row < sizes.rows; row += LANES) {
    let value = rowDemand(row);
    demand[sizes.variables + row] = value;
    solution[sizes.variables + row] = select(0.0, dy[row], isResumed);
    work[placeOf[sizes.variables + row]] = value * equilibration[sizes.variables + row];
    largest = max(largest, sizeBeforeElimination(sizes.variables + row, value));
  }
  return maxOverLanes(largest);
}

// Leaves the scaled residual in `work`, and returns the norm of the unscaled one: HUGE if not finite.
fn loadResidual() -> real {
  let withoutHessian = isLeastSquares();
  var largest = 0.0;
  var isSound = true;
  for (var unknown = lane; unknown < sizes.unknowns; unknown += LANES) {
    let residual = demand[unknown] - fma(diagonal[unknown], solution[unknown], multiplyOffDiagonal(unknown, withoutHessian));
    work[placeOf[unknown]] = residual * equilibration[unknown];
    if (!isFinite(residual)) {
      isSound = false;
    } else if (abs(residual) > largest) {
      largest = max(largest, sizeBeforeElimination(unknown, residual));
    }
  }
  return maxOverLanes(select(HUGE, min(largest, 0.5 * HUGE), isSound));
}

// Returns the norm of the new solution.
fn addCorrection() -> real {
  var largest = 0.0;
  for (var unknown = lane; unknown < sizes.unknowns; unknown += LANES) {
    let value = fma(work[placeOf[unknown]], equilibration[unknown], solution[unknown]);
    solution[unknown] = value;
    largest = max(largest, finiteSize(value));
  }
  return maxOverLanes(largest);
}

// IPOPT's test. But a residual that it would pass is refined further while that gains much and rounding is
// not yet reached, as IPOPT's own linear solvers leave far less than it allows. And in a large matrix the one
// step that IPOPT takes by default is left out where there is only rounding to remove.
fn hasRefinedEnough(steps: u32, ratio: real, previous: real) -> bool {
  if (steps < options.min_refinement_steps) {
    return !settings.refinementIsSet && isLarge() && ratio <= 16.0 * EPSILON;
  }
  if (ratio <= options.residual_ratio_max) {
    return ratio <= 16.0 * EPSILON || ratio > 0.1 * previous || steps >= options.max_refinement_steps;
  }
  let hasStalled = steps > options.max_refinement_steps || ratio > options.residual_improvement_factor * previous;
  return hasStalled && steps > options.min_refinement_steps;
}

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
    solves++;
  }
  return ratio;
}

// Recovers the steps of a row's own primals from that of its multiplier. In a loose row this magnifies
// rounding, so the loosest primal takes whatever step satisfies the row instead.
fn expandRow(row: u32) {
  let unknown = sizes.variables + row;
  var loosest = 0u;
  var largestCompliance = 0.0;
  for (var position = firstRowPrimal(row); position < rowPrimalsEnd(); position++) {
    let i = rowPrimal(row, position);
    let own = complianceOf(i);
    dx[i] = (dx[i] - withRowSign(i, solution[unknown])) * own;
    loosest = select(loosest, i, own > largestCompliance);
    largestCompliance = max(largestCompliance, own);
  }
  dy[row] = solution[unknown];
  if (largestCompliance <= 1.0 || isLeastSquares()) {
    return;
  }
  dx[loosest] = 0.0;
  var missing = fma(run.perturbation.deltaC, dy[row], plainRowDemand(row)) - multiplyOffDiagonal(unknown, false);
  for (var position = firstRowPrimal(row); position < rowPrimalsEnd(); position++) {
    missing -= withRowSign(rowPrimal(row, position), dx[rowPrimal(row, position)]);
  }
  dx[loosest] = withRowSign(loosest, missing);
}

fn expandSolution() {
  for (var i = lane; i < sizes.variables; i += LANES) {
    dx[i] = solution[i];
  }
  for (var row = lane; row < sizes.rows; row += LANES) {
    expandRow(row);
  }
  sync();
}

// When refinement fails, IPOPT asks its linear solver for better pivots, and then takes the matrix to
// be singular. Returns whether the solution stands.
fn judgeSolution(ratio: real) -> bool {
  if (ratio <= options.residual_ratio_max || system.kind == SYSTEM_CORRECTION) {
    return true;
  }
  if (system.refactorings == 0u) {
    system.refactorings++;
    note(INFO_OTHER_PIVOTS);
    state.next = PHASE_FACTOR;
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

fn passSolutionOn() {
  if (system.kind == SYSTEM_AFFINE) {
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
  // Twice for the oracle: the affine step, then the centring step.
  while (agree(state.next == PHASE_SOLVE)) {
    let ratio = refine();
    expandSolution();
    if (lane == 0u) {
      state.chores = 0u;
      if (judgeSolution(ratio)) {
        passSolutionOn();
      }
    }
    doChores();
  }
}
