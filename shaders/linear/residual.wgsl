// The two halves of a step of iterative refinement, between which `substitute` works.

@slot var<storage, read_write> demand: array<real>;
@slot var<storage, read_write> solution: array<real>;

// Far from its bounds, a row's own primal makes the row's diagonal large and the whole row with it.
fn isLoose(unknown: u32) -> bool {
  return unknown >= sizes.variables && diagonal[unknown] < -1.0;
}

fn sizeBeforeElimination(unknown: u32, value: real) -> real {
  if (isLoose(unknown)) {
    return abs(value / diagonal[unknown]);
  }
  return abs(value);
}

// Leaves the scaled residual in `work`, and returns the norm of the unscaled one: HUGE if not finite.
fn loadResidual() -> real {
  let withoutHessian = system.omitsHessian;
  var largest = 0.0;
  var isSound = true;
  for (var unknown = lane; unknown < sizes.unknowns; unknown += LANES) {
    let residual = demand[unknown] - fma(diagonal[unknown], solution[unknown], multiplyOffDiagonal(unknown, withoutHessian));
    work[placeOf[unknown]] = timesPower(residual, equilibration[unknown]);
    if (!isFinite(residual)) {
      isSound = false;
    } else if (abs(residual) > largest) {
      largest = max(largest, sizeBeforeElimination(unknown, residual));
    }
  }
  return maxOverLanes(select(HUGE, min(largest, 0.5 * HUGE), isSound));
}

// Returns the norm of the new solution.
fn addCorrection() -> real {
  var largest = 0.0;
  for (var unknown = lane; unknown < sizes.unknowns; unknown += LANES) {
    let value = fma(work[placeOf[unknown]], equilibration[unknown], solution[unknown]);
    solution[unknown] = value;
    largest = max(largest, finiteSize(value));
  }
  return maxOverLanes(largest);
}
