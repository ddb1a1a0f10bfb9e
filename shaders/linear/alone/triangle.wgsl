// One lane factors a panel's triangle, in workgroup memory. Each width has its own unrolled code on the CPU.

// All triangles end here, where the widest fits.
const LONE_END = 528u;

fn loneCell(column: u32, row: u32) -> u32 {
  return cellAt(LONE_END, column, row);
}

// A triangle is copied in twos from its end.
fn fetchTriangle(width: u32, panel: u32) {
  let cells = firstLowerCell(panel, width);
  for (var back = 2u; back <= triangleSize(width); back += 2u) {
    dense[LONE_END - back] = twoFrom(factors[cells - back]);
  }
  if (triangleSize(width) % 2u == 1u) {
    dense[LONE_END - triangleSize(width)] = factors[firstCell(panel)];
  }
  for (var k = 0u; k < width; k++) {
    denseNumbers[originCell(LONE_END, width - k)] = k;
  }
}

fn keepTriangle(width: u32, panel: u32) {
  let cells = firstLowerCell(panel, width);
  for (var back = 2u; back <= triangleSize(width); back += 2u) {
    factors[cells - back] = twoFrom(dense[LONE_END - back]);
  }
  if (triangleSize(width) % 2u == 1u) {
    factors[firstCell(panel)] = dense[LONE_END - triangleSize(width)];
  }
  let pivots = firstPivot(panel);
  for (var k = 0u; k < width; k++) {
    origins[pivots + k] = denseNumbers[originCell(LONE_END, width - k)];
    if (k + 1u < width) {
      inverseCouplings[firstCoupling(panel) + k] = dense[couplingCell(LONE_END, width - k)];
    }
  }
}

// Takes the pivot off the later columns, and turns its own into L's. A later column needs only the pivot's rows from
// its own on, so each entry of L can take its place at once. Rows go in twos from the end, so that each two is read as
// it was last written: a processor stalls on a read that spans two recent writes.
fn applySinglePivot(n: u32) {
  let inverse = dense[loneCell(n, n)];
  for (var column = n - 1u; column > 0u; column--) {
    let multiplier = dense[loneCell(n, column)] * inverse;
    for (var row = 2u; row <= column; row += 2u) {
      let at = loneCell(column, row);
      dense[at] = fma(-real2(multiplier), twoFrom(dense[loneCell(n, row)]), twoFrom(dense[at]));
    }
    if (column % 2u == 1u) {
      let at = loneCell(column, column);
      dense[at] = fma(-multiplier, dense[loneCell(n, column)], dense[at]);
    }
    dense[loneCell(n, column)] = multiplier;
  }
}

fn applyDoublePivot(n: u32) {
  for (var column = n - 2u; column > 0u; column--) {
    let inLeft = dense[loneCell(n, column)];
    let inRight = dense[loneCell(n - 1u, column)];
    let left = doubleMultiplier(LONE_END, n, n, inLeft, inRight);
    let right = doubleMultiplier(LONE_END, n, n - 1u, inRight, inLeft);
    for (var row = 2u; row <= column; row += 2u) {
      let at = loneCell(column, row);
      let rest = fma(-real2(left), twoFrom(dense[loneCell(n, row)]), twoFrom(dense[at]));
      dense[at] = fma(-real2(right), twoFrom(dense[loneCell(n - 1u, row)]), rest);
    }
    if (column % 2u == 1u) {
      let at = loneCell(column, column);
      dense[at] = fma(-right, inRight, fma(-left, inLeft, dense[at]));
    }
    dense[loneCell(n, column)] = left;
    dense[loneCell(n - 1u, column)] = right;
  }
  dense[loneCell(n, n)] *= dense[couplingCell(LONE_END, n)];
  dense[loneCell(n - 1u, n - 1u)] *= dense[couplingCell(LONE_END, n)];
}

// Returns the outcome.
fn eliminatePivot(n: u32, panel: u32) -> u32 {
  let outcome = takePivot(n, panel, LONE_END);
  if (n > 1u && (outcome & PIVOT_IS_DOUBLE) != 0u) {
    applyDoublePivot(n);
  } else {
    applySinglePivot(n);
  }
  return outcome;
}

@specialised(MAX_WIDTH)
fn eliminateWidePivot(n: u32, panel: u32) -> u32 {
  return eliminatePivot(n, panel);
}

// Returns the count of negative pivots.
fn factorTriangle(width: u32, panel: u32) -> u32 {
  var count = 0u;
  var outcome = 0u;
  for (var n = width; n > 0u; n--) {
    if ((outcome & PIVOT_IS_DOUBLE) == 0u) {
      // The last two are less work than a call.
      if (n <= 2u) {
        outcome = eliminatePivot(n, panel);
      } else {
        outcome = eliminateWidePivot(n, panel);
      }
      count = countedWith(count, outcome);
    } else {
      outcome = 0u;
    }
  }
  return count;
}
