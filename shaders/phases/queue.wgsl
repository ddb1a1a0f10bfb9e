// Iteration-level batching: a finished slot reports its result and takes the next instance at once.
//
// Instances are numbered by tickets. The host keeps the rings below from overrunning, by offering at
// most `queueCapacity` more instances than it has collected results.

const COUNTER_OFFERED = 0u;
const COUNTER_DRAWN = 1u;
const COUNTER_REPORTED = 2u;
const COUNTER_WORK = 3u;

// The parts of an input record and of an output record, each counted from the record's first cell.
// src/runtime/memory/records.ts places them.
@queue var<storage, read_write> inFreeVariables: array<real>;
@queue var<storage, read_write> inEqualities: array<real>;
@queue var<storage, read_write> inFreePrimals: array<real>;
@queue var<storage, read_write> inPresentBounds: array<real>;
@queue var<storage, read_write> inX: array<real>;
@queue var<storage, read_write> inIsFixed: array<real>;
@queue var<storage, read_write> inLimit: array<real>;
@queue var<storage, read_write> inZ: array<real>;
@queue var<storage, read_write> inRightSide: array<real>;
@queue var<storage, read_write> inY: array<real>;
@queue var<storage, read_write> inCoefficients: array<real>;
@queue var<storage, read_write> inVariableScale: array<real>;
@queue var<storage, read_write> inRowScale: array<real>;
@queue var<storage, read_write> inObjectiveScale: array<real>;
@queue var<storage, read_write> inDemands: array<real>;

@queue var<storage, read_write> outTicket: array<real>;
@queue var<storage, read_write> outStatus: array<real>;
@queue var<storage, read_write> outIterations: array<real>;
@queue var<storage, read_write> outObjectiveScale: array<real>;
@queue var<storage, read_write> outDeltaX: array<real>;
@queue var<storage, read_write> outIsLate: array<real>;
@queue var<storage, read_write> outBranchCounts: array<real>;
@queue var<storage, read_write> outX: array<real>;
@queue var<storage, read_write> outY: array<real>;
@queue var<storage, read_write> outRowScale: array<real>;
@queue var<storage, read_write> outZ: array<real>;
@queue var<storage, read_write> outBackSolves: array<real>;

// For the last HISTORY_TICKS ticks and each slot: its ticket, and its branches with the two bits above them.
const HISTORY_TICKS = 32u;
@queue var<storage, read_write> history: array<u32>;
// Each slot's variables, when the batch is watched.
@queue var<storage, read_write> previews: array<real>;

// The seconds for which this machine has worked, which the host writes before each tick or submission.
@queue var<storage, read_write> clock: array<real>;

// The part of a slot that outlives its instances.
struct Seat {
  ticket: u32,
  hasTicket: bool,
  tick: u32,
  refilledAt: u32,
  outputAt: u32,
  effort: u32,
}
@slot var<storage, read_write> seat: Seat;

// Solve-level batching differs only here: an instance waits until all earlier batches have ended.
fn mayStart() -> bool {
  let earlierBatches = seat.ticket - seat.ticket % sizes.slots;
  let isHeldBack = settings.solveLevelBatching && readCounter(COUNTER_REPORTED) < earlierBatches;
  return seat.ticket < readCounter(COUNTER_OFFERED) && !isHeldBack;
}

@phase(PHASE_REFILL)
fn refill() {
  if (lane == 0u && !seat.hasTicket) {
    seat.ticket = drawTicket(COUNTER_DRAWN);
    seat.hasTicket = true;
  }
  if (!agree(lane == 0u && mayStart())) {
    return;
  }
  let input = (seat.ticket % sizes.queueCapacity) * sizes.inputCells;
  loadVectors(input);
  if (lane == 0u) {
    resetSlot();
    state.freeVariables = u32(inFreeVariables[input]);
    state.equalities = u32(inEqualities[input]);
    state.freePrimals = u32(inFreePrimals[input]);
    state.presentBounds = u32(inPresentBounds[input]);
    if (sizes.scaledVariables > 0u) {
      state.objectiveScale = inObjectiveScale[input];
    }
  }
}

fn resetSlot() {
  state = State();
  openRow = Row();
  closedRow = Row();
  tally = Tally();
  lineSearch = LineSearch();
  for (var branch = 0u; branch < BRANCH_COUNT; branch++) {
    branchCounts[branch] = 0u;
  }
  startRun();
  state.objectiveScale = 1.0;
  state.startedAt = clock[0];
  lineSearch.kind = TRIAL_START;
  state.stage = STAGE_SCALING;
  state.next = PHASE_DERIVATIVES;
  seat.refilledAt = seat.tick;
}

