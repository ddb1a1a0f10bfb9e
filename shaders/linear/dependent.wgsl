// Where constraints are dependent, the pivot of the last of them is about -deltaC: all that is left when sums
// as large as 1 / Sigma cancel. Their rounding can be far above deltaC, and would then decide the inertia.
// A solver that may delay pivots avoids such sums; one with a fixed order cannot. So in the factors alone, each
// constraint's diagonal is lowered by a bound on that rounding, and refinement takes the difference out again.
//
// `work` holds, for each place, the sum of the sizes of what has been subtracted from its diagonal.

const ROUNDING_MARGIN = 16.0;

// The scaled matrix's entries are about 1 at most.
fn startRoundingBounds() {
  for (var place = lane; system.hasDependentRows && place < sizes.unknowns; place += LANES) {
    work[place] = 1.0;
  }
}

@specialised
fn addToRoundingBounds(width: u32, panel: u32, member: u32, team: u32) {
  let lower = firstLowerCell(panel, width);
  var at = 2u * width * member;
  for (var row = firstRow(panel) + 2u * member; row < firstRow(panel + 1u); row += 2u * team) {
    var totals = real2(0.0);
    for (var k = at; k < at + 2u * width; k += 2u) {
      totals += abs(twoFrom(factors[lower + k]) * twoFrom(scaledRows[firstScaled(panel) + k]));
    }
    work[panelRows[row]] += first(totals);
    work[panelRows[row + 1u]] += second(totals);
    at += 2u * width * team;
  }
}

// Before a triangle in workgroup memory is factored.
@specialised
fn lowerRowDiagonals(width: u32, panel: u32, end: u32) {
  for (var k = 0u; k < width; k++) {
    let place = firstPivot(panel) + k;
    if (placeIsRow[place] == 1u) {
      dense[cellAt(end, width - k, width - k)] -= ROUNDING_MARGIN * EPSILON * work[place];
    }
  }
}
