// What an iteration leaves for IPOPT's table, the slot chart and the trace.

struct Row {
  advances: bool,            // false for the start, and for the point that restoration hands back
  branches: u32,
  info: u32,
  letter: u32,
  trials: u32,
  alphaPrimal: real,
  alphaDual: real,
  stepNorm: real,
  deltaX: real,
  // Filled in when the row is closed.
  isRestoring: bool,
  mu: real,
  phi: real,
}
@slot var<storage, read_write> openRow: Row;
@slot var<storage, read_write> closedRow: Row;
@slot var<storage, read_write> branchCounts: array<u32>;

struct Tally {
  rows: u32,
  decisions: u32,
  factorizations: u32,
  factoredDeltaX: real,
  factoredDeltaC: real,
}
@slot var<storage, read_write> tally: Tally;

// A ring of the latest decisions, four cells each: branch, test, value, threshold.
const DECISION_CAPACITY = 8u;
@slot var<storage, read_write> decisions: array<real>;

fn note(info: u32) {
  openRow.info |= 1u << info;
}

fn markBranch(branch: u32) {
  openRow.branches |= 1u << branch;
}

fn hasTaken(branch: u32) -> bool {
  return (openRow.branches & (1u << branch)) != 0u;
}

fn recordTest(branch: u32, test: u32, value: real, threshold: real) {
  let at = 4u * (tally.decisions % DECISION_CAPACITY);
  decisions[at] = real(branch);
  decisions[at + 1u] = real(test);
  decisions[at + 2u] = value;
  decisions[at + 3u] = threshold;
  tally.decisions++;
}

// Takes a branch, and records the test that chose it.
fn decide(branch: u32, test: u32, value: real, threshold: real) {
  markBranch(branch);
  recordTest(branch, test, value, threshold);
}

fn closeRow() {
  if (state.isRestoring) {
    markBranch(BRANCH_RESTORATION);
  }
  for (var branch = 0u; branch < BRANCH_COUNT; branch++) {
    branchCounts[branch] += u32(hasTaken(branch));
  }
  state.iteration += u32(openRow.advances);
  closedRow = openRow;
  closedRow.isRestoring = state.isRestoring;
  closedRow.mu = run.barrier.mu;
  closedRow.phi = currentPhi();
  openRow = Row();
  tally.rows++;
}
