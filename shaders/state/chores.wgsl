// Lane 0 decides alone, and orders the work on vectors that follows from its decision. All lanes then
// do that work. Each keeps to its own entries, so no barrier lies between two chores.

const KEEP_ACCEPTABLE = 1u;
const SAVE_ITERATE = 2u;
const RESTORE_ITERATE = 4u;
const SPARE_STEP = 8u;
const RESTORE_STEP = 16u;

fn order(chore: u32) {
  state.chores |= chore;
}

fn saveIterate() {
  order(SAVE_ITERATE);
  savedPoint = current;
  savedErrors = errors;
  savedDirection = direction;
}

fn restoreIterate() {
  order(RESTORE_ITERATE);
  current = savedPoint;
  errors = savedErrors;
  direction = savedDirection;
}

// Four numbers for each vector that a chore copies: the chore, the first cell read, the first cell
// written, and the length. src/runtime/memory/slot-layout.ts lists them.
@table var<storage, read> copyTable: array<u32>;
// The whole slot.
@slot var<storage, read_write> slotCell: array<real>;

// Ends every kernel that may order a chore.
fn doChores() {
  sync();
  for (var at = 0u; state.chores != 0u && at < 4u * sizes.copies; at += 4u) {
    let length = select(0u, copyTable[at + 3u], (state.chores & copyTable[at]) != 0u);
    for (var i = lane; i < length; i += LANES) {
      slotCell[copyTable[at + 2u] + i] = slotCell[copyTable[at + 1u] + i];
    }
  }
  sync();
  if (lane == 0u) {
    state.chores = 0u;
  }
}

// Puts the trial point where the model's code reads it, if that is to run next.
fn placeTrial() {
  for (var i = lane; state.next == PHASE_VALUES && i < sizes.variables; i += LANES) {
    operands[i] = inModelUnits(i, primalAt(i, lineSearch.alpha));
  }
}
