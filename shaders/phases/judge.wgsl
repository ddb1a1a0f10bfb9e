// After the model's values at a trial point: measures the point, and has its branch pass a verdict.

// Measures the original problem's rows and objective, and clears the rest of `trial`.
fn measureTrialRows(alpha: real) {
  var theta = 0.0;
  for (var row = lane; row < sizes.rows; row += LANES) {
    trialBody[row] = rowScale[row] * gatherValue(row, 0u, 1u);
    if (lineSearch.kind == TRIAL_START && row < sizes.slacks) {
      startSlack(row);
    }
    theta = quickSum(theta, abs(originalResidual(row, trialBody[row], alpha)));
  }
  theta = sumOverLanes(theta);
  let objective = sumOverLanes(gatherValue(sizes.rows, lane, LANES));
  if (lane == 0u) {
    trial = Point();
    trial.objective = state.objectiveScale * objective;
    trial.theta = theta;
  }
}

// A product of gaps within this factor of 1 keeps all its bits.
fn productRange() -> real {
  return select(1e12, 1e200, EPSILON < 1e-15);
}

// Sums log(gap) and the damped gaps, for x and s or for n and p. A lane multiplies its gaps, counting
// the exponent apart, and takes one logarithm at the end.
fn measureTrialGaps(alpha: real, ofElastics: bool) {
  let smallest = smallestGap();
  let least = 1.0 / productRange();
  var product = 1.0;
  var doublings: i32 = 0;
  var oneSidedGaps = 0.0;
  let end = select(sizes.primals, primalCount(), ofElastics);
  for (var i = select(0u, sizes.primals, ofElastics) + lane; i < end; i += LANES) {
    let value = primalAt(i, alpha);
    var sides = 0u;
    var gap = 0.0;
    for (var side = LOWER; side <= UPPER; side++) {
      if (isBounded(i, side)) {
        gap = safeGap(boundOf(i, side), gapOnSide(i, side, value), smallest);
        sides++;
        var next = product * gap;
        if (!(next > least && next < productRange())) {
          doublings += exponent(product) + exponent(gap);
          next = mantissaOf(product) * mantissaOf(gap);
        }
        product = next;
      }
    }
    if (sides == 1u) {
      oneSidedGaps = quickSum(oneSidedGaps, gap);
    }
  }
  let logs = sumOverLanes(fma(real(doublings + exponent(product)), LN2, log(mantissaOf(product))));
  oneSidedGaps = sumOverLanes(oneSidedGaps);
  if (lane == 0u && ofElastics) {
    trial.elasticLogs = logs;
    trial.elastic = oneSidedGaps;
  } else if (lane == 0u) {
    trial.logs = logs;
    trial.oneSidedGaps = oneSidedGaps;
  }
}

fn mantissaOf(value: real) -> real {
  return timesPower(value, powerOfTwo(-exponent(value)));
}

// Restoration's own rows and objective (equation 30 of Waechter and Biegler 2006).
fn measureRestoration(alpha: real) {
  var theta = 0.0;
  var originalInfeasibility = 0.0;
  for (var row = lane; row < sizes.rows; row += LANES) {
    let residual = originalResidual(row, trialBody[row], alpha);
    originalInfeasibility = max(originalInfeasibility, abs(residual));
    theta = quickSum(theta, abs(withElastics(row, residual, alpha)));
  }
  var proximity = 0.0;
  for (var i = lane; i < sizes.variables; i += LANES) {
    let distance = primalAt(i, alpha) - outerX[i];
    proximity = fma(proximityScale(i) * distance, distance, proximity);
  }
  theta = sumOverLanes(theta);
  originalInfeasibility = maxOverLanes(originalInfeasibility);
  proximity = sumOverLanes(proximity);
  if (lane == 0u) {
    trial.originalTheta = trial.theta;
    trial.theta = theta;
    trial.originalInfeasibility = originalInfeasibility;
    trial.proximity = proximity;
  }
}

@usually(isOriginal)
fn measureTrialPrimals(alpha: real) {
  let isRestoring = agree(state.isRestoring);
  for (var part = 0u; part <= u32(isRestoring); part++) {
    measureTrialGaps(alpha, part == 1u);
  }
  if (isRestoring) {
    measureRestoration(alpha);
  }
}

fn judgeTrial() {
  let kind = lineSearch.kind;
  let phi = trialPhi();
  let isEvaluable = isFinite(phi) && isFinite(trial.theta) && isFinite(trial.objective);
  if (kind == TRIAL_START || kind == TRIAL_JUMP) {
    lineSearch.alphaY = 0.0;
    lineSearch.alphaZ = 0.0;
    state.next = PHASE_ACCEPT;
    if (!isEvaluable) {
      endRun(STATUS_EVALUATION_ERROR);
    }
    return;
  }

  let testedAlpha = select(lineSearch.alpha, lineSearch.correctedAlpha, kind == TRIAL_CORRECTION);
  lineSearch.trials++;
  lineSearch.triedKind = kind;
  lineSearch.triedAlpha = lineSearch.alpha;
  lineSearch.triedPhi = phi;
  lineSearch.verdict = select(VERDICT_EVALUATION_ERROR, VERDICT_ACCEPTED, isEvaluable);
  if (kind == TRIAL_TINY) {
    judgeTinyStep(isEvaluable);
    return;
  }
  if (isEvaluable && options.accept_every_trial_step) {
    note(INFO_UNCHECKED);
    resetLineSearch();
  } else if (isEvaluable) {
    lineSearch.verdict = verdictOn(trial.theta, phi, select(testedAlpha, 0.0, kind == TRIAL_SOFT));
    resetFilterIfBlocking(lineSearch.verdict);
  }

  if (kind == TRIAL_SOFT) {
    judgeSoftStep();
  } else if (lineSearch.verdict != VERDICT_ACCEPTED) {
    rejectSearchedPoint(phi);
  } else {
    openRow.branches |= u32(kind == TRIAL_CORRECTION) << BRANCH_SECOND_ORDER_CORRECTION;
    acceptSearchedPoint(phi, testedAlpha);
  }
}

@phase(PHASE_VALUES)
fn judge() {
  measureTrialRows(lineSearch.alpha);
  measureTrialPrimals(lineSearch.alpha);
  if (agree(lineSearch.kind == TRIAL_SOFT)) {
    measureMisfit();
  }
  if (lane == 0u) {
    judgeTrial();
  }
  doChores();
  placeTrial();
  if (state.next == PHASE_SOLVE) {
    accumulateCorrection();
  }
}
