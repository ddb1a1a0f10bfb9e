// After a step has been computed: measures it, and chooses the branch that will try it.

// Equation (15) of Waechter and Biegler (2006), for the primals and for the bound multipliers.
fn measureStepSizes() {
  let tau = run.barrier.tau;
  var alphaMax = 1.0;
  var alphaDual = 1.0;
  for (var bound = lane; bound < boundCount(); bound += LANES) {
    if (isPresent(bound)) {
      let gap = gapOf(bound);
      let dGap = inward(bound, dx[ownerOf(bound)]);
      alphaMax = fractionToBoundary(alphaMax, gap, dGap, tau);
      alphaDual = fractionToBoundary(alphaDual, z[bound], boundMultiplierStep(z[bound], gap, dGap, run.barrier.mu), tau);
    }
  }
  alphaMax = minOverLanes(alphaMax);
  alphaDual = minOverLanes(alphaDual);
  if (lane == 0u) {
    direction.alphaMax = alphaMax;
    direction.alphaDual = alphaDual;
  }
}

fn openLineSearch(slope: real, relativeStep: real, multiplierStep: real) {
  let isFirstOfAll = state.iteration == 0u && !state.isRestoring;
  var needsRestoration = system.failed || (options.start_with_resto && isFirstOfAll && sizes.rows > 0u);
  var isTiny = !needsRestoration && isTinyStep(relativeStep);
  var mayCorrect = true;
  lineSearch.cutbacks = 0u;
  openRow.stepNorm = select(direction.norm, 0.0, system.failed);
  openRow.deltaX = run.perturbation.deltaX;
  if (errors.isAcceptable) {
    run.hasAcceptablePoint = true;
    order(select(KEEP_ACCEPTABLE, 0u, state.isRestoring));
  }

  dropDeltaCIfHarmful(multiplierStep);
  forgetWatchdogOfOtherMu();
  if (!run.watchdog.isActive) {
    takeReference(select(slope, 0.0, system.failed));
  } else if (needsRestoration || isTiny) {
    returnToWatchdogIterate();
    needsRestoration = false;
    isTiny = false;
    // The factors are no longer those of this iterate.
    mayCorrect = false;
  } else {
    markBranch(BRANCH_WATCHDOG);
  }

  run.lastStepWasTiny = run.lastStepWasTiny && isTiny;
  if (isTiny) {
    tryTinyStep(relativeStep, multiplierStep);
  } else if (needsRestoration && sizes.rows == 0u) {
    endRun(STATUS_STEP_FAILED);
  } else if (needsRestoration) {
    requestRestoration();
  } else if (run.isSoft) {
    continueSoftRestoration();
  } else {
    startWatchdogIfDue();
    startBacktracking(direction.alphaMax, mayCorrect);
  }
}

@phase(PHASE_SEARCH)
fn search() {
  measureStepSizes();
  var slope = 0.0;
  var norm = 0.0;
  var relativeStep = 0.0;
  for (var i = lane; i < primalCount(); i += LANES) {
    slope = fma(fma(run.barrier.mu, barrierGradient(i), objectiveGradient(i, run.barrier.proximityWeight)), dx[i], slope);
    norm = max(norm, abs(dx[i]));
    // Its size matters only in a tiny step.
    if (relativeStep <= options.tiny_step_tol) {
      relativeStep = max(relativeStep, abs(dx[i]) / (1.0 + abs(x[i])));
    }
  }
  var multiplierStep = 0.0;
  for (var row = lane; row < sizes.rows; row += LANES) {
    multiplierStep = max(multiplierStep, abs(dy[row]));
  }
  slope = sumOverLanes(slope);
  norm = maxOverLanes(norm);
  relativeStep = maxOverLanes(relativeStep);
  multiplierStep = maxOverLanes(multiplierStep);

  if (lane == 0u) {
    direction.norm = norm;
    if (system.kind == SYSTEM_CORRECTION) {
      tryPoint(TRIAL_CORRECTION, direction.alphaMax);
    } else {
      openLineSearch(select(0.0, slope, isFinite(slope)), relativeStep, multiplierStep);
    }
  }
  doChores();
  placeTrial();
}
