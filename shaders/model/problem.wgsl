// The barrier problem, entry by entry. Equation numbers are those of Waechter and Biegler (2006).

// Primal i has the bounds boundStart[i] to boundStart[i + 1].
@table var<storage, read> boundStart: array<u32>;
// Twice a bound's primal, plus its side.
@table var<storage, read> boundOwner: array<u32>;
// The other way round, or NO_BOUND. The passes of every iteration go by sides, so that each bound's sign is known.
@table var<storage, read> boundOnSide: array<u32>;
const NO_BOUND = 4294967295u;
const LOWER = 0u;
const UPPER = 1u;

// What `measure` found for each primal. Restoration is rare and needs these cells, so it keeps neither.
@slot var<storage, read_write> keptBarrierGradient: array<real>;
@slot var<storage, read_write> keptBarrierCurvature: array<real>;

fn isOriginal() -> bool {
  return !state.isRestoring;
}

fn primalCount() -> u32 {
  return sizes.primals + elasticCount();
}

fn boundCount() -> u32 {
  return sizes.bounds + elasticCount();
}

fn elasticCount() -> u32 {
  return select(0u, 2u * sizes.rows, state.isRestoring);
}

// The dimensions that IPOPT averages over, which leave out what is fixed or absent in this instance.
fn dualDimension() -> real {
  return real(max(1u, state.freePrimals + elasticCount()));
}

fn boundDimension() -> real {
  return real(max(1u, state.presentBounds + elasticCount()));
}

fn rowDimension() -> real {
  return real(max(1u, sizes.rows));
}

fn isSquare() -> bool {
  return state.freeVariables == state.equalities;
}

fn isFree(i: u32) -> bool {
  return i >= sizes.primals || !isFixed[i];
}

fn isPresent(bound: u32) -> bool {
  return limit[bound] < HUGE;
}

fn ownerOf(bound: u32) -> u32 {
  return boundOwner[bound] >> 1u;
}

fn boundOf(i: u32, side: u32) -> u32 {
  return boundOnSide[2u * i + side];
}

fn isBounded(i: u32, side: u32) -> bool {
  return boundOf(i, side) != NO_BOUND && isPresent(boundOf(i, side));
}

// A move of the primal, as a move away from its bound on that side.
fn awayFrom(side: u32, amount: real) -> real {
  if (side == UPPER) {
    return -amount;
  }
  return amount;
}

fn inward(bound: u32, amount: real) -> real {
  return awayFrom(boundOwner[bound] & 1u, amount);
}

fn gapAt(bound: u32, value: real) -> real {
  return inward(bound, value - limit[bound]);
}

fn gapOnSide(i: u32, side: u32, value: real) -> real {
  return awayFrom(side, value - limit[boundOf(i, side)]);
}

// Near a large bound, the iterate's gap can be too small for the difference of two reals; as in IPOPT, the
// central path's then stands in.
fn positiveGap(bound: u32, gap: real) -> real {
  if (gap > 0.0) {
    return gap;
  }
  return run.barrier.iterateMu / z[bound];
}

// The iterate's gap, given its primal.
fn iterateGap(bound: u32, value: real) -> real {
  return positiveGap(bound, gapAt(bound, value));
}

fn gapOf(bound: u32) -> real {
  return iterateGap(bound, x[ownerOf(bound)]);
}

// Section 3.5: a gap that rounding has used up is widened, as if its bound had moved.
fn safeGap(bound: u32, gap: real, smallest: real) -> real {
  if (gap >= smallest) {
    return gap;
  }
  let widest = fma(options.slack_move, max(1.0, abs(limit[bound])), max(gap, 0.0));
  return min(max(run.barrier.mu / z[bound], smallest), widest);
}

fn smallestGap() -> real {
  return EPSILON * min(1.0, run.barrier.mu);
}

// Equation (12).
fn boundMultiplierStep(multiplier: real, gap: real, dGap: real, mu: real) -> real {
  return quickDifference(fma(-multiplier, dGap, mu) / gap, multiplier);
}

// Equation (15): the largest step up to alpha that keeps value + step * change >= (1 - tau) * value.
fn fractionToBoundary(alpha: real, value: real, change: real, tau: real) -> real {
  let allowedDecrease = tau * value;
  if (-change * alpha > allowedDecrease) {
    return allowedDecrease / -change;
  }
  return alpha;
}

// The primals beyond the variables each appear in one row, with the coefficient 1 (n) or -1 (s and p).
fn rowOfPrimal(i: u32) -> u32 {
  if (i < sizes.primals) {
    return i - sizes.variables;
  }
  return (i - sizes.primals) % sizes.rows;
}