fn loadVectors(input: u32) {
  for (var i = lane; i < sizes.primals; i += LANES) {
    x[i] = inX[input + i];
    isFixed[i] = inIsFixed[input + i] != 0.0;
    if (i < sizes.variables) {
      operands[i] = x[i];
    }
    if (i < sizes.scaledVariables) {
      variableScale[i] = select(inVariableScale[input + i], 1.0, isFixed[i]);
    }
  }
  for (var bound = lane; bound < sizes.bounds; bound += LANES) {
    limit[bound] = inLimit[input + bound];
    z[bound] = inZ[input + bound];
  }
  for (var row = lane; row < sizes.rows; row += LANES) {
    rightSide[row] = inRightSide[input + row];
    y[row] = inY[input + row];
    rowScale[row] = 1.0;
    if (sizes.scaledVariables > 0u) {
      rowScale[row] = inRowScale[input + row];
    }
  }
  for (var k = lane; k < sizes.coefficients; k += LANES) {
    operands[sizes.variables + k] = inCoefficients[input + k];
  }
  for (var k = lane; k < sizes.backSolveCount * sizes.unknowns; k += LANES) {
    backSolves[k] = inDemands[input + k];
  }
}

// Ends every tick, for every slot.
@phase
fn report() {
  if (settings.watched && state.next != PHASE_REFILL) {
    for (var i = lane; i < sizes.variables; i += LANES) {
      previews[slot * sizes.variables + i] = inModelUnits(i, x[i]);
    }
  }
  if (lane == 0u) {
    writeHistory();
    countWork();
  }
  if (!agree(state.next == PHASE_REPORT)) {
    return;
  }
  if (lane == 0u) {
    seat.outputAt = (drawTicket(COUNTER_REPORTED) % sizes.queueCapacity) * sizes.outputCells;
    writeSummary(seat.outputAt);
    seat.hasTicket = false;
    state.next = PHASE_REFILL;
  }
  sync();
  writeVectors(seat.outputAt);
}

// Tells the host that the slot is getting on: it sizes the batch by this, and notices a device that has stalled.
fn countWork() {
  let effort = tally.rows + tally.factorizations + lineSearch.trials;
  if (effort != seat.effort) {
    seat.effort = effort;
    let earlier = drawTicket(COUNTER_WORK);
  }
}

fn writeHistory() {
  let at = 2u * ((seat.tick % HISTORY_TICKS) * sizes.slots + slot);
  let branches = openRow.branches | (u32(state.isRestoring) << BRANCH_RESTORATION);
  let refilled = select(0u, HISTORY_REFILLED, seat.refilledAt == seat.tick);
  history[at] = seat.ticket;
  history[at + 1u] = select(0u, HISTORY_BUSY | refilled | branches, state.next != PHASE_REFILL);
  seat.tick++;
}

fn writeSummary(output: u32) {
  outTicket[output] = real(seat.ticket);
  outStatus[output] = real(state.status);
  outIterations[output] = real(state.iteration);
  outObjectiveScale[output] = state.objectiveScale;
  outDeltaX[output] = closedRow.deltaX;
  outIsLate[output] = select(0.0, 1.0, state.isLate);
  for (var branch = 0u; branch < BRANCH_COUNT; branch++) {
    outBranchCounts[output + branch] = real(branchCounts[branch]);
  }
}

fn writeVectors(output: u32) {
  for (var i = lane; i < sizes.variables; i += LANES) {
    outX[output + i] = inModelUnits(i, select(x[i], acceptableX[i], state.reportsAcceptable));
  }
  for (var row = lane; row < sizes.rows; row += LANES) {
    outY[output + row] = select(y[row], acceptableY[row], state.reportsAcceptable);
    outRowScale[output + row] = rowScale[row];
  }
  for (var bound = lane; bound < sizes.bounds; bound += LANES) {
    outZ[output + bound] = scaleOf(ownerOf(bound)) * select(z[bound], acceptableZ[bound], state.reportsAcceptable);
  }
  for (var k = lane; k < sizes.backSolveCount * sizes.unknowns; k += LANES) {
    outBackSolves[output + k] = backSolves[k];
  }
}
