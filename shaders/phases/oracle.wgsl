// The adaptive strategy's choice of mu = sigma * (mean complementarity), by the quality function of
// Nocedal, Waechter and Waltz (2009). The affine step is in spareDx and the centring step in dx; the
// step for any sigma is affine + sigma * centring.

fn gapStep(bound: u32, sigma: real) -> real {
  let i = ownerOf(bound);
  return inward(bound, fma(sigma, dx[i], spareDx[i]));
}

// The mean squares of the three parts of the KKT error that a linear model predicts after the step.
fn quality(sigma: real) -> real {
  let mu = sigma * errors.complementarityMean;
  let tau = run.barrier.tau;
  var alphaPrimal = 1.0;
  var alphaDual = 1.0;
  for (var bound = lane; bound < boundCount(); bound += LANES) {
    if (isPresent(bound)) {
      let gap = gapOf(bound);
      let dGap = gapStep(bound, sigma);
      alphaPrimal = fractionToBoundary(alphaPrimal, gap, dGap, tau);
      alphaDual = fractionToBoundary(alphaDual, z[bound], boundMultiplierStep(z[bound], gap, dGap, mu), tau);
    }
  }
  alphaPrimal = minOverLanes(alphaPrimal);
  alphaDual = minOverLanes(alphaDual);

  var squares = 0.0;
  for (var bound = lane; bound < boundCount(); bound += LANES) {
    if (isPresent(bound)) {
      let gap = gapOf(bound);
      let dGap = gapStep(bound, sigma);
      let product = fma(alphaPrimal, dGap, gap) * fma(alphaDual, boundMultiplierStep(z[bound], gap, dGap, mu), z[bound]);
      squares = fma(product, product, squares);
    }
  }
  let dualLeft = 1.0 - alphaDual;
  let primalLeft = 1.0 - alphaPrimal;
  let total = dualLeft * dualLeft * errors.dualSquares / dualDimension()
    + primalLeft * primalLeft * errors.primalSquares / rowDimension()
    + sumOverLanes(squares) / boundDimension();
  return select(HUGE, total, isFinite(total));
}

const GOLDEN_SECTION = 0.3819660112501051;

// The search's probes, in order. One loop makes them all, so that `quality` is inlined once.
const PROBE_ONE = 0u;
const PROBE_BELOW_ONE = 1u;
const PROBE_FIRST_INNER = 2u;
const PROBE_LOWER_INNER = 3u;
const PROBE_UPPER_INNER = 4u;
const PROBE_END = 5u;
const PROBE_DONE = 6u;

// The slope at 1 tells on which side of 1 to look; a golden section search follows. An end of the
// interval that never moved is tried last.
fn bestSigma() -> real {
  let mean = errors.complementarityMean;
  var probe = PROBE_ONE;
  var sigma = 1.0;
  var lower = 0.0;
  var upper = 0.0;
  var lowerInner = 0.0;
  var upperInner = 0.0;
  var lowerQuality = 0.0;
  var upperQuality = 0.0;
  var lowerMoved = false;
  var upperMoved = false;
  var sections = 0u;
  while (agree(probe != PROBE_DONE)) {
    let value = quality(sigma);
    if (probe == PROBE_ONE) {
      upperQuality = value;
      sigma = 1.0 - max(1e-4, options.quality_function_section_sigma_tol);
      probe = PROBE_BELOW_ONE;
    } else if (probe == PROBE_BELOW_ONE) {
      let looksAbove = value > upperQuality;
      lower = select(max(options.sigma_min, run.barrier.minimum / mean), 1.0, looksAbove);
      upper = min(select(max(lower, sigma), options.sigma_max, looksAbove), run.barrier.maximum / mean);
      lowerInner = fma(GOLDEN_SECTION, upper - lower, lower);
      upperInner = fma(1.0 - GOLDEN_SECTION, upper - lower, lower);
      sigma = select(lowerInner, select(lower, upper, looksAbove), lower >= upper);
      probe = select(PROBE_FIRST_INNER, PROBE_DONE, lower >= upper);
    } else if (probe == PROBE_FIRST_INNER) {
      lowerQuality = value;
      sigma = upperInner;
      probe = PROBE_UPPER_INNER;
    } else if (probe == PROBE_END) {
      let inner = select(upperInner, lowerInner, lowerQuality < upperQuality);
      sigma = select(inner, sigma, value < min(lowerQuality, upperQuality));
      probe = PROBE_DONE;
    } else {
      lowerQuality = select(lowerQuality, value, probe == PROBE_LOWER_INNER);
      upperQuality = select(upperQuality, value, probe == PROBE_UPPER_INNER);
      let isNarrow = upper - lower < options.quality_function_section_sigma_tol * upper;
      if (isNarrow || sections == min(options.quality_function_max_section_steps, PATIENCE)) {
        let inner = select(upperInner, lowerInner, lowerQuality < upperQuality);
        sigma = select(upper, select(lower, inner, lowerMoved), upperMoved);
        probe = select(PROBE_END, PROBE_DONE, lowerMoved && upperMoved);
      } else if (lowerQuality > upperQuality) {
        lower = lowerInner;
        lowerMoved = true;
        lowerInner = upperInner;
        lowerQuality = upperQuality;
        upperInner = fma(1.0 - GOLDEN_SECTION, upper - lower, lower);
        sigma = upperInner;
        probe = PROBE_UPPER_INNER;
      } else {
        upper = upperInner;
        upperMoved = true;
        upperInner = lowerInner;
        upperQuality = lowerQuality;
        lowerInner = fma(GOLDEN_SECTION, upper - lower, lower);
        sigma = lowerInner;
        probe = PROBE_LOWER_INNER;
      }
      sections++;
    }
  }
  return sigma;
}

@phase(PHASE_ORACLE)
fn oracle() {
  let sigma = bestSigma();
  for (var i = lane; i < sizes.variables; i += LANES) {
    dx[i] = fma(sigma, dx[i], spareDx[i]);
  }
  for (var row = lane; row < sizes.rows; row += LANES) {
    dy[row] = fma(sigma, dy[row], spareDy[row]);
  }
  if (lane == 0u) {
    setMu(withinMuLimits(sigma * errors.complementarityMean));
    resetLineSearch();
    system.kind = SYSTEM_COMBINED;
    state.next = PHASE_SOLVE;
  }
}