fn withRowSign(i: u32, value: real) -> real {
  return select(-value, value, i >= sizes.primals && i < sizes.primals + sizes.rows);
}

// Primal i at the step size alpha. A step that is not taken may hold anything.
fn primalAt(i: u32, alpha: real) -> real {
  if (alpha == 0.0) {
    return x[i];
  }
  return fma(alpha, dx[i], x[i]);
}

// A row of the original problem, c(x) or d(x) - s, whose body has the given value.
fn originalResidual(row: u32, value: real, alpha: real) -> real {
  var subtracted = rightSide[row];
  if (row < sizes.slacks) {
    subtracted = primalAt(sizes.variables + row, alpha);
  }
  return value - subtracted;
}

// Equation (30b): restoration's rows.
fn withElastics(row: u32, value: real, alpha: real) -> real {
  if (!state.isRestoring) {
    return value;
  }
  return value + primalAt(sizes.primals + row, alpha) - primalAt(sizes.primals + sizes.rows + row, alpha);
}

fn residualOf(row: u32) -> real {
  return withElastics(row, originalResidual(row, body[row], 0.0), 0.0);
}

// The diagonal of D_R^2 in equation (29).
fn proximityScale(i: u32) -> real {
  let scale = 1.0 / max(1.0, abs(outerX[i]));
  return scale * scale;
}

// Entry i of the objective's gradient, which in restoration is that of equation (30a).
fn objectiveGradient(i: u32, proximityWeight: real) -> real {
  if (i >= sizes.variables) {
    return select(0.0, options.resto_penalty_parameter, i >= sizes.primals);
  }
  if (state.isRestoring) {
    return proximityWeight * proximityScale(i) * (x[i] - outerX[i]);
  }
  return gradient[i];
}

// Entry i of the Lagrangian's gradient, without the bounds' terms.
fn smoothGradient(i: u32) -> real {
  var fromRows = 0.0;
  if (i < sizes.variables) {
    fromRows = weightedJacobian[i];
  } else {
    fromRows = withRowSign(i, y[rowOfPrimal(i)]);
  }
  return quickSum(objectiveGradient(i, run.barrier.iterateProximityWeight), fromRows);
}

// The derivative of a bound's barrier term by its gap, over mu, with the damping of section 3.7. With two bounds,
// the damping terms cancel.
fn barrierSlope(gap: real) -> real {
  return quickDifference(options.kappa_d, 1.0 / gap);
}

// Entry i of the barrier terms' gradient over mu.
fn barrierGradient(i: u32) -> real {
  if (!state.isRestoring) {
    return keptBarrierGradient[i];
  }
  var total = 0.0;
  for (var bound = boundStart[i]; bound < boundStart[i + 1u]; bound++) {
    if (isPresent(bound)) {
      total += inward(bound, barrierSlope(iterateGap(bound, x[i])));
    }
  }
  return total;
}

// Entry i of z_U - z_L.
fn boundMultiplierPull(i: u32) -> real {
  var total = 0.0;
  if (boundOf(i, UPPER) != NO_BOUND) {
    total = z[boundOf(i, UPPER)];
  }
  if (boundOf(i, LOWER) != NO_BOUND) {
    total = quickDifference(total, z[boundOf(i, LOWER)]);
  }
  return total;
}

// Entry i of Sigma, after equation (11).
fn barrierCurvature(i: u32) -> real {
  if (!state.isRestoring) {
    return keptBarrierCurvature[i];
  }
  var total = 0.0;
  for (var bound = boundStart[i]; bound < boundStart[i + 1u]; bound++) {
    if (isPresent(bound)) {
      total += z[bound] / iterateGap(bound, x[i]);
    }
  }
  return total;
}

fn restorationObjective(elastic: real, proximity: real) -> real {
  return fma(options.resto_penalty_parameter, elastic, 0.5 * run.barrier.proximityWeight * proximity);
}

fn currentObjective() -> real {
  if (state.isRestoring) {
    return restorationObjective(current.elastic, current.proximity);
  }
  return current.objective;
}

// Equation (3a), with the damping of section 3.7.
fn barrierObjective(objective: real, logs: real, oneSidedGaps: real, mu: real) -> real {
  return objective + mu * fma(options.kappa_d, oneSidedGaps, -logs);
}

fn currentPhi() -> real {
  let logs = current.logs + current.elasticLogs;
  return barrierObjective(currentObjective(), logs, current.oneSidedGaps + current.elastic, run.barrier.mu);
}

fn trialPhi() -> real {
  let objective = select(trial.objective, restorationObjective(trial.elastic, trial.proximity), state.isRestoring);
  return barrierObjective(objective, trial.logs + trial.elasticLogs, trial.oneSidedGaps + trial.elastic, run.barrier.mu);
}
