// Back-solves with the KKT matrix at a solution, from which the host forms derivatives by parameters (Pirnay,
// Lopez-Negrete and Biegler 2012). The host sends the solution with its active bounds as equalities and no others,
// so the matrix has no barrier term. The first solve is Newton's step, which shows whether those are the right bounds.

// One vector of unknowns after another, in the model's units: a right-hand side, and then its solution.
@slot var<storage, read_write> backSolves: array<real>;

fn isBackSolving() -> bool {
  return sizes.backSolveCount > 0u;
}

fn requestBackSolves() {
  system = LinearSystem();
  system.kind = SYSTEM_NEWTON;
  state.next = PHASE_FACTOR;
}

// The matrix must not be perturbed, but pivots that are only rounding may have spoilt its inertia.
fn doubtBackSolves() {
  state.next = PHASE_FACTOR;
  if (system.isCautious) {
    finish(STATUS_STEP_FAILED);
  }
  system.isCautious = true;
}

fn backSolveCell(unknown: u32) -> u32 {
  return system.backSolve * sizes.unknowns + unknown;
}

fn givenPrimalDemand(i: u32) -> real {
  if (i >= sizes.variables) {
    return 0.0;
  }
  return backSolves[backSolveCell(i)] * state.objectiveScale;
}

fn givenRowDemand(row: u32) -> real {
  return backSolves[backSolveCell(sizes.variables + row)] * rowScale[row];
}

fn keepBackSolve() {
  for (var unknown = lane; unknown < sizes.unknowns; unknown += LANES) {
    var value = solution[unknown];
    if (unknown >= sizes.variables) {
      value *= rowScale[unknown - sizes.variables] / state.objectiveScale;
    }
    backSolves[backSolveCell(unknown)] = value;
  }
}

fn requestNextBackSolve() {
  system.kind = SYSTEM_GIVEN;
  system.backSolve++;
  if (system.backSolve == sizes.backSolveCount) {
    finish(STATUS_OPTIMAL);
  }
}
