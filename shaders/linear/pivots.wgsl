// Factors a panel's own triangle in workgroup memory, with the 1 by 1 and 2 by 2 pivots of Bunch and Kaufman
// (1977). The search stays inside the triangle, so the pattern of L is the same for every instance. The order
// of elimination puts each equality after or beside one of its variables, so that there is a pivot to find.
//
// Columns are counted from the end, as in `cellAt`: the next pivot is column n when n are left.

const PIVOT_THRESHOLD = 0.25;
// Like MUMPS under IPOPT, only a column that is as good as zero makes the matrix singular.
const NULL_SIZE = 1e-28;
// In a panel with lower rows, a column with no pivot may still have large entries further down. It gets
// this pivot, and refinement against the true matrix removes the error that this makes.
const STAND_IN_PIVOT = 1e-8;

// The bits of a pivot's outcome.
const PIVOT_IS_NEGATIVE = 1u;
const PIVOT_IS_DOUBLE = 2u;
const PIVOT_IS_SINGULAR = 4u;

// After the triangle lie the last outcome, and each column's entries of `inverseCouplings` and `origins`.
fn couplingCell(end: u32, column: u32) -> u32 {
  return end + 2u * column - 1u;
}

fn originCell(end: u32, column: u32) -> u32 {
  return end + 2u * column;
}

// Near a solution true pivots can be tiny, and a stand-in would spoil the step; so nearly all are kept.
// If refinement then fails, some were rounding, and the next factorisation replaces all small ones.
fn smallestPivot() -> real {
  return select(1e-4 * EPSILON, STAND_IN_PIVOT, system.isCautious);
}

fn swapCells(a: u32, b: u32) {
  let value = dense[a];
  dense[a] = dense[b];
  dense[b] = value;
}

// Exchanges the unknowns a > b, in the finished columns of L too.
fn swapUnknowns(end: u32, width: u32, a: u32, b: u32) {
  let columnA = cellAt(end, a, 0u);
  let columnB = cellAt(end, b, 0u);
  for (var row = 1u; row < b; row++) {
    swapCells(columnA - row, columnB - row);
  }
  var column = columnB - b;
  for (var other = b + 1u; other < a; other++) {
    swapCells(columnA - other, column - b);
    column -= other;
  }
  column -= a;
  for (var other = a + 1u; other <= width; other++) {
    swapCells(column - a, column - b);
    column -= other;
  }
  swapCells(columnA - a, columnB - b);
  let origin = denseNumbers[originCell(end, a)];
  denseNumbers[originCell(end, a)] = denseNumbers[originCell(end, b)];
  denseNumbers[originCell(end, b)] = origin;
}

// The largest entry off the diagonal in one unknown's row and column.
fn largestCoupling(end: u32, n: u32, unknown: u32) -> real {
  var largest = 0.0;
  var column = cellAt(end, unknown, 0u);
  for (var row = 1u; row < unknown; row++) {
    largest = max(largest, abs(dense[column - row]));
  }
  for (var other = unknown; other < n; other++) {
    column -= other;
    largest = max(largest, abs(dense[column - unknown]));
  }
  return largest;
}

// For a column whose diagonal is too small: brings a pivot into its place, and returns the outcome so far.
fn searchPivot(n: u32, panel: u32, end: u32, coupling: real) -> u32 {
  let own = cellAt(end, n, n);
  let isLast = firstRow(panel) == firstRow(panel + 1u);
  if (max(abs(dense[own]), coupling) < select(smallestPivot(), NULL_SIZE, isLast)) {
    let isRow = placeIsRow[firstPivot(panel) + denseNumbers[originCell(end, n)]] == 1u;
    dense[own] = select(STAND_IN_PIVOT, -STAND_IN_PIVOT, isRow);
    return select(0u, PIVOT_IS_SINGULAR, isLast);
  }
  var partner = n - 1u;
  while (partner > 1u && abs(dense[own + n - partner]) < coupling) {
    partner--;
  }
  if (partner == 0u || abs(dense[own]) >= PIVOT_THRESHOLD * coupling) {
    return 0u;
  }
  let partnerCoupling = largestCoupling(end, n, partner);
  if (abs(dense[own]) * partnerCoupling > PIVOT_THRESHOLD * coupling * coupling) {
    return 0u;
  }
  let isDouble = abs(dense[cellAt(end, partner, partner)]) < PIVOT_THRESHOLD * partnerCoupling;
  if (partner != n - u32(isDouble)) {
    swapUnknowns(end, widthOf(panel), n - u32(isDouble), partner);
  }
  return select(0u, PIVOT_IS_DOUBLE, isDouble);
}

