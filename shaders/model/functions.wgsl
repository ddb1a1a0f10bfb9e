// From the model's own code to the problem's functions.
//
// The compiler splits every function into a sum of coefficient * element, where an element is a small nonlinear
// expression of variables and of cuts: the shared or long expressions, which are such sums themselves. The model's
// code and the interpreter evaluate the elements; the sums are gathered here, each by one lane and in a fixed order.

// The variables and the coefficients. Then, in cells that it shares with other arrays: the values of the cuts and
// the elements, the elements' derivatives, the weights of the Lagrangian, and the results of the chain rule.
@slot var<storage, read_write> operands: array<real>;
// For the model's code: each loop over like elements (its first, their count, and where their inputs and outputs
// start), and the operands that each element reads.
@table var<storage, read> codePieces: array<u32>;
@table var<storage, read> elementInputs: array<u32>;

// Terms are pairs of operands to multiply, for each row and then the objective.
@table var<storage, read> valueStart: array<u32>;
@table var<storage, read> valueTerms: array<u32>;
// One such pair for each entry of the gradient, and a pair and its row for each entry of the Jacobian.
@table var<storage, read> gradientTerms: array<u32>;
@table var<storage, read> jacobianTerms: array<u32>;
// Triples of operands (coefficient, derivative, weight) for each entry below the Hessian's diagonal and then on it.
@table var<storage, read> secondStart: array<u32>;
@table var<storage, read> secondTerms: array<u32>;

@slot var<storage, read_write> gradient: array<real>;
@slot var<storage, read_write> hessianDiagonal: array<real>;
// The KKT matrix below its diagonal: the Hessian's entries, then the Jacobian's.
@slot var<storage, read_write> entries: array<real>;
// Each entry's two unknowns, the larger first. Row r is unknown `sizes.variables + r`.
@table var<storage, read> entryEnds: array<u32>;

// A row's value, or with a stride of several terms a share of it.
fn gatherValue(row: u32, skipped: u32, stride: u32) -> real {
  var total = 0.0;
  let end = valueStart[row + 1u];
  for (var term = valueStart[row] + 2u * skipped; term < end; term += 2u * stride) {
    total = fma(operands[valueTerms[term]], operands[valueTerms[term + 1u]], total);
  }
  return total;
}

fn hasFixedVariables() -> bool {
  return state.freeVariables < sizes.variables;
}

fn secondWeight(term: u32) -> real {
  return operands[secondTerms[term + 2u]] * operands[secondTerms[term]];
}

fn gatherSecond(entry: u32) -> real {
  let start = secondStart[entry];
  let end = secondStart[entry + 1u];
  if (start == end) {
    return 0.0;
  }
  var total = secondWeight(start) * operands[secondTerms[start + 1u]];
  for (var term = start + 3u; term < end; term += 3u) {
    total = fma(secondWeight(term), operands[secondTerms[term + 1u]], total);
  }
  return total;
}

// A function that has no weight in the Lagrangian adds nothing, even if its derivatives are not finite.
fn gatherWeightedSecond(entry: u32) -> real {
  var total = 0.0;
  for (var term = secondStart[entry]; term < secondStart[entry + 1u]; term += 3u) {
    if (operands[secondTerms[term + 2u]] != 0.0) {
      total = fma(secondWeight(term), operands[secondTerms[term + 1u]], total);
    }
  }
  return total;
}

// Fixed variables have no derivatives.
fn gatherFirstDerivatives() {
  var term = 3u * lane;
  for (var entry = sizes.hessianEntries + lane; entry < sizes.entryCount; entry += LANES) {
    entries[entry] = operands[jacobianTerms[term]] * operands[jacobianTerms[term + 1u]] * rowScale[jacobianTerms[term + 2u]];
    term += 3u * LANES;
  }
  for (var entry = sizes.hessianEntries + lane; hasFixedVariables() && entry < sizes.entryCount; entry += LANES) {
    if (isFixed[entryEnds[2u * entry + 1u]]) {
      entries[entry] = 0.0;
    }
  }
  for (var i = lane; i < sizes.variables; i += LANES) {
    var value = 0.0;
    if (!isFixed[i] && !state.isRestoring) {
      value = state.objectiveScale * (operands[gradientTerms[2u * i]] * operands[gradientTerms[2u * i + 1u]]);
    }
    gradient[i] = value;
  }
}

fn hasFirstDerivatives(variable: u32) -> bool {
  var finite = isFinite(gradient[variable]);
  for (var k = jacobianStart[variable]; k < neighbourStart[variable + 1u]; k += 2u) {
    finite = finite && isFinite(entries[neighbours[k + 1u]]);
  }
  return finite;
}

fn joinsFixedVariable(entry: u32) -> bool {
  return hasFixedVariables() && (isFixed[entryEnds[2u * entry]] || isFixed[entryEnds[2u * entry + 1u]]);
}

// Returns whether this lane's entries are finite.
fn gatherHessian() -> bool {
  var finite = true;
  for (var entry = lane; entry < sizes.hessianEntries; entry += LANES) {
    var value = gatherSecond(entry);
    if (joinsFixedVariable(entry)) {
      value = 0.0;
    }
    if (!isFinite(value)) {
      value = gatherWeightedSecond(entry);
      finite = finite && isFinite(value);
    }
    entries[entry] = value;
  }
  for (var i = lane; i < sizes.variables; i += LANES) {
    var value = select(gatherSecond(sizes.hessianEntries + i), 0.0, isFixed[i]);
    if (!isFinite(value)) {
      value = gatherWeightedSecond(sizes.hessianEntries + i);
      finite = finite && isFinite(value);
    }
    hessianDiagonal[i] = value;
  }
  return finite;
}
