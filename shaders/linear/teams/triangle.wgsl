// A team factors a panel's triangle, in workgroup memory. Its first lane takes each pivot, and all apply it.

// The first lane applies this many last pivots by itself, which is quicker than two barriers.
const LONE_PIVOTS = 3u;

fn fetchBlock(width: u32, panel: u32, role: u32) {
  let end = blockEndOf(role);
  let cells = firstLowerCell(panel, width);
  let size = triangleSize(width);
  let team = teamOf(role);
  for (var back = 1u + memberOf(role); back <= size; back += team) {
    dense[end - back] = factors[cells - back];
  }
  for (var k = memberOf(role); k < width; k += team) {
    denseNumbers[originCell(end, width - k)] = k;
  }
}

// Takes the pivot at n off the later columns. With lanes to spare, two share a column.
fn applyPivot(n: u32, end: u32, isDouble: bool, member: u32, team: u32) {
  let columns = n - 1u - u32(isDouble);
  let halving = u32(team >= 2u * columns);
  let stride = 1u + halving;
  let left = cellAt(end, n, 0u);
  let right = left + n - 1u;
  for (var column = 1u + (member >> halving); column <= columns; column += team) {
    let own = cellAt(end, column, 0u);
    let inLeft = dense[left - column];
    if (isDouble) {
      let inRight = dense[right - column];
      let ofLeft = -doubleMultiplier(end, n, n, inLeft, inRight);
      let ofRight = -doubleMultiplier(end, n, n - 1u, inRight, inLeft);
      for (var row = 1u + (member & halving); row <= column; row += stride) {
        dense[own - row] = fma(ofRight, dense[right - row], addProduct(ofLeft, dense[left - row], dense[own - row]));
      }
    } else {
      let multiplier = -(inLeft * dense[left - n]);
      for (var row = 1u + (member & halving); row <= column; row += stride) {
        dense[own - row] = fma(multiplier, dense[left - row], dense[own - row]);
      }
    }
  }
}

// All lanes call this. Returns the count of negative pivots to the first of each team.
fn eliminatePivots(widest: u32, width: u32, panel: u32, role: u32) -> u32 {
  let end = blockEndOf(role);
  let member = memberOf(role);
  var count = 0u;
  var isDouble = false;
  for (var n = widest; n > 0u; n--) {
    let isShared = n > LONE_PIVOTS;
    let isDue = n <= width && !isDouble && (isShared || member == 0u);
    if (isDue && member == 0u) {
      let outcome = takePivot(n, panel, end);
      denseNumbers[end] = outcome;
      count = countedWith(count, outcome);
    }
    if (isShared) {
      syncWorkgroup();
    }
    isDouble = isDue && (denseNumbers[end] & PIVOT_IS_DOUBLE) != 0u;
    if (isDue) {
      applyPivot(n, end, isDouble, member, select(1u, teamOf(role), isShared));
    }
    if (isShared || n == 1u) {
      syncWorkgroup();
    }
  }
  return count;
}

fn startsDouble(end: u32, column: u32) -> bool {
  return dense[couplingCell(end, column)] != 0.0;
}

// The pivots have left their columns as L D. This turns one row of them into L.
fn divideTriangleRow(width: u32, end: u32, row: u32) {
  var own = end - triangleSize(width);
  for (var n = width; n > row; n--) {
    let at = own + n - row;
    if (!startsDouble(end, n)) {
      dense[at] *= dense[own];
    } else if (n - 1u > row) {
      let inLeft = dense[at];
      let inRight = dense[at + n - 1u];
      dense[at] = doubleMultiplier(end, n, n, inLeft, inRight);
      dense[at + n - 1u] = doubleMultiplier(end, n, n - 1u, inRight, inLeft);
      own += n;
      n--;
    }
    own += n;
  }
}
