// Inertia correction: algorithm IC of Waechter and Biegler (2006), and IPOPT's tests of whether the
// Hessian or the Jacobian is degenerate throughout, which spare it the attempts that would fail.

const UNDECIDED = 0u;
const REGULAR = 1u;
const DEGENERATE = 2u;
const ITERATIONS_TO_DEGENERATE = 3u;

fn startPerturbation() {
  run.perturbation.hessian = UNDECIDED;
  run.perturbation.jacobian = select(UNDECIDED, REGULAR, options.perturb_always_cd);
}

fn isUndecided() -> bool {
  return run.perturbation.hessian == UNDECIDED || run.perturbation.jacobian == UNDECIDED;
}

// A block that needed no perturbation is regular; one that needed it three times is degenerate.
fn concludeDegeneracyTest() {
  if (!run.perturbation.isTesting) {
    return;
  }
  let neededX = run.perturbation.testsDeltaX;
  let neededC = run.perturbation.testsDeltaC;
  let hessianIsOpen = run.perturbation.hessian == UNDECIDED;
  let jacobianIsOpen = run.perturbation.jacobian == UNDECIDED;
  if (hessianIsOpen && !neededX) {
    run.perturbation.hessian = REGULAR;
    note(INFO_HESSIAN_REGULAR);
  }
  if (jacobianIsOpen && !neededC) {
    run.perturbation.jacobian = REGULAR;
    note(INFO_JACOBIAN_REGULAR);
  }
  if (!((neededX && neededC) || (neededX && hessianIsOpen) || (neededC && jacobianIsOpen))) {
    return;
  }
  run.perturbation.degenerateIterations++;
  let isSettled = run.perturbation.degenerateIterations >= ITERATIONS_TO_DEGENERATE;
  if (neededC) {
    note(INFO_DELTA_C);
  }
  if (isSettled && neededX) {
    run.perturbation.hessian = DEGENERATE;
    note(INFO_HESSIAN_DEGENERATE);
  }
  if (isSettled && neededC) {
    run.perturbation.jacobian = DEGENERATE;
    note(INFO_JACOBIAN_DEGENERATE);
  }
}

// Steps IC-3, IC-5 and IC-6. Returns false once deltaX is too large.
fn raiseDeltaX() -> bool {
  let last = run.perturbation.lastDeltaX;
  var deltaX = run.perturbation.deltaX;
  if (deltaX == 0.0) {
    let resumed = max(options.min_hessian_perturbation, last * options.perturb_dec_fact);
    deltaX = select(resumed, options.first_hessian_perturbation, last == 0.0);
  } else {
    deltaX *= select(options.perturb_inc_fact, options.perturb_inc_fact_first, 1e5 * last < deltaX);
  }
  system.raises++;
  if (system.raises > PATIENCE) {
    deltaX = max(deltaX, max(8.0 * run.perturbation.deltaX, 1e-20));
  }
  run.perturbation.deltaX = deltaX;
  markBranch(BRANCH_INERTIA_CORRECTION);
  if (deltaX <= options.max_hessian_perturbation) {
    return true;
  }
  run.perturbation.lastDeltaX = 0.0;
  note(INFO_DELTA_X_TOO_LARGE);
  return false;
}

// Step IC-1: the first perturbation to try for a new matrix.
fn perturbNewSystem() -> bool {
  concludeDegeneracyTest();
  if (run.perturbation.deltaX > 0.0) {
    run.perturbation.lastDeltaX = run.perturbation.deltaX;
  }
  run.perturbation.isTesting = isUndecided();
  run.perturbation.testsDeltaX = false;
  run.perturbation.testsDeltaC = options.perturb_always_cd;
  let startsWithDeltaC = run.perturbation.jacobian == DEGENERATE || run.perturbation.keepsDeltaC;
  if (startsWithDeltaC) {
    note(INFO_ALWAYS_DELTA_C);
  }
  run.perturbation.deltaC = select(0.0, run.perturbation.deltaCValue, startsWithDeltaC || options.perturb_always_cd);
  run.perturbation.deltaX = 0.0;
  return run.perturbation.hessian != DEGENERATE || raiseDeltaX();
}

fn perturbForWrongInertia() -> bool {
  concludeDegeneracyTest();
  if (raiseDeltaX()) {
    return true;
  }
  if (run.perturbation.deltaC > 0.0) {
    return false;
  }
  // No deltaX helped, so the constraints may be to blame: once more, with deltaC.
  run.perturbation.deltaC = run.perturbation.deltaCValue;
  run.perturbation.deltaX = 0.0;
  run.perturbation.isTesting = false;
  if (run.perturbation.hessian == DEGENERATE) {
    run.perturbation.hessian = UNDECIDED;
  }
  return run.perturbation.deltaC > 0.0 && raiseDeltaX();
}

