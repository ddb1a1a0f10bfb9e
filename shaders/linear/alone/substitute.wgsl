// One lane's substitutions with a panel. Its part of the vector lies in `dense`, in the order of its pivots.

fn forwardTriangle(width: u32, panel: u32) {
  let pivots = firstPivot(panel);
  let cells = firstCell(panel);
  for (var k = 0u; k < width; k++) {
    var value = work[pivots + origins[pivots + k]];
    var at = cells + k;
    for (var j = 0u; j < k; j++) {
      value = fma(-factors[at], dense[j], value);
      at += width - 1u - j;
    }
    dense[k] = value;
  }
}

// Applies D's inverse.
fn dividePivots(width: u32, panel: u32) {
  let pivots = firstPivot(panel);
  let end = firstLowerCell(panel, width);
  for (var k = 0u; k < width; k++) {
    var value = factors[cellAt(end, width - k, width - k)] * dense[k];
    if (k + 1u < width) {
      value = fma(inverseCouplings[firstCoupling(panel) + k], dense[k + 1u], value);
    }
    if (k > 0u) {
      value = fma(inverseCouplings[firstCoupling(panel) + k - 1u], dense[k - 1u], value);
    }
    work[pivots + k] = value;
  }
}

fn forwardLowerRows(width: u32, panel: u32) {
  let end = firstRow(panel + 1u);
  var at = firstLowerCell(panel, width);
  for (var row = firstRow(panel); row < end; row += 2u) {
    var totals = twoFrom(factors[at]) * real2(dense[0]);
    for (var k = 1u; k < width; k++) {
      totals = fma(twoFrom(factors[at + 2u * k]), real2(dense[k]), totals);
    }
    work[panelRows[row]] -= first(totals);
    work[panelRows[row + 1u]] -= second(totals);
    at += 2u * width;
  }
}

@specialised(MAX_WIDTH)
fn forwardAlone(width: u32, panel: u32) {
  forwardTriangle(width, panel);
  dividePivots(width, panel);
  forwardLowerRows(width, panel);
}

fn keepSwept(width: u32, panel: u32, k: u32, totals: real2) {
  if (k < width) {
    dense[k] = work[firstPivot(panel) + k] - (first(totals) + second(totals));
  }
}

// Four columns at a time, which share the gathered entries.
fn backwardLowerRows(width: u32, panel: u32) {
  let end = firstRow(panel + 1u);
  for (var k = 0u; k < width; k += 4u) {
    var at = firstLowerCell(panel, width) + 2u * k;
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
    keepSwept(width, panel, k, totals0);
    keepSwept(width, panel, k + 1u, totals1);
    keepSwept(width, panel, k + 2u, totals2);
    keepSwept(width, panel, k + 3u, totals3);
  }
}

fn backwardTriangle(width: u32, panel: u32) {
  let pivots = firstPivot(panel);
  let end = firstLowerCell(panel, width);
  for (var column = 1u; column <= width; column++) {
    let k = width - column;
    var value = dense[k];
    for (var row = 1u; row < column; row++) {
      value = fma(-factors[cellAt(end, column, row)], dense[width - row], value);
    }
    dense[k] = value;
    work[pivots + origins[pivots + k]] = value;
  }
}

@specialised(MAX_WIDTH)
fn backwardAlone(width: u32, panel: u32) {
  backwardLowerRows(width, panel);
  backwardTriangle(width, panel);
}
