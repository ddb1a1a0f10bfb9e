// Makes the trial point the iterate: step A-6 of Waechter and Biegler (2006).

// Moves a bound's multiplier, as its primal i moves to `value`. Returns the new gap.
fn moveBound(bound: u32, i: u32, value: real, smallest: real) -> real {
  if (lineSearch.alphaZ > 0.0) {
    let dz = boundMultiplierStep(z[bound], iterateGap(bound, x[i]), inward(bound, dx[i]), run.barrier.mu);
    z[bound] = fma(lineSearch.alphaZ, dz, z[bound]);
  }
  let plainGap = gapAt(bound, value);
  if (plainGap >= smallest) {
    return plainGap;
  }
  // Section 3.5.
  let gap = safeGap(bound, plainGap, smallest);
  if (gap != plainGap) {
    limit[bound] = value - inward(bound, gap);
  }
  return gap;
}

// Equation (16). Returns whether any of this lane's multipliers was changed.
fn clipBoundMultipliers(mu: real) -> bool {
  let largest = options.kappa_sigma * mu;
  let least = mu / options.kappa_sigma;
  var isClipped = false;
  for (var bound = lane; bound < boundCount(); bound += LANES) {
    if (isPresent(bound)) {
      let gap = gapOf(bound);
      let product = gap * z[bound];
      if (product < least || product > largest) {
        z[bound] = max(least, min(product, largest)) / gap;
        isClipped = true;
      }
    }
  }
  return isClipped;
}

// Moves the primals and the bound multipliers. Returns whether any of those was clipped.
fn movePrimals() -> bool {
  let smallest = smallestGap();
  var products = 0.0;
  // This is the product where rounding leaves no gap: see `iterateGap`.
  var least = run.barrier.iterateMu;
  for (var i = lane; i < primalCount(); i += LANES) {
    let value = primalAt(i, lineSearch.alpha);
    var own = 0.0;
    for (var bound = boundStart[i]; bound < boundStart[i + 1u]; bound++) {
      if (isPresent(bound)) {
        let gap = moveBound(bound, i, value, smallest);
        own = fma(gap, z[bound], own);
        least = min(least, gap * z[bound]);
      }
    }
    x[i] = value;
    products += own;
  }
  products = sumOverLanes(products);
  least = minOverLanes(least);
  let mu = select(run.barrier.mu, min(products / boundDimension(), 1e3), run.barrier.isFree);
  // Nearly always, every product is well within the range. None is above their sum.
  let largest = max(products, run.barrier.iterateMu);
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
