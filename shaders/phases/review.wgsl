// At each new iterate: is the run over? If not, chooses mu and asks for the next step.

// The restoration problem is not scaled.
fn runObjectiveScale() -> real {
  return select(abs(state.objectiveScale), 1.0, state.isRestoring);
}

// E_0 of equation (5) in Waechter and Biegler (2006).
fn optimalityError() -> real {
  let complementarity = errors.complementarityMax / errors.complementarityScale;
  return max(max(errors.dual / errors.dualScale, errors.violation), complementarity);
}

fn isWithin(error: real, tol: real, dualTol: real, violationTol: real, complementarityTol: real) -> bool {
  return error <= tol && errors.unscaledDual <= dualTol && errors.unscaledViolation <= violationTol
    && errors.complementarityMax <= complementarityTol * runObjectiveScale();
}

fn isAcceptable(error: real) -> bool {
  let objective = currentObjective();
  let hasSettled = abs(objective - run.lastObjective) / max(1.0, abs(objective)) <= options.acceptable_obj_change_tol;
  return hasSettled && isWithin(
    error, options.acceptable_tol, options.acceptable_dual_inf_tol, options.acceptable_constr_viol_tol,
    options.acceptable_compl_inf_tol
  );
}

const STILL_RUNNING = 255u;

// Counts an acceptable iterate, and returns the status.
fn checkConvergence(error: real) -> u32 {
  errors.isAcceptable = isAcceptable(error);
  run.lastObjective = currentObjective();
  if (isWithin(error, run.tol, options.dual_inf_tol, options.constr_viol_tol, options.compl_inf_tol)) {
    return STATUS_OPTIMAL;
  }
  if (state.freeVariables == 0u) {
    return select(STATUS_INFEASIBLE, STATUS_OPTIMAL, errors.unscaledViolation <= options.constr_viol_tol);
  }
  if (options.acceptable_iter > 0u && errors.isAcceptable) {
    closedRow.info |= 1u << INFO_ACCEPTABLE;
    run.acceptableIterations++;
    if (run.acceptableIterations >= options.acceptable_iter) {
      return STATUS_ACCEPTABLE;
    }
  } else {
    run.acceptableIterations = 0u;
  }
  if (errors.largestVariable > options.diverging_iterates_tol) {
    return STATUS_DIVERGING;
  }
  let hasRestoredTooLong = state.isRestoring && run.iterations > options.max_resto_iter + 1u;
  if (state.iteration >= options.max_iter || hasRestoredTooLong) {
    return STATUS_ITERATION_LIMIT;
  }
  state.isLate = clock[0] - state.startedAt > min(options.max_cpu_time, options.max_wall_time);
  return select(STILL_RUNNING, STATUS_ITERATION_LIMIT, state.isLate);
}

fn finish(status: u32) {
  state.status = status;
  state.next = PHASE_REPORT;
}

// Ends the original run, or restoration and with it the solve.
fn endRun(status: u32) {
  finish(status);
  if (state.isRestoring) {
    requestRecovery(RECOVERY_FAIL);
  }
}

// Returns whether the iteration goes on from here.
fn checkIterate(error: real) -> bool {
  closeRow();
  run.iterations++;
  if (state.isRestoring && hasRestoredFeasibility()) {
    recordTest(BRANCH_RESTORATION, TEST_VIOLATION_RESTORED, current.originalInfeasibility, restoredInfeasibility());
    requestRecovery(RECOVERY_LEAVE);
    return false;
  }
  let status = checkConvergence(error);
  if (state.isRestoring && (status == STATUS_OPTIMAL || status == STATUS_ACCEPTABLE)) {
    return judgeConvergedRestoration();
  }
  if (status != STATUS_OPTIMAL && maySolveSquareSystem()) {
    state.status = status;
    requestLeastSquares(SYSTEM_SQUARE);
    return false;
  }
  if (status == STATUS_ITERATION_LIMIT && run.watchdog.isActive) {
    restoreIterate();
  }
  if (status != STILL_RUNNING) {
    endRun(status);
  }
  return status == STILL_RUNNING;
}

fn reviewIterate() {
  if (isBackSolving()) {
    requestBackSolves();
    return;
  }
  if (state.stage == STAGE_PROBATION && !judgeProbation()) {
    return;
  }
  let error = optimalityError();
  if (state.stage != STAGE_BARRIER && !checkIterate(error)) {
    return;
  }
  if (!errors.hessianIsFinite) {
    endRun(STATUS_EVALUATION_ERROR);
  } else if (updateBarrier(error)) {
    state.stage = STAGE_ITERATE;
    requestNewtonStep();
  }
}

@phase(PHASE_REVIEW)
fn review() {
  if (lane == 0u) {
    reviewIterate();
  }
  doChores();
}
