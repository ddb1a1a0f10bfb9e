// LDL^T by panels, in an order that is fixed for the model: all instances share one pattern and schedule.

// Where each of the matrix's entries, and then each of its diagonal entries, lies in `factors`.
@table var<storage, read> entryCells: array<u32>;

// L D for the lower rows of this step's panels, laid out like them.
@slot var<storage, read_write> scaledRows: array<real>;

fn loadFactors() {
  for (var k = 2u * lane; k < sizes.factorCells; k += 8u * LANES) {
    factors[k] = real2(0.0);
    factors[k + 2u * LANES] = real2(0.0);
    factors[k + 4u * LANES] = real2(0.0);
    factors[k + 6u * LANES] = real2(0.0);
  }
  sync();
  startRoundingBounds();
  for (var entry = select(0u, sizes.hessianEntries, system.omitsHessian) + lane; entry < sizes.entryCount; entry += LANES) {
    let scale = equilibration[entryEnds[2u * entry]] * equilibration[entryEnds[2u * entry + 1u]];
    factors[entryCells[entry]] = scale * entries[entry];
  }
  for (var unknown = lane; unknown < sizes.unknowns; unknown += LANES) {
    factors[entryCells[sizes.entryCount + unknown]] = diagonal[unknown] * equilibration[unknown] * equilibration[unknown];
  }
  sync();
}

// A triangle is copied in twos from its end. This lane copies the cell that may be left.
fn takesOddCell(width: u32, role: u32) -> bool {
  return (triangleSize(width) & 1u) == 1u && memberOf(role) == 0u;
}

fn fetchTriangle(width: u32, panel: u32, role: u32) {
  let end = blockEndOf(role);
  let cells = firstCell(panel) + triangleSize(width);
  for (var back = 2u + 2u * memberOf(role); back <= triangleSize(width); back += 2u * teamOf(role)) {
    dense[end - back] = twoFrom(factors[cells - back]);
  }
  if (takesOddCell(width, role)) {
    dense[end - triangleSize(width)] = factors[firstCell(panel)];
  }
  for (var k = memberOf(role); k < width; k += teamOf(role)) {
    denseNumbers[originCell(end, width - k)] = k;
  }
}

fn keepTriangle(width: u32, panel: u32, role: u32) {
  let end = blockEndOf(role);
  let cells = firstCell(panel) + triangleSize(width);
  for (var back = 2u + 2u * memberOf(role); back <= triangleSize(width); back += 2u * teamOf(role)) {
    factors[cells - back] = twoFrom(dense[end - back]);
  }
  if (takesOddCell(width, role)) {
    factors[firstCell(panel)] = dense[end - triangleSize(width)];
  }
  let pivots = firstPivot(panel);
  for (var k = memberOf(role); k < width; k += teamOf(role)) {
    origins[pivots + k] = denseNumbers[originCell(end, width - k)];
    if (k + 1u < width) {
      inverseCouplings[firstCoupling(panel) + k] = dense[couplingCell(end, width - k)];
    }
  }
}

fn originalColumn(end: u32, column: u32, rows: u32) -> real2 {
  return twoFrom(factors[rows + 2u * denseNumbers[originCell(end, column)]]);
}

// Two rows of L D, two columns at a time. Of an odd width, the first column has nothing to subtract.
fn scaleTwoRows(width: u32, end: u32, rows: u32, scaled: u32) {
  if (width % 2u == 1u) {
    scaledRows[scaled] = originalColumn(end, width, rows);
  }
  for (var k = width % 2u; k < width; k += 2u) {
    let column = width - k;
    var left = originalColumn(end, column, rows);
    var right = originalColumn(end, column - 1u, rows);
    var at = cellAt(end, width, column);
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
fn divideTwoRows(width: u32, end: u32, rows: u32, scaled: u32) {
  var values = twoFrom(scaledRows[scaled]);
  var total = real2(dense[cellAt(end, width, width)]) * values;
  for (var k = 1u; k < width; k++) {
    let column = width - k;
    let next = twoFrom(scaledRows[scaled + 2u * k]);
    var nextTotal = real2(dense[cellAt(end, column, column)]) * next;
    let coupling = real2(dense[couplingCell(end, column + 1u)]);
    total = fma(coupling, next, total);
    nextTotal = fma(coupling, values, nextTotal);
    factors[rows + 2u * k - 2u] = total;
    total = nextTotal;
    values = next;
  }
  factors[rows + 2u * width - 2u] = total;
}

fn solveLowerRows(width: u32, panel: u32, role: u32) {
  let lower = firstCell(panel) + triangleSize(width);
  let cells = firstCell(panel + 1u) - lower;
  let scaled = firstScaled(panel);
  for (var at = 2u * width * memberOf(role); at < cells; at += 2u * width * teamOf(role)) {
    scaleTwoRows(width, blockEndOf(role), lower + at, scaled + at);
    divideTwoRows(width, blockEndOf(role), lower + at, scaled + at);
  }
}

// Returns the count of `factorTriangle` to the first lane of each team.
@specialised(MAX_WIDTH)
fn factorStep(widest: u32, step: u32) -> u32 {
  let panel = panelAt(step);
  let role = roleAt(step);
  let width = widthInStep(widest, panel);
  fetchTriangle(width, panel, role);
  syncWorkgroup();
  if (system.hasDependentRows && memberOf(role) == 0u) {
    lowerRowDiagonals(width, panel, blockEndOf(role));
  }
  let negative = factorTriangle(widest, width, panel, role);
  keepTriangle(width, panel, role);
  solveLowerRows(width, panel, role);
  if (system.hasDependentRows) {
    addToRoundingBounds(width, panel, role);
  }
  sync();
  updateLaterPanels(width, panel, role);
  syncBoth();
  return select(0u, negative, memberOf(role) == 0u);
}
