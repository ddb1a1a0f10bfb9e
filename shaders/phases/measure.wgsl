// After the model's derivatives: gathers them, and measures the iterate's optimality error
// (equations 5 and 6 of Waechter and Biegler 2006).

// The Jacobian's transpose times y.
@slot var<storage, read_write> weightedJacobian: array<real>;

@phase(PHASE_DERIVATIVES)
fn measure() {
  applyChainRule();
  let lacksDerivative = anyLane(!gatherFirstDerivatives());
  if (agree(state.stage == STAGE_SCALING)) {
    scaleProblem();
    return;
  }
  let lacksHessian = anyLane(!gatherHessian());
  scaleDerivatives();
  measureDuals();
  measureRows();
  measureComplementarity();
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

fn weighJacobian(i: u32) -> real {
  var total = 0.0;
  let end = neighbourStart[i + 1u];
  for (var k = jacobianStart[i]; k < end; k += 4u) {
    total = fma(entries[neighbours[k + 1u]], y[neighbours[k] - sizes.variables], total);
    total = fma(entries[neighbours[k + 3u]], y[neighbours[k + 2u] - sizes.variables], total);
  }
  return total;
}

fn measureDuals() {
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
    let size = abs(smoothGradient(i) + boundMultiplierPull(i));
    largest = max(largest, size);
    unscaled = max(unscaled, size * scale);
    sum += size;
    squares = fma(size, size, squares);
  }
  largest = maxOverLanes(largest);
  unscaled = maxOverLanes(unscaled);
  sum = sumOverLanes(sum);
  squares = sumOverLanes(squares);
  largestVariable = maxOverLanes(largestVariable);
  if (lane == 0u) {
    errors.dual = largest;
    errors.unscaledDual = unscaled / runObjectiveScale();
    errors.dualSum = sum;
    errors.dualSquares = squares;
    errors.largestVariable = largestVariable;
  }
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

fn measureRows() {
  var largest = 0.0;
  var squares = 0.0;
  var violation = 0.0;
  var unscaled = 0.0;
  for (var row = lane; row < sizes.rows; row += LANES) {
    let residual = residualOf(row);
    let excess = violationOf(row, residual);
    largest = max(largest, abs(residual));
    squares = fma(residual, residual, squares);
    violation = max(violation, excess);
    unscaled = max(unscaled, excess / rowScale[row]);
  }
  largest = maxOverLanes(largest);
  squares = sumOverLanes(squares);
  violation = maxOverLanes(violation);
  unscaled = maxOverLanes(unscaled);
  if (lane == 0u) {
    errors.primal = largest;
    errors.primalSquares = squares;
    errors.violation = violation;
    errors.unscaledViolation = select(unscaled, violation, state.isRestoring);
  }
}

fn measureComplementarity() {
  let mu = softRestorationMu();
  var least = HUGE;
  var largest = 0.0;
  var sum = 0.0;
  var misfit = 0.0;
  var sumZ = 0.0;
  for (var bound = lane; bound < boundCount(); bound += LANES) {
    if (isPresent(bound)) {
      let product = gapOf(bound) * z[bound];
      least = min(least, product);
      largest = max(largest, product);
      sum += product;
      misfit += abs(product - mu);
      sumZ += z[bound];
    }
  }
  var sumY = 0.0;
  for (var row = lane; row < sizes.rows; row += LANES) {
    sumY += abs(y[row]);
  }
  least = minOverLanes(least);
  largest = maxOverLanes(largest);
  sum = sumOverLanes(sum);
  misfit = sumOverLanes(misfit);
  sumZ = sumOverLanes(sumZ);
  sumY = sumOverLanes(sumY);
  if (lane == 0u) {
    let multipliers = real(max(1u, state.presentBounds + elasticCount() + sizes.rows));
    errors.complementarityMin = least;
    errors.complementarityMax = largest;
    errors.complementarityMean = sum / boundDimension();
    errors.complementarityMisfit = misfit;
    errors.complementarityScale = max(1.0, sumZ / (boundDimension() * options.s_max));
    errors.dualScale = max(1.0, (sumY + sumZ) / (multipliers * options.s_max));
  }
}
