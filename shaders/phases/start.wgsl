// From the user's start to the first iterate: scaling (section 3.8 of Waechter and Biegler 2006),
// the push into the bounds and the first multipliers (section 3.6).

fn startRun() {
  run = Run();
  run.tol = options.tol;
  run.thetaMin = -1.0;
  run.lastObjective = HUGE;
  startBarrier();
  clearFilter(LINE_SEARCH_FILTER);
  clearFilter(PROGRESS_FILTER);
  startPerturbation();
}

fn scaleFor(largestDerivative: real) -> real {
  if (options.nlp_scaling_method != NLP_SCALING_METHOD_GRADIENT_BASED || largestDerivative <= options.nlp_scaling_max_gradient) {
    return 1.0;
  }
  return max(options.nlp_scaling_max_gradient / largestDerivative, options.nlp_scaling_min_value);
}

// A derivative that does not exist at the user's start has no say in the scaling.
fn scaleRow(row: u32) {
  let unknown = sizes.variables + row;
  var largest = 0.0;
  for (var k = neighbourStart[unknown]; k < neighbourStart[unknown + 1u]; k += 2u) {
    largest = max(largest, finiteSize(entries[neighbours[k + 1u]]));
  }
  let scale = rowScale[row] * scaleFor(largest);
  rowScale[row] = scale;
  rightSide[row] *= scale;
  if (row < sizes.slacks) {
    scalePrimal(unknown, scale);
  }
}

fn scalePrimal(i: u32, scale: real) {
  x[i] *= scale;
  for (var bound = boundStart[i]; bound < boundStart[i + 1u]; bound++) {
    limit[bound] = select(HUGE, limit[bound] * scale, isPresent(bound));
  }
}

// `refill` has left the user's factors, or 1, in `variableScale`, `rowScale` and `state.objectiveScale`.
fn scaleProblem() {
  for (var i = lane; i < sizes.scaledVariables; i += LANES) {
    scalePrimal(i, variableScale[i]);
  }
  var largest = 0.0;
  for (var i = lane; i < sizes.variables; i += LANES) {
    largest = max(largest, finiteSize(gradient[i]));
  }
  let objectiveScale = options.obj_scaling_factor * state.objectiveScale * scaleFor(maxOverLanes(largest));
  for (var row = lane; row < sizes.rows; row += LANES) {
    scaleRow(row);
    y[row] = withinWarmLimit(y[row] * objectiveScale / rowScale[row]);
  }
  sync();
  let push = select(options.bound_push, options.warm_start_bound_push, options.warm_start_init_point);
  let fraction = select(options.bound_frac, options.warm_start_bound_frac, options.warm_start_init_point);
  for (var i = lane; i < sizes.variables; i += LANES) {
    x[i] = pushedInside(i, x[i], push, fraction);
    operands[i] = inModelUnits(i, x[i]);
  }
  for (var bound = lane; bound < sizes.bounds; bound += LANES) {
    z[bound] = firstBoundMultiplier(bound, objectiveScale);
  }
  if (lane == 0u) {
    state.objectiveScale = objectiveScale;
    state.next = PHASE_VALUES;
    chooseMultipliers(select(options.constr_mult_init_max, 0.0, options.warm_start_init_point));
  }
}

fn pushedInside(i: u32, value: real, push: real, fraction: real) -> real {
  let lower = boundStart[i];
  var room = HUGE;
  if (boundStart[i + 1u] == lower + 2u && isPresent(lower) && isPresent(lower + 1u)) {
    room = fraction * (limit[lower + 1u] - limit[lower]);
  }
  var pushed = value;
  for (var bound = lower; bound < boundStart[i + 1u]; bound++) {
    let margin = min(push * max(1.0, abs(limit[bound])), room);
    if (isPresent(bound) && gapAt(bound, pushed) < margin) {
      pushed = limit[bound] + inward(bound, margin);
    }
  }
  return pushed;
}

// Once the constraints' values at the start are known.
fn startSlack(row: u32) {
  let i = sizes.variables + row;
  let isWarm = options.warm_start_init_point;
  let push = select(options.slack_bound_push, options.warm_start_slack_bound_push, isWarm);
  let fraction = select(options.slack_bound_frac, options.warm_start_slack_bound_frac, isWarm);
  if (!isFixed[i]) {
    x[i] = pushedInside(i, trialBody[row], push, fraction);
  }
}

fn withinWarmLimit(multiplier: real) -> real {
  let largest = select(HUGE, options.warm_start_mult_init_max, options.warm_start_mult_init_max > 0.0);
  return max(-largest, min(multiplier, largest));
}

fn firstBoundMultiplier(bound: u32, objectiveScale: real) -> real {
  if (!isPresent(bound)) {
    return 0.0;
  }
  if (!options.warm_start_init_point) {
    return options.bound_mult_init_val;
  }
  var given = withinWarmLimit(z[bound] * objectiveScale / scaleOf(ownerOf(bound)));
  if (ownerOf(bound) >= sizes.variables) {
    given = inward(bound, -y[rowOfPrimal(ownerOf(bound))]);
  }
  return max(given, options.warm_start_mult_bound_push);
}

// At the start and after restoration: least-squares multipliers, unless they could not be used.
fn chooseMultipliers(largest: real) {
  state.stage = STAGE_ITERATE;
  if (isSquare()) {
    note(INFO_SQUARE);
  } else if (largest > 0.0 && sizes.rows > 0u) {
    state.stage = STAGE_MULTIPLIERS;
  }
}

// Takes the solution of equation (36), which is in dy.
@phase(PHASE_MULTIPLIERS)
fn adoptMultipliers() {
  var largest = 0.0;
  for (var row = lane; row < sizes.rows; row += LANES) {
    largest = max(largest, abs(dy[row]));
  }
  largest = maxOverLanes(largest);
  let isProof = system.kind == SYSTEM_SQUARE;
  let allowed = select(options.constr_mult_init_max, options.constr_mult_reset_threshold, state.hasRestored);
  let provesOptimal = squareSystemIsSolved();
  let isUsable = !system.failed && select(largest <= allowed, provesOptimal, isProof);
  if (isUsable) {
    for (var row = lane; row < sizes.rows; row += LANES) {
      y[row] += dy[row];
    }
    for (var bound = lane; isProof && bound < sizes.bounds; bound += LANES) {
      z[bound] = 0.0;
    }
  }
  if (lane != 0u) {
    return;
  }
  if (isProof) {
    concludeSquareSystem(isUsable);
    return;
  }
  if (isUsable) {
    note(INFO_LEAST_SQUARES);
  }
  state.stage = STAGE_ITERATE;
  state.next = PHASE_DERIVATIVES;
}
