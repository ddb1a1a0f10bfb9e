// The chain rule through the model's cuts, applied to numbers. src/compiler/derivatives/chain.ts has the formulas.
// All of it is sums of products of `operands`, in levels whose steps do not depend on each other.

// A schedule. Its first number is where the levels' records end, and those follow: where a level's sums start, and
// where its other operations do, of which only the tape has any. A step's record is the cell that it writes and
// where its arguments start; each ends where the next starts.
@table var<storage, read> chain: array<u32>;

// A branch that is not taken passes on no derivative, even if its own is not finite. So 0 times anything is 0.
fn sumOfNonzeroProducts(start: u32, end: u32) -> real {
  var total = 0.0;
  for (var term = start; term < end; term += 2u) {
    let a = operands[chain[term]];
    let b = operands[chain[term + 1u]];
    if (a != 0.0 && b != 0.0) {
      total = fma(a, b, total);
    }
  }
  return total;
}

fn chainSum(start: u32, end: u32) -> real {
  var total = operands[chain[start]] * operands[chain[start + 1u]];
  for (var term = start + 2u; term < end; term += 2u) {
    total = fma(operands[chain[term]], operands[chain[term + 1u]], total);
  }
  if (!isFinite(total)) {
    total = sumOfNonzeroProducts(start, end);
  }
  return total;
}

fn twoOperands(term: u32, other: u32) -> real2 {
  return real2(operands[chain[term]], operands[chain[other]]);
}

// Does steps two at a time, which suits a lone lane: they are sorted, so neighbours are nearly always as long as each
// other. Returns the first that it has left undone, which is `last` at the latest.
fn addInTwos(given: u32, last: u32) -> u32 {
  var step = given;
  for (; step + 2u < last; step += 4u) {
    let start = chain[step + 1u];
    let middle = chain[step + 3u];
    let length = middle - start;
    if (chain[step + 5u] - middle != length) {
      break;
    }
    var totals = twoOperands(start, middle) * twoOperands(start + 1u, middle + 1u);
    for (var term = start + 2u; term < middle; term += 2u) {
      totals = fma(twoOperands(term, term + length), twoOperands(term + 1u, term + length + 1u), totals);
    }
    if (!isFinite(first(totals) + second(totals))) {
      break;
    }
    operands[chain[step]] = first(totals);
    operands[chain[step + 2u]] = second(totals);
  }
  return step;
}

// Each row's weight in the Lagrangian, and then the objective's.
fn storeWeights() {
  for (var row = lane; row < sizes.rows; row += LANES) {
    operands[sizes.weightsAt + row] = rowScale[row] * y[row];
  }
  if (lane == 0u) {
    operands[sizes.weightsAt + sizes.rows] = select(state.objectiveScale, 0.0, state.isRestoring);
  }
}

fn applyChainRule() {
  storeWeights();
  sync();
  for (var level = 1u; level < chain[0]; level += 2u) {
    let end = chain[level + 1u];
    for (var step = chain[level] + 2u * lane; step < end; step += 2u * LANES) {
      if (LANES == 1u) {
        step = addInTwos(step, end - 2u);
      }
      operands[chain[step]] = chainSum(chain[step + 1u], chain[step + 3u]);
    }
    sync();
  }
}
