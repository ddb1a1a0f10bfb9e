// Iteration-level batching: a finished slot reports its result and takes the next instance at once.
//
// Instances are numbered by tickets. The host keeps the rings below from overrunning, by offering at
// most `queueCapacity` more instances than it has collected results. src/runtime/memory/queue.ts has the layouts.

const COUNTER_OFFERED = 0u;
const COUNTER_DRAWN = 1u;
const COUNTER_REPORTED = 2u;

@queue var<storage, read_write> inputs: array<real>;
@queue var<storage, read_write> outputs: array<real>;

// For the last HISTORY_TICKS ticks and each slot: its ticket, and its branches with the two bits below.
const HISTORY_TICKS = 32u;
const HISTORY_BUSY = 512u;
const HISTORY_REFILLED = 1024u;
@queue var<storage, read_write> history: array<u32>;
// Each slot's variables, when the batch is watched.
@queue var<storage, read_write> previews: array<real>;

// The part of a slot that outlives its instances.
struct Seat {
  ticket: u32,
  hasTicket: bool,
  tick: u32,
  refilledAt: u32,
  outputAt: u32,
}
@slot var<storage, read_write> seat: Seat;

// Solve-level batching differs only here: an instance waits until all earlier batches have ended.
fn mayStart() -> bool {
  if (!seat.hasTicket) {
    seat.ticket = drawTicket(COUNTER_DRAWN);
    seat.hasTicket = true;
  }
  let earlierBatches = seat.ticket - seat.ticket % sizes.slots;
  let isHeldBack = settings.solveLevelBatching && readCounter(COUNTER_REPORTED) < earlierBatches;
  return seat.ticket < readCounter(COUNTER_OFFERED) && !isHeldBack;
}

@phase(PHASE_REFILL)
fn refill() {
  if (!agree(lane == 0u && mayStart())) {
    return;
  }
  let input = (seat.ticket % sizes.queueCapacity) * sizes.inputCells;
  loadVectors(input + 4u);
  if (lane == 0u) {
    resetSlot();
    state.freeVariables = u32(inputs[input]);
    state.equalities = u32(inputs[input + 1u]);
    state.freePrimals = u32(inputs[input + 2u]);
    state.presentBounds = u32(inputs[input + 3u]);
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
  state.next = PHASE_DERIVATIVES;
  seat.refilledAt = seat.tick;
}

fn loadVectors(start: u32) {
  for (var i = lane; i < sizes.primals; i += LANES) {
    x[i] = inputs[start + i];
    isFixed[i] = inputs[start + sizes.primals + i] != 0.0;
    if (i < sizes.variables) {
      operands[i] = x[i];
    }
  }
  let boundsAt = start + 2u * sizes.primals;
  for (var bound = lane; bound < sizes.bounds; bound += LANES) {
    limit[bound] = inputs[boundsAt + bound];
    z[bound] = inputs[boundsAt + sizes.bounds + bound];
  }
  let rowsAt = boundsAt + 2u * sizes.bounds;
  for (var row = lane; row < sizes.rows; row += LANES) {
    rightSide[row] = inputs[rowsAt + row];
    y[row] = inputs[rowsAt + sizes.rows + row];
    rowScale[row] = 1.0;
  }
  for (var k = lane; k < sizes.coefficients; k += LANES) {
    operands[sizes.variables + k] = inputs[rowsAt + 2u * sizes.rows + k];
  }
}

// Ends every tick, for every slot.
@phase
fn report() {
  if (settings.watched && state.next != PHASE_REFILL) {
    for (var i = lane; i < sizes.variables; i += LANES) {
      previews[slot * sizes.variables + i] = x[i];
    }
  }
  if (lane == 0u) {
    writeHistory();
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
  writeVectors(seat.outputAt + 5u + BRANCH_COUNT);
}

fn writeHistory() {
  let at = 2u * ((seat.tick % HISTORY_TICKS) * sizes.slots + slot);
  let branches = openRow.branches | (u32(state.isRestoring) << BRANCH_RESTORATION);
  let refilled = select(0u, HISTORY_REFILLED, seat.refilledAt == seat.tick);
  history[at] = seat.ticket;
  history[at + 1u] = select(0u, HISTORY_BUSY | refilled | branches, state.next != PHASE_REFILL);
  seat.tick++;
}

fn writeSummary(start: u32) {
  outputs[start] = real(seat.ticket);
  outputs[start + 1u] = real(state.status);
  outputs[start + 2u] = real(state.iteration);
  outputs[start + 3u] = state.objectiveScale;
  outputs[start + 4u] = closedRow.deltaX;
  for (var branch = 0u; branch < BRANCH_COUNT; branch++) {
    outputs[start + 5u + branch] = real(branchCounts[branch]);
  }
}

fn writeVectors(start: u32) {
  for (var i = lane; i < sizes.variables; i += LANES) {
    outputs[start + i] = select(x[i], acceptableX[i], state.reportsAcceptable);
  }
  let rowsAt = start + sizes.variables;
  for (var row = lane; row < sizes.rows; row += LANES) {
    outputs[rowsAt + row] = select(y[row], acceptableY[row], state.reportsAcceptable);
    outputs[rowsAt + sizes.rows + row] = rowScale[row];
  }
  for (var bound = lane; bound < sizes.bounds; bound += LANES) {
    outputs[rowsAt + 2u * sizes.rows + bound] = select(z[bound], acceptableZ[bound], state.reportsAcceptable);
  }
}
