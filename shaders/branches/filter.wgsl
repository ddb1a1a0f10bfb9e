// The filter (section 2.3 of Waechter and Biegler 2006): corners (theta, phi), each of which forbids the
// points that are worse in both. Each run has one for the line search and one for the adaptive barrier.

const LINE_SEARCH_FILTER = 0u;
const PROGRESS_FILTER = 2u;
const FILTER_COUNT = 4u;
const FILTER_CAPACITY = 128u;
const NO_BLOCKER = 4294967295u;

@slot var<storage, read_write> filterSizes: array<u32>;
@slot var<storage, read_write> filterTheta: array<real>;
@slot var<storage, read_write> filterPhi: array<real>;

// The present run's filter of that purpose. The original run's have the purpose's own number.
fn filterOf(purpose: u32) -> u32 {
  return purpose + u32(state.isRestoring);
}

fn clearFilter(purpose: u32) {
  filterSizes[filterOf(purpose)] = 0u;
}

// A corner that forbids the point, or NO_BLOCKER.
fn filterBlocker(which: u32, theta: real, phi: real) -> u32 {
  let start = which * FILTER_CAPACITY;
  for (var corner = start; corner < start + filterSizes[which]; corner++) {
    if (theta > filterTheta[corner] && phi > filterPhi[corner]) {
      return corner;
    }
  }
  return NO_BLOCKER;
}

// Corners are kept by rising theta. A full filter merges its last two, the most infeasible, into one
// that forbids all that they did: nothing forbidden comes back, so the iterates still cannot cycle.
fn addToFilter(purpose: u32, theta: real, phi: real) {
  let which = filterOf(purpose);
  let start = which * FILTER_CAPACITY;
  var end = start;
  for (var corner = start; corner < start + filterSizes[which]; corner++) {
    if (filterTheta[corner] < theta || filterPhi[corner] < phi) {
      filterTheta[end] = filterTheta[corner];
      filterPhi[end] = filterPhi[corner];
      end++;
    }
  }
  if (end == start + FILTER_CAPACITY) {
    end--;
    filterPhi[end - 1u] = min(filterPhi[end - 1u], filterPhi[end]);
  }
  filterSizes[which] = end + 1u - start;
  while (end > start && filterTheta[end - 1u] > theta) {
    filterTheta[end] = filterTheta[end - 1u];
    filterPhi[end] = filterPhi[end - 1u];
    end--;
  }
  filterTheta[end] = theta;
  filterPhi[end] = phi;
}

// Equation (22).
fn augmentFilter() {
  let theta = run.reference.theta;
  addToFilter(LINE_SEARCH_FILTER, sufficientTheta(theta), fma(-options.gamma_phi, theta, run.reference.phi));
}

fn resetFilter() {
  clearFilter(LINE_SEARCH_FILTER);
  run.filterRejectedLast = false;
  run.filterRejections = 0u;
}

// Section 3.2: a filter that had the last word in several line searches in a row is emptied.
fn resetFilterIfBlocking(verdict: u32) {
  if (verdict == VERDICT_VIOLATION_TOO_LARGE) {
    return;
  }
  if (verdict != VERDICT_ACCEPTED) {
    run.filterRejectedLast = verdict == VERDICT_DOMINATED_BY_FILTER;
    return;
  }
  run.filterRejections = select(0u, run.filterRejections + 1u, run.filterRejectedLast);
  run.filterRejectedLast = false;
  if (options.max_filter_resets > 0u && run.filterRejections >= options.filter_reset_trigger) {
    note(INFO_FILTER_RESET);
    resetFilter();
  }
}
