// After the model's values at a trial point: measures the point, and has its branch pass a verdict.

fn measureTrialRows(alpha: real) {
  var theta = 0.0;
  var originalTheta = 0.0;
  var originalInfeasibility = 0.0;
  for (var row = lane; row <= sizes.rows; row += LANES) {
    let value = gatherValue(row);
    if (row == sizes.rows) {
      trial.objective = state.objectiveScale * value;
      continue;
    }
    trialBody[row] = rowScale[row] * value;
    if (lineSearch.kind == TRIAL_START && row < sizes.slacks) {
      startSlack(row);
    }
    let residual = originalResidual(row, trialBody[row], alpha);
    originalTheta += abs(residual);
    originalInfeasibility = max(originalInfeasibility, abs(residual));
    theta += abs(withElastics(row, residual, alpha));
  }
  theta = sumOverLanes(theta);
  originalTheta = sumOverLanes(originalTheta);
  originalInfeasibility = maxOverLanes(originalInfeasibility);
  if (lane == 0u) {
    trial.theta = theta;
    trial.originalTheta = originalTheta;
    trial.originalInfeasibility = originalInfeasibility;
  }
}

// Sums log(gap) and the damped gaps, for x and s or for n and p. A lane multiplies its gaps, counting
// the exponent apart, and takes one logarithm at the end.
fn measureTrialGaps(alpha: real, ofElastics: bool) {
  let smallest = smallestGap();
  var mantissa = 1.0;
  var doublings: i32 = 0;
  var oneSidedGaps = 0.0;
  let end = select(sizes.primals, primalCount(), ofElastics);
  for (var i = select(0u, sizes.primals, ofElastics) + lane; i < end; i += LANES) {
    let value = primalAt(i, alpha);
    var sides = 0u;
    var gap = 0.0;
    for (var bound = boundStart[i]; bound < boundStart[i + 1u]; bound++) {
      if (isPresent(bound)) {
        gap = safeGap(bound, gapAt(bound, value), smallest);
        sides++;
        mantissa *= gap;
        let shift = exponent(mantissa);
        doublings += shift;
        mantissa *= powerOfTwo(-shift);
      }
    }
    if (sides == 1u) {
      oneSidedGaps += gap;
    }
  }
  let logs = sumOverLanes(fma(real(doublings), LN2, log(mantissa)));
  oneSidedGaps = sumOverLanes(oneSidedGaps);
  if (lane == 0u && ofElastics) {
    trial.elasticLogs = logs;
    trial.elastic = oneSidedGaps;
  } else if (lane == 0u) {
    trial.logs = logs;
    trial.oneSidedGaps = oneSidedGaps;
  }
}

fn measureTrialProximity(alpha: real) {
  var total = 0.0;
  for (var i = lane; state.isRestoring && i < sizes.variables; i += LANES) {
    let distance = primalAt(i, alpha) - outerX[i];
    total = fma(proximityScale(i) * distance, distance, total);
  }
  total = sumOverLanes(total);
  if (lane == 0u) {
    trial.proximity = total;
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
  let alpha = lineSearch.alpha;
  measureTrialRows(alpha);
  for (var part = 0u; part < 2u; part++) {
    measureTrialGaps(alpha, part == 1u);
  }
  measureTrialProximity(alpha);
  if (lane == 0u) {
    judgeTrial();
  }
  doChores();
  placeTrial();
  if (state.next == PHASE_SOLVE) {
    accumulateCorrection();
  }
}
