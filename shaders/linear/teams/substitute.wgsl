// A team's substitutions with a panel, whose triangle is kept inverted. Each lane takes whole sums of products.

// Between the two halves of a step, each panel's part of the vector, in the order of its pivots.
@slot var<storage, read_write> swept: array<real>;

// A triangle's block is more than twice its width, so the teams' parts lie apart.
fn firstSwept(role: u32) -> u32 {
  return blockEndOf(role) >> 1u;
}

// Row k of the triangle's inverse, times the panel's part of `work`.
fn forwardPivot(width: u32, panel: u32, k: u32) -> real {
  let pivots = firstPivot(panel);
  let own = pivots + k;
  var total = work[pivots + origins[own]];
  var at = firstCell(panel) + k;
  var height = width;
  for (var earlier = pivots; earlier < own; earlier++) {
    total = addProduct(factors[at], work[pivots + origins[earlier]], total);
    height--;
    at += height;
  }
  return settled(total);
}

// Applies D's inverse. A pivot is joined to the one before it, the one after it, or none.
fn dividedPivot(width: u32, panel: u32, start: u32, k: u32) -> real {
  let value = factors[cellAt(firstLowerCell(panel, width), width - k, width - k)] * swept[start + k];
  let couplings = firstCoupling(panel);
  let isSecond = k > 0u && inverseCouplings[couplings + k - 1u] != 0.0;
  if (!isSecond && k + 1u == width) {
    return value;
  }
  return fma(inverseCouplings[couplings + k - u32(isSecond)], swept[start + select(k + 1u, k - 1u, isSecond)], value);
}

fn forwardRow(width: u32, panel: u32, start: u32, i: u32) {
  let place = panelRows[firstRow(panel) + i];
  let end = start + width;
  var at = firstLowerCell(panel, width) + width * (i - (i & 1u)) + (i & 1u);
  var total = work[place];
  for (var k = start; k < end; k++) {
    total = addProduct(-factors[at], swept[k], total);
    at += 2u;
  }
  work[place] = settled(total);
}

fn forwardInTeams(step: u32) {
  let panel = panelAt(step);
  let role = roleAt(step);
  let width = widthOf(panel);
  let start = firstSwept(role);
  for (var k = memberOf(role); k < width; k += teamOf(role)) {
    swept[start + k] = forwardPivot(width, panel, k);
  }
  sync();
  for (var k = teamOf(role) - 1u - memberOf(role); k < width; k += teamOf(role)) {
    work[firstPivot(panel) + k] = dividedPivot(width, panel, start, k);
  }
  for (var i = memberOf(role); i < rowCountOf(panel); i += teamOf(role)) {
    forwardRow(width, panel, start, i);
  }
  sync();
}

// Pivot k's entry of `work`, less its column of the lower rows times theirs.
fn backwardRows(width: u32, panel: u32, k: u32) -> real {
  let end = firstRow(panel + 1u);
  let stride = 2u * width;
  var at = firstLowerCell(panel, width) + 2u * k;
  var total = -work[firstPivot(panel) + k];
  for (var row = firstRow(panel); row < end; row += 2u) {
    total = addProduct(factors[at], work[panelRows[row]], total);
    total = fma(factors[at + 1u], work[panelRows[row + 1u]], total);
    at += stride;
  }
  return -total;
}

// Column k of the triangle's inverse, times `swept`.
fn backwardPivot(width: u32, panel: u32, start: u32, k: u32) -> real {
  let end = start + width;
  var at = cellAt(firstLowerCell(panel, width), width - k, width - k);
  var total = swept[start + k];
  for (var later = start + k + 1u; later < end; later++) {
    at++;
    total = addProduct(factors[at], swept[later], total);
  }
  return settled(total);
}

fn backwardInTeams(step: u32) {
  let panel = panelAt(step);
  let role = roleAt(step);
  let width = widthOf(panel);
  let start = firstSwept(role);
  for (var k = memberOf(role); k < width; k += teamOf(role)) {
    swept[start + k] = backwardRows(width, panel, k);
  }
  sync();
  let pivots = firstPivot(panel);
  for (var k = memberOf(role); k < width; k += teamOf(role)) {
    work[pivots + origins[pivots + k]] = backwardPivot(width, panel, start, k);
  }
  sync();
}
