// After the model's derivatives: gathers them, and measures the iterate's optimality error
// (equations 5 and 6 of Waechter and Biegler 2006).

// The Jacobian's transpose times y.
@slot var<storage, read_write> weightedJacobian: array<real>;

@phase(PHASE_DERIVATIVES)
fn measure() {
  applyChainRule();
  gatherFirstDerivatives();
  if (agree(state.stage == STAGE_SCALING)) {
    scaleProblem();
    return;
  }
  let lacksHessian = anyLane(!gatherHessian());
  scaleDerivatives();
  let lacksDerivative = anyLane(!checkDuals());
  measureRows();
  measureBounds();
  if (agree(state.stage == STAGE_PROBATION)) {
    measureMisfit();
  }
  if (lane != 0u) {
    return;
  }
  errors.hessianIsFinite = !lacksHessian;
  state.next = PHASE_REVIEW;
  if (lacksDerivative && state.stage == STAGE_PROBATION) {
    errors.dualSum = HUGE;
  } else if (lacksDerivative) {
    endRun(STATUS_EVALUATION_ERROR);
  } else if (state.stage == STAGE_MULTIPLIERS) {
    requestLeastSquares(SYSTEM_MULTIPLIERS);
  }
}

// Only the adaptive barrier reads these sums.
fn sumIfAdaptive(share: real) -> real {
  if (!isAdaptive()) {
    return 0.0;
  }
  return sumOverLanes(share);
}

fn weighJacobian(i: u32) -> real {
  var total = 0.0;
  let end = neighbourStart[i + 1u];
  for (var k = jacobianStart[i]; k < end; k += 4u) {
    total = addProduct(entries[neighbours[k + 1u]], y[neighbours[k] - sizes.variables], total);
    total = fma(entries[neighbours[k + 3u]], y[neighbours[k + 2u] - sizes.variables], total);
  }
  return total;
}

// Measures the dual infeasibility. Returns whether this lane's first derivatives are finite.
@usually(isOriginal)
fn checkDuals() -> bool {
  var largest = 0.0;
  var unscaled = 0.0;
  var sum = 0.0;
  var squares = 0.0;
  var largestVariable = 0.0;
  for (var i = lane; i < primalCount(); i += LANES) {
    if (!isFree(i)) {
      continue;
    }
    var scale = 1.0;
    if (i < sizes.variables) {
      weightedJacobian[i] = weighJacobian(i);
      largestVariable = max(largestVariable, abs(x[i]));
      scale = select(scaleOf(i), 1.0, state.isRestoring);
    } else if (!state.isRestoring) {
      scale = rowScale[i - sizes.variables];
    }
    let size = abs(quickSum(smoothGradient(i), boundMultiplierPull(i)));
    largest = max(largest, size);
    unscaled = max(unscaled, size * scale);
    sum = quickSum(sum, size);
    if (isAdaptive()) {
      squares = fma(size, size, squares);
    }
  }
  // Any derivative that is not finite spoils the sum.
  var isSound = true;
  for (var i = lane; !isFinite(sum) && i < sizes.variables; i += LANES) {
    isSound = isSound && hasFirstDerivatives(i);
  }
  largest = maxOverLanes(largest);
  unscaled = maxOverLanes(unscaled);
  sum = sumOverLanes(sum);
  squares = sumIfAdaptive(squares);
  largestVariable = maxOverLanes(largestVariable);
  if (lane == 0u) {
    errors.dual = largest;
    errors.unscaledDual = unscaled / runObjectiveScale();
    errors.dualSum = sum;
    errors.dualSquares = squares;
    errors.largestVariable = largestVariable;
  }
  return isSound;
}

// How far a row is from its own bounds. The slack of an inequality plays no part in this.
fn violationOf(row: u32, residual: real) -> real {
  let slack = sizes.variables + row;
  if (row >= sizes.slacks || isFixed[slack]) {
    return abs(residual);
  }
  var violation = 0.0;
  for (var bound = boundStart[slack]; bound < boundStart[slack + 1u]; bound++) {
    if (isPresent(bound)) {
      violation = max(violation, -gapAt(bound, residual + x[slack]));
    }
  }
  return violation;
}

@usually(isOriginal)
fn measureRows() {
  var largest = 0.0;
  var squares = 0.0;
  var violation = 0.0;
  var unscaled = 0.0;
  for (var row = lane; row < sizes.rows; row += LANES) {
    let residual = residualOf(row);
    let excess = violationOf(row, residual);
    largest = max(largest, abs(residual));
    if (isAdaptive()) {
      squares = fma(residual, residual, squares);
    }
    violation = max(violation, excess);
    unscaled = max(unscaled, excess / rowScale[row]);
  }
  largest = maxOverLanes(largest);
  squares = sumIfAdaptive(squares);
  violation = maxOverLanes(violation);
  unscaled = maxOverLanes(unscaled);
  if (lane == 0u) {
    errors.primal = largest;
    errors.primalSquares = squares;
    errors.violation = violation;
    errors.unscaledViolation = select(unscaled, violation, state.isRestoring);
  }
}

// The lower side comes first, and so has nothing to be added to.
fn addOnSide(side: u32, total: real, term: real) -> real {
  if (side == LOWER) {
    return term;
  }
  return quickSum(total, term);
}

// Measures the complementarity, and keeps the barrier terms' derivatives.
@usually(isOriginal)
fn measureBounds() {
  var least = HUGE;
  var largest = 0.0;
  var sum = 0.0;
  var sumZ = 0.0;
  for (var i = lane; i < primalCount(); i += LANES) {
    let value = x[i];
    var slope = 0.0;
    var curvature = 0.0;
    for (var side = LOWER; side <= UPPER; side++) {
      if (isBounded(i, side)) {
        let multiplier = z[boundOf(i, side)];
        let gap = positiveGap(boundOf(i, side), gapOnSide(i, side, value));
        let product = gap * multiplier;
        least = min(least, product);
        largest = max(largest, product);
        if (isAdaptive()) {
          sum = quickSum(sum, product);
        }
        sumZ = quickSum(sumZ, multiplier);
        slope = addOnSide(side, slope, awayFrom(side, barrierSlope(gap)));
        curvature = addOnSide(side, curvature, multiplier / gap);
      }
    }
    if (!state.isRestoring) {
      keptBarrierGradient[i] = slope;
      keptBarrierCurvature[i] = curvature;
    }
  }
  var sumY = 0.0;
  for (var row = lane; row < sizes.rows; row += LANES) {
    sumY = quickSum(sumY, abs(y[row]));
  }
  least = minOverLanes(least);
  largest = maxOverLanes(largest);
  sum = sumIfAdaptive(sum);
  sumZ = sumOverLanes(sumZ);
  sumY = sumOverLanes(sumY);
  if (lane == 0u) {
    let multipliers = real(max(1u, state.presentBounds + elasticCount() + sizes.rows));
    errors.complementarityMin = least;
    errors.complementarityMax = largest;
    errors.complementarityMean = sum / boundDimension();
    errors.complementarityScale = max(1.0, sumZ / (boundDimension() * options.s_max));
    errors.dualScale = max(1.0, (sumY + sumZ) / (multipliers * options.s_max));
  }
}
