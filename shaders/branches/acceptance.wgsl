// Whether a trial point is good enough. Equation numbers are those of Waechter and Biegler (2006).

// Allows for rounding in numbers of the given size (section 3.10).
fn atMost(left: real, right: real, size: real) -> bool {
  return left - right <= 10.0 * EPSILON * abs(size);
}

fn sufficientTheta(theta: real) -> real {
  return (1.0 - options.gamma_theta) * theta;
}

// Equation (18).
fn improvesOn(theta: real, phi: real, oldTheta: real, oldPhi: real) -> bool {
  return atMost(theta, sufficientTheta(oldTheta), oldTheta) || atMost(phi - oldPhi, -options.gamma_phi * oldTheta, oldPhi);
}

// Equation (19).
fn switchingConditionHolds(alpha: real) -> bool {
  return alpha > run.reference.alphaSwitch;
}

fn armijoChange(alpha: real) -> real {
  return options.eta_phi * alpha * run.reference.slope;
}

// Equation (20).
fn armijoHolds(phi: real, alpha: real) -> bool {
  return atMost(phi - run.reference.phi, armijoChange(alpha), run.reference.phi);
}

fn explodes(phi: real) -> bool {
  return (phi - run.reference.phi) / max(10.0, abs(run.reference.phi)) > settings.barrierGrowthLimit;
}

// Steps A-5.3 and A-5.4. With alpha = 0, Armijo's rule never applies.
fn verdictOn(theta: real, phi: real, alpha: real) -> u32 {
  if (theta > run.thetaMax) {
    return VERDICT_VIOLATION_TOO_LARGE;
  }
  if (switchingConditionHolds(alpha) && run.reference.theta <= run.thetaMin) {
    if (!armijoHolds(phi, alpha)) {
      return VERDICT_NO_ARMIJO_DECREASE;
    }
  } else if (explodes(phi) || !improvesOn(theta, phi, run.reference.theta, run.reference.phi)) {
    return VERDICT_NO_SUFFICIENT_PROGRESS;
  }
  let isBlocked = filterBlocker(filterOf(LINE_SEARCH_FILTER), theta, phi) != NO_BLOCKER;
  return select(VERDICT_ACCEPTED, VERDICT_DOMINATED_BY_FILTER, isBlocked);
}

// delta theta^s_theta / (-slope)^s_phi, by logarithms, as the powers can leave the range of an f32.
fn switchingStepSize(theta: real, slope: real) -> real {
  if (slope >= 0.0) {
    return HUGE;
  }
  if (theta == 0.0) {
    return 0.0;
  }
  let power = options.s_theta * log(theta) - options.s_phi * log(-slope);
  return options.delta * exp(min(power, 60.0));
}

// Equation (23).
fn smallestStepSize(theta: real, slope: real, alphaSwitch: real) -> real {
  var alpha = options.gamma_theta;
  if (slope < 0.0) {
    alpha = min(alpha, options.gamma_phi * theta / -slope);
    alpha = select(alpha, min(alpha, alphaSwitch), theta <= run.thetaMin);
  }
  return max(options.alpha_min_frac * alpha, 1e-30);
}

// Makes the iterate the point that trials are compared with.
fn takeReference(givenSlope: real) {
  let theta = current.theta;
  // At a feasible point the step descends, so a slope just above zero is rounding.
  let slope = select(givenSlope, -EPSILON, theta == 0.0 && givenSlope > 0.0 && givenSlope < 100.0 * EPSILON);
  run.reference.theta = theta;
  run.reference.phi = currentPhi();
  run.reference.slope = slope;
  run.reference.alphaSwitch = switchingStepSize(theta, slope);
  run.reference.alphaMin = smallestStepSize(theta, givenSlope, run.reference.alphaSwitch);
  if (run.thetaMax == 0.0) {
    run.thetaMax = select(options.theta_max_fact, 1e8, state.isRestoring) * max(1.0, theta);
    run.thetaMin = options.theta_min_fact * max(1.0, theta);
  }
}
