// Into hard restoration, through its nested kind, and out again. Equation numbers are those of Waechter
// and Biegler (2006).

// Equations (33) and (34): the n and p that minimise the barrier problem of one row, with x held.
// They multiply to a known product, which gives the smaller without cancellation.
fn placeElastics(row: u32, mu: real, setsMultipliers: bool) {
  let residual = originalResidual(row, body[row], 0.0);
  let half = mu / (2.0 * options.resto_penalty_parameter);
  let root = hypotenuse(half, 0.5 * residual);
  let smaller = half + half * (half / (root + abs(0.5 * residual)));
  for (var side = 0u; side < 2u; side++) {
    let offset = side * sizes.rows + row;
    let value = select(smaller, smaller + abs(residual), (residual > 0.0) == (side == 1u));
    x[sizes.primals + offset] = value;
    if (setsMultipliers) {
      limit[sizes.bounds + offset] = 0.0;
      z[sizes.bounds + offset] = mu / value;
    }
  }
}

fn hypotenuse(a: real, b: real) -> real {
  let larger = max(abs(a), abs(b));
  let ratio = min(abs(a), abs(b)) / larger;
  return larger * sqrt(fma(ratio, ratio, 1.0));
}

fn enterRestoration() {
  let isNested = state.isRestoring;
  let mu = select(max(run.barrier.mu, errors.primal), run.barrier.mu, isNested);
  for (var row = lane; row < sizes.rows; row += LANES) {
    placeElastics(row, mu, !isNested);
  }
  if (!isNested) {
    keepOuterIterate();
  }
  sync();
  if (lane != 0u) {
    return;
  }
  if (isNested) {
    note(INFO_NESTED);
  } else {
    openRow.info = 0u;
    openRow.stepNorm = 0.0;
    outer = run;
    outer.infeasibility = errors.primal;
    state.isRestoring = true;
    startRun();
    setMu(mu);
  }
  jump(isNested);
}

fn keepOuterIterate() {
  for (var i = lane; i < sizes.primals; i += LANES) {
    outerX[i] = x[i];
  }
  for (var row = lane; row < sizes.rows; row += LANES) {
    y[row] = 0.0;
  }
  for (var bound = lane; bound < sizes.bounds; bound += LANES) {
    outerZ[bound] = z[bound];
    z[bound] = min(z[bound], options.resto_penalty_parameter);
  }
}

// The bound multipliers move as if all of restoration had been one Newton step, unless they grow large.
fn restoreBoundMultipliers() {
  var alpha = 1.0;
  for (var bound = lane; bound < sizes.bounds; bound += LANES) {
    if (isPresent(bound)) {
      let plainGap = gapAt(bound, outerX[ownerOf(bound)]);
      let earlierGap = select(outer.barrier.iterateMu / outerZ[bound], plainGap, plainGap > 0.0);
      z[bound] = boundMultiplierStep(outerZ[bound], earlierGap, gapOf(bound) - earlierGap, outer.barrier.mu);
      alpha = fractionToBoundary(alpha, outerZ[bound], z[bound], outer.barrier.tau);
    }
  }
  alpha = minOverLanes(alpha);
  var largest = 0.0;
  for (var bound = lane; bound < sizes.bounds; bound += LANES) {
    z[bound] = fma(alpha, z[bound], outerZ[bound]);
    largest = max(largest, z[bound]);
  }
  if (maxOverLanes(largest) > options.bound_mult_reset_threshold) {
    for (var bound = lane; bound < sizes.bounds; bound += LANES) {
      z[bound] = select(0.0, 1.0, isPresent(bound));
    }
  }
}

fn leaveRestoration() {
  restoreBoundMultipliers();
  for (var row = lane; row < sizes.rows; row += LANES) {
    y[row] = 0.0;
  }
  if (lane == 0u) {
    run = outer;
    run.scaledIteration = 0u;
    state.isRestoring = false;
    state.hasRestored = true;
    openRow = Row();
    chooseMultipliers(options.constr_mult_reset_threshold);
    jump(true);
  }
}

// Returns whether there are vectors to move, or the solve has ended instead.
fn planRecovery() -> bool {
  if (state.recovery == RECOVERY_ENTER) {
    admitToRestoration();
  }
  if (state.recovery == RECOVERY_FAIL) {
    failRestoration(state.status);
  }
  return state.next == PHASE_RECOVER;
}

@phase(PHASE_RECOVER)
fn recover() {
  if (!agree(lane == 0u && planRecovery())) {
    return;
  }
  if (agree(state.recovery == RECOVERY_LEAVE)) {
    leaveRestoration();
  } else {
    enterRestoration();
  }
  sync();
  placeTrial();
}
