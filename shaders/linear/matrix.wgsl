// A sparse symmetric matrix, as `diagonal` and `entries`: its scaling, and its product with a vector.

// Pairs (other unknown, entry) for each unknown. A variable's Jacobian entries start at `jacobianStart`.
// Both parts are padded to an even number of pairs, with the zero that follows the last entry.
@table var<storage, read> neighbourStart: array<u32>;
@table var<storage, read> jacobianStart: array<u32>;
@table var<storage, read> neighbours: array<u32>;

@slot var<storage, read_write> diagonal: array<real>;
// Ruiz's scaling of each unknown: a power of two.
@slot var<storage, read_write> equilibration: array<real>;
// One number for each unknown, for whichever phase is running.
@slot var<storage, read_write> work: array<real>;

// In a smaller matrix, shortcuts would save next to nothing.
const LARGE_SIZE = 256u;

fn isLarge() -> bool {
  return sizes.unknowns > LARGE_SIZE;
}

fn firstNeighbour(unknown: u32, withoutHessian: bool) -> u32 {
  if (withoutHessian) {
    return jacobianStart[unknown];
  }
  return neighbourStart[unknown];
}

// About 1 / sqrt(size).
fn balancingPower(size: real) -> real {
  return select(1.0, powerOfTwo(-((exponent(size) + 1) >> 1)), size > 1e-30);
}

// A pass of Ruiz's scaling, which brings each row's largest entry nearer to 1: from `work` to `equilibration`.
fn balanceRows() {
  let withoutHessian = system.omitsHessian;
  for (var unknown = lane; unknown < sizes.unknowns; unknown += LANES) {
    var largest = real2(timesPower(abs(diagonal[unknown]), work[unknown]));
    let end = neighbourStart[unknown + 1u];
    for (var k = firstNeighbour(unknown, withoutHessian); k < end; k += 4u) {
      let values = real2(entries[neighbours[k + 1u]], entries[neighbours[k + 3u]]);
      largest = max(largest, abs(timesPower(values, real2(work[neighbours[k]], work[neighbours[k + 2u]]))));
    }
    let size = timesPower(max(first(largest), second(largest)), work[unknown]);
    equilibration[unknown] = timesPower(work[unknown], balancingPower(size));
  }
}

const PASSES_FROM_SCRATCH = 2u;

// Scales the matrix so that no entry is much above 1. With fewer passes, it starts from the last scaling.
// A barrier must follow.
fn equilibrate(passes: u32) {
  for (var unknown = lane; unknown < sizes.unknowns; unknown += LANES) {
    var scale = 1.0;
    if (passes < PASSES_FROM_SCRATCH) {
      scale = equilibration[unknown];
      if (timesPower(timesPower(abs(diagonal[unknown]), scale), scale) > 2.0) {
        scale = balancingPower(abs(diagonal[unknown]));
      }
    }
    equilibration[unknown] = scale;
  }
  var left = passes;
  while (agree(left > 0u)) {
    for (var unknown = lane; unknown < sizes.unknowns; unknown += LANES) {
      work[unknown] = equilibration[unknown];
    }
    sync();
    balanceRows();
    left--;
  }
}

// One row of the matrix, without its diagonal, times `solution`.
fn multiplyOffDiagonal(unknown: u32, withoutHessian: bool) -> real {
  var total = 0.0;
  let end = neighbourStart[unknown + 1u];
  for (var k = firstNeighbour(unknown, withoutHessian); k < end; k += 4u) {
    total = addProduct(entries[neighbours[k + 1u]], solution[neighbours[k]], total);
    total = fma(entries[neighbours[k + 3u]], solution[neighbours[k + 2u]], total);
  }
  return total;
}
