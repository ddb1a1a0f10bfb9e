// Second order correction: section 2.4 and steps A-5.5 to A-5.9 of Waechter and Biegler (2006).
// It reuses the factors, with the constraints' values at the rejected trial on the right-hand side.

fn correctionIsPromising() -> bool {
  if (lineSearch.verdict == VERDICT_EVALUATION_ERROR) {
    return false;
  }
  if (lineSearch.kind == TRIAL_NEWTON) {
    return lineSearch.mayCorrect && options.max_soc > 0u && trial.theta >= current.theta;
  }
  return lineSearch.corrections < min(options.max_soc, PATIENCE) && trial.theta <= options.kappa_soc * lineSearch.correctedTheta;
}

fn requestCorrection() {
  if (lineSearch.kind == TRIAL_NEWTON) {
    recordTest(BRANCH_SECOND_ORDER_CORRECTION, TEST_VIOLATION_GREW, trial.theta, current.theta);
    order(SPARE_STEP);
    spareDirection = direction;
    lineSearch.correctedAlpha = lineSearch.alpha;
    lineSearch.corrections = 0u;
  }
  lineSearch.corrections++;
  lineSearch.correctedTheta = trial.theta;
  system.kind = SYSTEM_CORRECTION;
  state.next = PHASE_SOLVE;
}

// Equation (27): c_soc becomes alpha c_soc + c(trial), starting from c(x).
fn accumulateCorrection() {
  let alpha = lineSearch.alpha;
  for (var row = lane; row < sizes.rows; row += LANES) {
    var earlier = residualOf(row);
    if (lineSearch.corrections > 1u) {
      earlier = correctionResidual[row];
    }
    let atTrial = withElastics(row, originalResidual(row, trialBody[row], alpha), alpha);
    correctionResidual[row] = fma(alpha, earlier, atTrial);
  }
}

// Goes back to the Newton step if need be, and returns the step size at which that was rejected.
fn dropCorrection() -> real {
  if (lineSearch.kind != TRIAL_CORRECTION) {
    return lineSearch.alpha;
  }
  order(RESTORE_STEP);
  direction = spareDirection;
  return lineSearch.correctedAlpha;
}