// Step IC-2. While the test lasts, the order is deltaC alone, deltaX alone, then both.
fn perturbForSingularity() -> bool {
  if (sizes.rows == 0u) {
    return perturbForWrongInertia();
  }
  if (!isUndecided()) {
    if (run.perturbation.deltaC == 0.0 && run.perturbation.deltaCValue > 0.0) {
      run.perturbation.deltaC = run.perturbation.deltaCValue;
      note(INFO_DELTA_C);
      keepDeltaC();
      return true;
    }
  } else if (run.perturbation.testsDeltaX) {
    run.perturbation.deltaC = run.perturbation.deltaCValue;
    run.perturbation.testsDeltaC = true;
  } else if (!run.perturbation.testsDeltaC && run.perturbation.jacobian == UNDECIDED) {
    run.perturbation.deltaC = run.perturbation.deltaCValue;
    run.perturbation.testsDeltaC = true;
    return true;
  } else {
    if (run.perturbation.testsDeltaC && !options.perturb_always_cd) {
      run.perturbation.deltaC = 0.0;
      run.perturbation.testsDeltaC = false;
    }
    run.perturbation.testsDeltaX = true;
  }
  return raiseDeltaX();
}

// A mean multiplier this many times s_max is taken for the work of a singular matrix.
const SPOILT_MULTIPLIERS = 1e3;

// A departure. Once IPOPT has judged the Jacobian regular, it tries every matrix without deltaC, and takes the
// step whenever rounding gives a singular one the right inertia. Such steps hide negative curvature, and add huge
// multipliers that cancel each other. Here deltaC is kept from when it is needed. No step with deltaC would take
// such multipliers out again, so they start afresh. A square system's step depends on none of this.
fn keepDeltaC() {
  run.perturbation.keepsDeltaC = !isSquare();
  run.perturbation.clearsMultipliers = !isSquare() && errors.dualScale > SPOILT_MULTIPLIERS;
}

// Where the constraints are only ill-conditioned, deltaC can keep the step from meeting them.
fn dropDeltaCIfHarmful(multiplierStep: real) {
  if (errors.primal > run.tol && run.perturbation.deltaC * multiplierStep > 0.5 * errors.primal) {
    run.perturbation.keepsDeltaC = false;
  }
}

fn factorAgainOrFail(hasPerturbation: bool) {
  system.failed = !hasPerturbation;
  system.hasDependentRows = run.perturbation.deltaC > 0.0;
  state.next = select(PHASE_SEARCH, PHASE_FACTOR, hasPerturbation);
}

fn requestNewtonStep() {
  system = LinearSystem();
  system.kind = select(SYSTEM_NEWTON, SYSTEM_AFFINE, run.barrier.isFree && hasBounds());
  run.perturbation.deltaCValue =
    options.jacobian_regularization_value * pow(run.barrier.mu, options.jacobian_regularization_exponent);
  factorAgainOrFail(perturbNewSystem());
}

fn requestLeastSquares(kind: u32) {
  system = LinearSystem();
  system.kind = kind;
  system.omitsHessian = true;
  state.next = PHASE_FACTOR;
}

// Whether a large matrix may be given up once it is sure to have too many negative eigenvalues. That leaves it
// unknown whether it is singular too, which matters while IPOPT's tests of degeneracy last.
fn mayRejectEarly() -> bool {
  return isLarge() && !isLeastSquares() && options.inertia_correction && !isUndecided();
}

// With one lane: how many constraints are in no panel up to each step, as a pivot or as a lower row.
@table var<storage, read> untouchedRows: array<u32>;

// The constraints that no step has touched yet are a diagonal block with no positive entry, so each will add an
// eigenvalue that is not positive (Cauchy's interlacing). Returns the total if it is already too many, else 0.
fn foreseeTooManyNegative(count: u32, step: u32) -> u32 {
  let least = count + untouchedRows[step];
  if (least > sizes.rows && count < NULL_PIVOT && mayRejectEarly()) {
    return least;
  }
  return 0u;
}

// The matrix must have as many negative eigenvalues as there are constraints.
fn judgeInertia(negative: u32, isSingular: bool) {
  state.next = PHASE_SOLVE;
  if (isLeastSquares()) {
    system.failed = isSingular || negative != sizes.rows;
    state.next = select(PHASE_SOLVE, PHASE_MULTIPLIERS, system.failed);
  } else if (isBackSolving()) {
    if (isSingular || negative != sizes.rows) {
      doubtBackSolves();
    }
  } else if (isSingular) {
    recordTest(BRANCH_INERTIA_CORRECTION, TEST_SINGULAR_SYSTEM, 1.0, options.residual_ratio_singular);
    factorAgainOrFail(perturbForSingularity());
  } else if (negative != sizes.rows && options.inertia_correction) {
    recordTest(BRANCH_INERTIA_CORRECTION, TEST_WRONG_INERTIA, real(negative), real(sizes.rows));
    if (negative > sizes.rows) {
      factorAgainOrFail(perturbForWrongInertia());
    } else {
      note(INFO_TOO_FEW_NEGATIVE);
      factorAgainOrFail(perturbForSingularity());
    }
  }
}
