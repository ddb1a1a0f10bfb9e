// The KKT matrix of equation (13) in Waechter and Biegler (2006). Slacks, and restoration's n and p, each
// touch one row, so they are eliminated into that row's diagonal. The pattern is then the same in all
// branches:
//     [ W + Sigma + deltaX    J^T                                 ]
//     [ J                     -deltaC - sum of 1 / (Sigma + deltaX) ]

// 1 / (Sigma + deltaX) for s.
@slot var<storage, read_write> compliance: array<real>;

// Equation (36) has the identity in place of the Hessian.
fn isLeastSquares() -> bool {
  return system.omitsHessian;
}

fn isOriginalNewton() -> bool {
  return system.kind == SYSTEM_NEWTON && isOriginal() && !isLeastSquares();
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
  var curvature = quickSum(barrierCurvature(i), run.perturbation.deltaX);
  if (i < sizes.variables) {
    curvature = quickSum(curvature, hessianDiagonal[i]);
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

@usually(isOriginalNewton)
fn assembleDiagonal() {
  for (var i = lane; i < sizes.variables; i += LANES) {
    diagonal[i] = primalCurvature(i);
  }
  for (var row = lane; row < sizes.rows; row += LANES) {
    var total = select(run.perturbation.deltaC, 0.0, isLeastSquares());
    if (row < sizes.slacks) {
      let slack = sizes.variables + row;
      compliance[row] = select(0.0, inverseCurvature(primalCurvature(slack)), isFree(slack));
      total += compliance[row];
    }
    for (var position = 1u; position < rowPrimalsEnd(); position++) {
      total += complianceOf(rowPrimal(row, position));
    }
    diagonal[sizes.variables + row] = -total;
  }
  sync();
}
