// The backtracking line search: step A-5 of Waechter and Biegler (2006).

// When mu changes, so does the function that the filter's corners belong to.
fn resetLineSearch() {
  resetFilter();
  run.isSoft = false;
  run.softSteps = 0u;
}

fn tryPoint(kind: u32, alpha: real) {
  lineSearch.kind = kind;
  lineSearch.alpha = alpha;
  state.next = PHASE_VALUES;
}

// Has an iterate that was set directly evaluated.
fn jump(clipsMultipliers: bool) {
  tryPoint(TRIAL_JUMP, 0.0);
  lineSearch.clipsMultipliers = clipsMultipliers;
}

fn startBacktracking(alpha: real, mayCorrect: bool) {
  lineSearch.mayCorrect = mayCorrect;
  tryPoint(TRIAL_NEWTON, alpha);
}

// Records why the first trial of an iteration was turned down.
fn explainRejection(phi: real) {
  let verdict = lineSearch.verdict;
  var test = TEST_VIOLATION_NOT_REDUCED;
  var value = trial.theta;
  var threshold = run.thetaMax;
  if (verdict == VERDICT_EVALUATION_ERROR) {
    test = TEST_NOT_EVALUABLE;
    value = lineSearch.alpha;
    threshold = options.alpha_red_factor * lineSearch.alpha;
  } else if (verdict == VERDICT_DOMINATED_BY_FILTER) {
    threshold = filterTheta[filterBlocker(filterOf(LINE_SEARCH_FILTER), trial.theta, phi)];
  } else if (verdict == VERDICT_NO_SUFFICIENT_PROGRESS && run.reference.theta > 0.0 && !explodes(phi)) {
    threshold = sufficientTheta(run.reference.theta);
  } else if (verdict != VERDICT_VIOLATION_TOO_LARGE) {
    test = TEST_OBJECTIVE_NOT_REDUCED;
    value = phi;
    threshold = run.reference.phi + min(0.0, armijoChange(lineSearch.alpha));
  }
  recordTest(BRANCH_BACKTRACKING, test, value, threshold);
}

// Step A-5.10.
fn cutBack(rejectedAlpha: real) {
  let alpha = min(options.alpha_red_factor, select(1.0, 0.5, lineSearch.cutbacks >= PATIENCE)) * rejectedAlpha;
  lineSearch.cutbacks++;
  markBranch(BRANCH_BACKTRACKING);
  startBacktracking(alpha, false);
  if (alpha > run.reference.alphaMin) {
    return;
  }
  openRow.trials = lineSearch.cutbacks + 1u;
  openRow.alphaPrimal = alpha;
  augmentFilter();
  if (options.soft_resto_pderror_reduction_factor > 0.0) {
    recordTest(BRANCH_SOFT_RESTORATION, TEST_STEP_SIZE_EXHAUSTED, alpha, run.reference.alphaMin);
    trySoftStep();
  } else {
    requestRestoration();
  }
}

fn takeStep(letter: u32, alphaY: real, alphaZ: real) {
  lineSearch.alphaY = alphaY;
  lineSearch.alphaZ = alphaZ;
  lineSearch.clipsMultipliers = true;
  openRow.advances = true;
  openRow.letter = letter;
  openRow.alphaPrimal = alphaY;
  openRow.alphaDual = alphaZ;
  state.next = PHASE_ACCEPT;
}

// Steps A-6 and A-7. `testedAlpha` is the step size that the acceptance test used.
fn acceptSearchedPoint(phi: real, testedAlpha: real) {
  let reducesObjective = switchingConditionHolds(testedAlpha) && armijoHolds(phi, testedAlpha);
  if (!reducesObjective) {
    augmentFilter();
  }
  if (run.watchdog.isActive) {
    run.watchdog.isActive = false;
    note(INFO_WATCHDOG_SUCCEEDED);
  }
  run.watchdog.shortenedSteps = select(0u, run.watchdog.shortenedSteps + 1u, lineSearch.cutbacks > 0u);
  openRow.trials = lineSearch.cutbacks + 1u;
  takeStep(select(LETTER_VIOLATION, LETTER_OBJECTIVE, reducesObjective), lineSearch.alpha, direction.alphaDual);
}

fn rejectSearchedPoint(phi: real) {
  if (run.watchdog.isActive) {
    trustOrReturn();
    return;
  }
  if (lineSearch.kind == TRIAL_NEWTON && lineSearch.cutbacks == 0u) {
    explainRejection(phi);
  }
  if (correctionIsPromising()) {
    requestCorrection();
  } else {
    cutBack(dropCorrection());
  }
}
