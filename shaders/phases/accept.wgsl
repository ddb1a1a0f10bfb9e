// Makes the trial point the iterate: step A-6 of Waechter and Biegler (2006).

// Moves the multiplier of primal i's bound on one side, as the primal moves to `value`. Returns the new gap.
fn moveBound(i: u32, side: u32, value: real, smallest: real) -> real {
  let bound = boundOf(i, side);
  if (lineSearch.alphaZ > 0.0) {
    let dz = boundMultiplierStep(z[bound], positiveGap(bound, gapOnSide(i, side, x[i])), awayFrom(side, dx[i]), run.barrier.mu);
    z[bound] = fma(lineSearch.alphaZ, dz, z[bound]);
  }
  let plainGap = gapOnSide(i, side, value);
  if (plainGap >= smallest) {
    return plainGap;
  }
  // Section 3.5.
  let gap = safeGap(bound, plainGap, smallest);
  if (gap != plainGap) {
    limit[bound] = value - awayFrom(side, gap);
  }
  return gap;
}

// Equation (16), for this lane's primals. Returns whether any multiplier was changed.
fn clipBoundMultipliers(mu: real) -> bool {
  let largest = options.kappa_sigma * mu;
  let least = mu / options.kappa_sigma;
  var isClipped = false;
  for (var i = lane; i < primalCount(); i += LANES) {
    for (var bound = boundStart[i]; bound < boundStart[i + 1u]; bound++) {
      if (isPresent(bound)) {
        let gap = iterateGap(bound, x[i]);
        let product = gap * z[bound];
        if (product < least || product > largest) {
          z[bound] = max(least, min(product, largest)) / gap;
          isClipped = true;
        }
      }
    }
  }
  return isClipped;
}

fn isOriginalMonotone() -> bool {
  return isOriginal() && !isAdaptive();
}

// Moves the primals and the bound multipliers. Returns whether any of those was clipped.
@usually(isOriginalMonotone)
fn movePrimals() -> bool {
  let smallest = smallestGap();
  var products = 0.0;
  // This is the product where rounding leaves no gap: see `positiveGap`.
  var least = run.barrier.iterateMu;
  var largest = least;
  for (var i = lane; i < primalCount(); i += LANES) {
    let value = primalAt(i, lineSearch.alpha);
    for (var side = LOWER; side <= UPPER; side++) {
      if (isBounded(i, side)) {
        let gap = moveBound(i, side, value, smallest);
        let product = gap * z[boundOf(i, side)];
        least = min(least, product);
        largest = max(largest, product);
        if (isAdaptive()) {
          products = quickSum(products, product);
        }
      }
    }
    x[i] = value;
  }
  let mu = select(run.barrier.mu, min(sumIfAdaptive(products) / boundDimension(), 1e3), run.barrier.isFree);
  // Nearly always, every product is well within the range.
  let isInRange = least * options.kappa_sigma > 16.0 * mu && 16.0 * largest < options.kappa_sigma * mu;
  return anyLane(!isInRange && lineSearch.clipsMultipliers && options.kappa_sigma >= 1.0 && clipBoundMultipliers(mu));
}

@phase(PHASE_ACCEPT)
fn accept() {
  // Read before the barriers of `movePrimals`, after which lane 0 resets it.
  let clearsMultipliers = run.perturbation.clearsMultipliers;
  let isClipped = movePrimals();
  for (var row = lane; row < sizes.rows; row += LANES) {
    body[row] = trialBody[row];
    if (clearsMultipliers) {
      y[row] = 0.0;
    } else if (lineSearch.alphaY > 0.0) {
      y[row] = fma(lineSearch.alphaY, dy[row], y[row]);
    }
  }
  if (lane == 0u) {
    openRow.info |= u32(isClipped) << INFO_MULTIPLIERS_CLIPPED;
    run.perturbation.clearsMultipliers = false;
    current = trial;
    run.barrier.iterateMu = run.barrier.mu;
    run.barrier.iterateProximityWeight = run.barrier.proximityWeight;
    state.next = PHASE_DERIVATIVES;
  }
}
