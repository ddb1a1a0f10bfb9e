// One lane factors a panel: its triangle, then its lower rows two at a time.

fn originalColumn(column: u32, rows: u32) -> real2 {
  return twoFrom(factors[rows + 2u * denseNumbers[originCell(LONE_END, column)]]);
}

// Two rows of L D, two columns at a time. Of an odd width, the first column has nothing to subtract.
fn scaleTwoRows(width: u32, rows: u32, scaled: u32) {
  if (width % 2u == 1u) {
    scaledRows[scaled] = originalColumn(width, rows);
  }
  for (var k = width % 2u; k < width; k += 2u) {
    let column = width - k;
    var left = originalColumn(column, rows);
    var right = originalColumn(column - 1u, rows);
    var at = loneCell(width, column);
    for (var j = 0u; j < k; j++) {
      let known = twoFrom(scaledRows[scaled + 2u * j]);
      left = fma(-real2(dense[at]), known, left);
      right = fma(-real2(dense[at + 1u]), known, right);
      at += width - 1u - j;
    }
    scaledRows[scaled + 2u * k] = left;
    scaledRows[scaled + 2u * k + 2u] = fma(-real2(dense[at + 1u]), left, right);
  }
}

// The same two rows of L.
fn divideTwoRows(width: u32, rows: u32, scaled: u32) {
  var values = twoFrom(scaledRows[scaled]);
  var total = real2(dense[loneCell(width, width)]) * values;
  for (var k = 1u; k < width; k++) {
    let column = width - k;
    let next = twoFrom(scaledRows[scaled + 2u * k]);
    var nextTotal = real2(dense[loneCell(column, column)]) * next;
    let coupling = real2(dense[couplingCell(LONE_END, column + 1u)]);
    total = fma(coupling, next, total);
    nextTotal = fma(coupling, values, nextTotal);
    factors[rows + 2u * k - 2u] = total;
    total = nextTotal;
    values = next;
  }
  factors[rows + 2u * width - 2u] = total;
}

fn solveLowerRows(width: u32, panel: u32) {
  let end = firstCell(panel + 1u);
  var scaled = 0u;
  for (var rows = firstLowerCell(panel, width); rows < end; rows += 2u * width) {
    scaleTwoRows(width, rows, scaled);
    divideTwoRows(width, rows, scaled);
    scaled += 2u * width;
  }
}

// Returns the count of negative pivots.
@specialised(MAX_WIDTH)
fn factorAlone(width: u32, panel: u32) -> u32 {
  fetchTriangle(width, panel);
  if (system.hasDependentRows) {
    lowerRowDiagonals(width, panel, LONE_END);
  }
  let count = factorTriangle(width, panel);
  keepTriangle(width, panel);
  solveLowerRows(width, panel);
  if (system.hasDependentRows) {
    addToRoundingBounds(width, panel, 0u, 1u);
  }
  updateLaterPanels(width, panel, 0u, 1u);
  return count;
}