fn invertSinglePivot(n: u32, end: u32) -> u32 {
  let pivot = dense[cellAt(end, n, n)];
  dense[cellAt(end, n, n)] = 1.0 / pivot;
  dense[couplingCell(end, n)] = 0.0;
  return select(0u, PIVOT_IS_NEGATIVE, pivot < 0.0);
}

// The pivot [a b; b c] has a large b, and so one eigenvalue of each sign. Its inverse is the coupling times
// [-c/b 1; 1 -a/b]; the diagonal is multiplied out last, as L is more accurate from this form.
fn invertDoublePivot(n: u32, end: u32) {
  let overB = 1.0 / dense[cellAt(end, n, n - 1u)];
  let a = dense[cellAt(end, n, n)] * overB;
  let c = dense[cellAt(end, n - 1u, n - 1u)] * overB;
  dense[cellAt(end, n, n)] = -c;
  dense[cellAt(end, n - 1u, n - 1u)] = -a;
  dense[cellAt(end, n, n - 1u)] = 0.0;
  dense[couplingCell(end, n)] = -(overB / fma(a, c, -1.0));
  dense[couplingCell(end, n - 1u)] = 0.0;
}

// For a column whose diagonal is too small as it stands: chooses a pivot and inverts it. Returns the outcome.
@specialised
fn takeOtherPivot(n: u32, panel: u32, end: u32, coupling: real) -> u32 {
  var outcome = searchPivot(n, panel, end, coupling);
  if (outcome == PIVOT_IS_DOUBLE) {
    invertDoublePivot(n, end);
    let isSound = isFinite(dense[couplingCell(end, n)]);
    return PIVOT_IS_DOUBLE | PIVOT_IS_NEGATIVE | select(PIVOT_IS_SINGULAR, 0u, isSound);
  }
  outcome |= invertSinglePivot(n, end);
  return outcome | select(PIVOT_IS_SINGULAR, 0u, isFinite(dense[cellAt(end, n, n)]));
}

// The largest entry below the next pivot.
fn largestBelow(end: u32, n: u32) -> real {
  let bottom = cellAt(end, n, 0u);
  var largest = real2(0.0);
  for (var row = 2u; row < n; row += 2u) {
    largest = max(largest, abs(twoFrom(dense[bottom - row])));
  }
  if (n % 2u == 0u) {
    largest = max(largest, abs(real2(dense[bottom - n + 1u])));
  }
  return first(max(largest, swapped(largest)));
}

// Chooses the next pivot and inverts it. Returns the outcome.
fn takePivot(n: u32, panel: u32, end: u32) -> u32 {
  let size = abs(dense[cellAt(end, n, n)]);
  let coupling = largestBelow(end, n);
  if (size >= STAND_IN_PIVOT && (n == 1u || size >= PIVOT_THRESHOLD * coupling)) {
    return invertSinglePivot(n, end);
  }
  return takeOtherPivot(n, panel, end, coupling);
}

// An entry of L in the column `own` of a double pivot, from that row's entries in it and in the other column.
fn doubleMultiplier(end: u32, n: u32, own: u32, inOwn: real, inOther: real) -> real {
  return dense[couplingCell(end, n)] * fma(dense[cellAt(end, own, own)], inOwn, inOther);
}

// In a count of negative pivots: one of them showed the matrix to be singular.
const NULL_PIVOT = 16777216u;

fn countedWith(count: u32, outcome: u32) -> u32 {
  return (count + (outcome & PIVOT_IS_NEGATIVE)) | (NULL_PIVOT / PIVOT_IS_SINGULAR * (outcome & PIVOT_IS_SINGULAR));
}
