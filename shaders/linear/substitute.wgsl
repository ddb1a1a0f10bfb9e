// Solves with the factors, in place on `work`, which is in the order of elimination. Between the two halves
// of a step, a panel's part of the vector lies in workgroup memory from `swept` on, in the order of its pivots.

fn forwardTriangle(width: u32, panel: u32, swept: u32) {
  let pivots = firstPivot(panel);
  let cells = firstCell(panel);
  for (var k = 0u; k < width; k++) {
    var value = work[pivots + origins[pivots + k]];
    var at = cells + k;
    for (var j = 0u; j < k; j++) {
      value = fma(-factors[at], dense[swept + j], value);
      at += width - 1u - j;
    }
    dense[swept + k] = value;
  }
}

// Applies D's inverse.
fn dividePivots(width: u32, panel: u32, role: u32) {
  let swept = blockEndOf(role);
  let pivots = firstPivot(panel);
  let end = firstCell(panel) + triangleSize(width);
  for (var k = memberOf(role); k < width; k += teamOf(role)) {
    var value = factors[cellAt(end, width - k, width - k)] * dense[swept + k];
    if (k + 1u < width) {
      value = fma(inverseCouplings[firstCoupling(panel) + k], dense[swept + k + 1u], value);
    }
    if (k > 0u) {
      value = fma(inverseCouplings[firstCoupling(panel) + k - 1u], dense[swept + k - 1u], value);
    }
    work[pivots + k] = value;
  }
}

fn forwardLowerRows(width: u32, panel: u32, role: u32) {
  let swept = blockEndOf(role);
  let end = firstRow(panel + 1u);
  var at = firstCell(panel) + triangleSize(width) + 2u * width * memberOf(role);
  for (var row = firstRow(panel) + 2u * memberOf(role); row < end; row += 2u * teamOf(role)) {
    var totals = twoFrom(factors[at]) * real2(dense[swept]);
    for (var k = 1u; k < width; k++) {
      totals = fma(twoFrom(factors[at + 2u * k]), real2(dense[swept + k]), totals);
    }
    work[panelRows[row]] -= first(totals);
    work[panelRows[row + 1u]] -= second(totals);
    at += 2u * width * teamOf(role);
  }
}

@specialised(MAX_WIDTH)
fn forwardStep(widest: u32, step: u32) {
  let panel = panelAt(step);
  let role = roleAt(step);
  let width = widthInStep(widest, panel);
  if (memberOf(role) == 0u) {
    forwardTriangle(width, panel, blockEndOf(role));
  }
  syncBoth();
  dividePivots(width, panel, role);
  forwardLowerRows(width, panel, role);
  syncBoth();
}

fn keepSwept(width: u32, panel: u32, swept: u32, k: u32, totals: real2) {
  if (k < width) {
    dense[swept + k] = work[firstPivot(panel) + k] - (first(totals) + second(totals));
  }
}

// Four columns at a time, which share the gathered entries.
fn backwardLowerRows(width: u32, panel: u32, role: u32) {
  let end = firstRow(panel + 1u);
  for (var k = 4u * memberOf(role); k < width; k += 4u * teamOf(role)) {
    var at = firstCell(panel) + triangleSize(width) + 2u * k;
    var totals0 = real2(0.0);
    var totals1 = real2(0.0);
    var totals2 = real2(0.0);
    var totals3 = real2(0.0);
    for (var row = firstRow(panel); row < end; row += 2u) {
      let known = real2(work[panelRows[row]], work[panelRows[row + 1u]]);
      totals0 = fma(twoFrom(factors[at]), known, totals0);
      if (k + 1u < width) {
        totals1 = fma(twoFrom(factors[at + 2u]), known, totals1);
      }
      if (k + 2u < width) {
        totals2 = fma(twoFrom(factors[at + 4u]), known, totals2);
      }
      if (k + 3u < width) {
        totals3 = fma(twoFrom(factors[at + 6u]), known, totals3);
      }
      at += 2u * width;
    }
    keepSwept(width, panel, blockEndOf(role), k, totals0);
    keepSwept(width, panel, blockEndOf(role), k + 1u, totals1);
    keepSwept(width, panel, blockEndOf(role), k + 2u, totals2);
    keepSwept(width, panel, blockEndOf(role), k + 3u, totals3);
  }
}

fn backwardTriangle(width: u32, panel: u32, swept: u32) {
  let pivots = firstPivot(panel);
  let end = firstCell(panel) + triangleSize(width);
  for (var column = 1u; column <= width; column++) {
    let k = width - column;
    var value = dense[swept + k];
    for (var row = 1u; row < column; row++) {
      value = fma(-factors[cellAt(end, column, row)], dense[swept + width - row], value);
    }
    dense[swept + k] = value;
    work[pivots + origins[pivots + k]] = value;
  }
}

@specialised(MAX_WIDTH)
fn backwardStep(widest: u32, step: u32) {
  let panel = panelAt(step);
  let role = roleAt(step);
  let width = widthInStep(widest, panel);
  backwardLowerRows(width, panel, role);
  syncBoth();
  if (memberOf(role) == 0u) {
    backwardTriangle(width, panel, blockEndOf(role));
  }
  syncBoth();
}

fn substitute() {
  for (var step = 0u; step < sizes.steps; step++) {
    forwardStep(stepWidths[step], step);
  }
  for (var left = sizes.steps; left > 0u; left--) {
    backwardStep(stepWidths[left - 1u], left - 1u);
  }
}
