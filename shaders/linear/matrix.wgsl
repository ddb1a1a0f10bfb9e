// The KKT matrix of equation (13) in Waechter and Biegler (2006). Slacks, and restoration's n and p, each
// touch one row, so they are eliminated into that row's diagonal. The pattern is then the same in all
// branches:
//     [ W + Sigma + deltaX    J^T                                 ]
//     [ J                     -deltaC - sum of 1 / (Sigma + deltaX) ]

// Pairs (other unknown, entry) for each unknown. A variable's Jacobian entries start at `jacobianStart`.
// Both parts are padded to an even number of pairs, with the zero that follows the last entry.
@table var<storage, read> neighbourStart: array<u32>;
@table var<storage, read> jacobianStart: array<u32>;
@table var<storage, read> neighbours: array<u32>;

@slot var<storage, read_write> diagonal: array<real>;
// 1 / (Sigma + deltaX) for s.
@slot var<storage, read_write> compliance: array<real>;
// Ruiz's scaling of each unknown: a power of two.
@slot var<storage, read_write> equilibration: array<real>;
// One number for each unknown, for whichever phase is running.
@slot var<storage, read_write> work: array<real>;

// In a smaller matrix, shortcuts would save next to nothing.
const LARGE_SIZE = 256u;

fn isLarge() -> bool {
  return sizes.unknowns > LARGE_SIZE;
}

// Equation (36) has the identity in place of the Hessian.
fn isLeastSquares() -> bool {
  return system.kind >= SYSTEM_MULTIPLIERS;
}

fn firstNeighbour(unknown: u32, withoutHessian: bool) -> u32 {
  if (withoutHessian) {
    return jacobianStart[unknown];
  }
  return neighbourStart[unknown];
}

// A row's own primals are its s, n and p, as far as it has them now. `position` 0, 1, 2 names them.
fn firstRowPrimal(row: u32) -> u32 {
  return u32(row >= sizes.slacks);
}

fn rowPrimalsEnd() -> u32 {
  return select(1u, 3u, state.isRestoring);
}

fn rowPrimal(row: u32, position: u32) -> u32 {
  return select(sizes.primals + (position - 1u) * sizes.rows, sizes.variables, position == 0u) + row;
}

fn primalCurvature(i: u32) -> real {
  if (isLeastSquares() || !isFree(i)) {
    return 1.0;
  }
  var curvature = barrierCurvature(i) + run.perturbation.deltaX;
  if (i < sizes.variables) {
    curvature += hessianDiagonal[i];
    if (state.isRestoring) {
      curvature = fma(run.barrier.iterateProximityWeight, proximityScale(i), curvature);
    }
  }
  return curvature;
}

// The slack of a row with no bounds has no curvature at all.
fn inverseCurvature(curvature: real) -> real {
  return 1.0 / max(curvature, 1e-28);
}

// 1 / (Sigma + deltaX) for one of a row's own primals. Restoration is rare, so those of n and p are not kept.
fn complianceOf(i: u32) -> real {
  if (i < sizes.primals) {
    return compliance[i - sizes.variables];
  }
  if (isLeastSquares()) {
    return 1.0;
  }
  return inverseCurvature(z[boundStart[i]] / iterateGap(boundStart[i], x[i]) + run.perturbation.deltaX);
}

fn assembleDiagonal() {
  for (var i = lane; i < sizes.primals; i += LANES) {
    let curvature = primalCurvature(i);
    if (i < sizes.variables) {
      diagonal[i] = curvature;
    } else {
      compliance[i - sizes.variables] = select(0.0, inverseCurvature(curvature), isFree(i));
    }
  }
  sync();
  for (var row = lane; row < sizes.rows; row += LANES) {
    var total = select(run.perturbation.deltaC, 0.0, isLeastSquares());
    for (var position = firstRowPrimal(row); position < rowPrimalsEnd(); position++) {
      total += complianceOf(rowPrimal(row, position));
    }
    diagonal[sizes.variables + row] = -total;
  }
  sync();
}

// About 1 / sqrt(size).
fn balancingPower(size: real) -> real {
  return select(1.0, powerOfTwo(-((exponent(size) + 1) >> 1)), size > 1e-30);
}

// A pass of Ruiz's scaling, which brings each row's largest entry nearer to 1: from `work` to `equilibration`.
fn balanceRows() {
  let withoutHessian = isLeastSquares();
  for (var unknown = lane; unknown < sizes.unknowns; unknown += LANES) {
    var largest = real2(abs(diagonal[unknown]) * work[unknown]);
    let end = neighbourStart[unknown + 1u];
    for (var k = firstNeighbour(unknown, withoutHessian); k < end; k += 4u) {
      let values = real2(entries[neighbours[k + 1u]], entries[neighbours[k + 3u]]);
      largest = max(largest, abs(values * real2(work[neighbours[k]], work[neighbours[k + 2u]])));
    }
    equilibration[unknown] = work[unknown] * balancingPower(max(first(largest), second(largest)) * work[unknown]);
  }
}

// The passes that this matrix needs. A large one starts from the scaling of the Newton system before it,
// unless refinement has failed with that; and a change of deltaX or deltaC alone needs no pass.
fn passesNeeded() -> u32 {
  if (!isLarge() || isLeastSquares() || system.refactorings > 0u || run.scaledIteration == 0u) {
    return 2u;
  }
  return u32(run.scaledIteration != run.iterations);
}

// Scales the matrix so that no entry is much above 1. A barrier must follow.
fn equilibrate() {
  var passes = passesNeeded();
  for (var unknown = lane; unknown < sizes.unknowns; unknown += LANES) {
    var scale = 1.0;
    if (passes < 2u) {
      scale = equilibration[unknown];
      if (abs(diagonal[unknown]) * scale * scale > 2.0) {
        scale = balancingPower(abs(diagonal[unknown]));
      }
    }
    equilibration[unknown] = scale;
  }
  while (agree(passes > 0u)) {
    for (var unknown = lane; unknown < sizes.unknowns; unknown += LANES) {
      work[unknown] = equilibration[unknown];
    }
    sync();
    balanceRows();
    passes--;
  }
}

// One row of the matrix, without its diagonal, times `solution`.
fn multiplyOffDiagonal(unknown: u32, withoutHessian: bool) -> real {
  var total = 0.0;
  let end = neighbourStart[unknown + 1u];
  for (var k = firstNeighbour(unknown, withoutHessian); k < end; k += 4u) {
    total = fma(entries[neighbours[k + 1u]], solution[neighbours[k]], total);
    total = fma(entries[neighbours[k + 3u]], solution[neighbours[k + 2u]], total);
  }
  return total;
}
