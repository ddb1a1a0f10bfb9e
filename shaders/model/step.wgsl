// Each branch's right-hand side for the matrix of kkt.wgsl, and the way from its solution to the step.

// The right-hand side of primal i: equation (13) of Waechter and Biegler (2006), its part without mu
// (affine), its part with mu alone (centring), or equation (36).
fn primalDemand(i: u32) -> real {
  if (!isFree(i)) {
    return 0.0;
  }
  let kind = system.kind;
  if (kind == SYSTEM_GIVEN) {
    return givenPrimalDemand(i);
  }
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
  if (system.kind == SYSTEM_GIVEN) {
    return givenRowDemand(row);
  }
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

// Until `expandSolution`, dx holds the right-hand sides of the eliminated primals. Returns the norm, and
// leaves the first residual in `work`.
@usually(isOriginalNewton)
fn assembleDemand() -> real {
  let isResumed = system.kind == SYSTEM_COMBINED;
  var largest = 0.0;
  for (var i = lane; i < primalCount(); i += LANES) {
    let value = primalDemand(i);
    if (i < sizes.variables) {
      demand[i] = value;
      solution[i] = select(0.0, dx[i], isResumed);
      work[placeOf[i]] = timesPower(value, equilibration[i]);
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
    work[placeOf[sizes.variables + row]] = timesPower(value, equilibration[sizes.variables + row]);
    largest = max(largest, sizeBeforeElimination(sizes.variables + row, value));
  }
  return maxOverLanes(largest);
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

@usually(isOriginalNewton)
fn expandSolution() {
  for (var i = lane; i < sizes.variables; i += LANES) {
    dx[i] = solution[i];
  }
  for (var row = lane; row < sizes.rows; row += LANES) {
    expandRow(row);
  }
  sync();
}
