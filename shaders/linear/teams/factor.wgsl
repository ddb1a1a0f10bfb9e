// A team factors a panel. In place of the triangle of L it keeps that triangle's inverse, with which lanes can
// substitute side by side. A column of the inverse is worked out as a lower row is, from a row of the identity.

// Solves with the triangle of L, two columns at a time, on the row of `scaledRows` that lies from `row` on in every
// other cell. Its columns before `start` are zero.
fn sweepRow(width: u32, end: u32, start: u32, row: u32) {
  let leading = row + 2u * start;
  for (var k = start + ((width - start) & 1u); k < width; k += 2u) {
    let own = row + 2u * k;
    var left = scaledRows[own];
    var right = scaledRows[own + 2u];
    var at = cellAt(end, width - start, width - k);
    var height = width - start;
    for (var earlier = leading; earlier < own; earlier += 2u) {
      let known = -scaledRows[earlier];
      left = addProduct(dense[at], known, left);
      right = addProduct(dense[at + 1u], known, right);
      height--;
      at += height;
    }
    left = settled(left);
    scaledRows[own] = left;
    scaledRows[own + 2u] = fma(-dense[at + 1u], left, right);
  }
}

// From a row of L D to that of L.
fn divideRow(width: u32, end: u32, scaled: u32, row: u32) {
  var own = end - triangleSize(width);
  var k = 0u;
  for (var n = width; n > 0u; n--) {
    let value = scaledRows[scaled + k];
    if (startsDouble(end, n)) {
      let next = scaledRows[scaled + k + 2u];
      factors[row + k] = doubleMultiplier(end, n, n, value, next);
      factors[row + k + 2u] = doubleMultiplier(end, n, n - 1u, next, value);
      own += n;
      k += 2u;
      n--;
    } else {
      factors[row + k] = value * dense[own];
    }
    own += n;
    k += 2u;
  }
}

// Keeps the kth pivot's origin, its part of D's inverse, and its column of the triangle's inverse.
fn keepPivot(width: u32, panel: u32, end: u32, k: u32, scaled: u32) {
  let n = width - k;
  let own = cellAt(firstLowerCell(panel, width), n, n);
  var inverse = dense[cellAt(end, n, n)];
  let pair = select(n, n + 1u, k > 0u && startsDouble(end, n + 1u));
  if (startsDouble(end, pair)) {
    inverse *= dense[couplingCell(end, pair)];
  }
  factors[own] = inverse;
  for (var below = 1u; below < n; below++) {
    factors[own + below] = scaledRows[scaled + 2u * (k + below)];
  }
  origins[firstPivot(panel) + k] = denseNumbers[originCell(end, n)];
  if (n > 1u) {
    inverseCouplings[firstCoupling(panel) + k] = dense[couplingCell(end, n)];
  }
}

// A lane takes a lower row, or one of the identity's, which follow them in `scaledRows`.
fn sweepRows(width: u32, panel: u32, role: u32) {
  let end = blockEndOf(role);
  let rows = firstRow(panel + 1u) - firstRow(panel);
  for (var i = memberOf(role); i < rows + width; i += teamOf(role)) {
    let offset = width * (i - (i & 1u)) + (i & 1u);
    let scaled = firstScaled(panel) + offset;
    let row = firstLowerCell(panel, width) + offset;
    if (i < rows) {
      for (var k = 0u; k < width; k++) {
        scaledRows[scaled + 2u * k] = factors[row + 2u * denseNumbers[originCell(end, width - k)]];
      }
    } else {
      for (var k = i - rows; k < width; k++) {
        scaledRows[scaled + 2u * k] = select(0.0, 1.0, k == i - rows);
      }
    }
    sweepRow(width, end, max(i, rows) - rows, scaled);
    if (i < rows) {
      divideRow(width, end, scaled, row);
    } else {
      keepPivot(width, panel, end, i - rows, scaled);
    }
  }
}

// Returns the count of negative pivots to the first lane of each team.
fn factorInTeams(widest: u32, step: u32) -> u32 {
  let panel = panelAt(step);
  let role = roleAt(step);
  let width = widthOf(panel);
  fetchBlock(width, panel, role);
  sync();
  syncWorkgroup();
  if (system.hasDependentRows && memberOf(role) == 0u) {
    lowerRowDiagonals(width, panel, blockEndOf(role));
  }
  let count = eliminatePivots(widest, width, panel, role);
  for (var row = 1u + memberOf(role); row < width; row += teamOf(role)) {
    divideTriangleRow(width, blockEndOf(role), row);
  }
  syncWorkgroup();
  sweepRows(width, panel, role);
  sync();
  syncWorkgroup();
  if (system.hasDependentRows) {
    addToRoundingBounds(width, panel, memberOf(role), teamOf(role));
  }
  updateLaterPanels(width, panel, memberOf(role), teamOf(role));
  sync();
  return count;
}
