// From the model's own code to the problem's functions.
//
// The compiler splits every function into a sum of coefficient * element, where an element is a small
// nonlinear expression. The model's code evaluates the elements; the sums are gathered here, each by
// one lane and in a fixed order.

// The variables, the coefficients, then each element's value.
@slot var<storage, read_write> operands: array<real>;
// The elements' first and second derivatives. They share their memory with `factors`.
@slot var<storage, read_write> partials: array<real>;
// For the model's code: each group of like elements (its count, and where its inputs, values and partials
// start), and the operands that each element reads.
@table var<storage, read> codeGroups: array<u32>;
@table var<storage, read> elementInputs: array<u32>;

// Terms are pairs (coefficient, operand) for each row and then the objective.
@table var<storage, read> valueStart: array<u32>;
@table var<storage, read> valueTerms: array<u32>;
// Pairs (coefficient, partial) for each entry of the gradient, and then for each of the Jacobian's sums.
@table var<storage, read> firstStart: array<u32>;
@table var<storage, read> firstTerms: array<u32>;
// One triple (coefficient, partial, row) for each entry of the Jacobian. Where the term is linear or there are
// several, the partial is one of the sums, which follow the elements' own.
@table var<storage, read> jacobianTerms: array<u32>;
// Triples (coefficient, partial, row) for each entry below the Hessian's diagonal and then on it.
@table var<storage, read> secondStart: array<u32>;
@table var<storage, read> secondTerms: array<u32>;
// In place of a partial, for a linear term.
const NO_PARTIAL = 4294967295u;

@slot var<storage, read_write> gradient: array<real>;
@slot var<storage, read_write> hessianDiagonal: array<real>;
// The KKT matrix below its diagonal: the Hessian's entries, then the Jacobian's.
@slot var<storage, read_write> entries: array<real>;
// Each entry's two unknowns, the larger first. Row r is unknown `sizes.variables + r`.
@table var<storage, read> entryEnds: array<u32>;

fn gatherValue(row: u32) -> real {
  var total = 0.0;
  let end = valueStart[row + 1u];
  for (var term = valueStart[row]; term < end; term += 2u) {
    total = fma(operands[valueTerms[term]], operands[valueTerms[term + 1u]], total);
  }
  return total;
}

fn gatherFirst(sum: u32) -> real {
  var total = 0.0;
  let end = firstStart[sum + 1u];
  for (var term = firstStart[sum]; term < end; term += 2u) {
    var value = operands[firstTerms[term]];
    if (firstTerms[term + 1u] != NO_PARTIAL) {
      value *= partials[firstTerms[term + 1u]];
    }
    total += value;
  }
  return total;
}

fn hasFixedVariables() -> bool {
  return state.freeVariables < sizes.variables;
}

// `work` holds each row's weight in the Lagrangian, and then the objective's.
fn gatherSecond(entry: u32) -> real {
  var total = 0.0;
  let end = secondStart[entry + 1u];
  for (var term = secondStart[entry]; term < end; term += 3u) {
    let weight = work[secondTerms[term + 2u]];
    if (weight != 0.0) {
      total = fma(weight * operands[secondTerms[term]], partials[secondTerms[term + 1u]], total);
    }
  }
  return total;
}

// Returns how many of this lane's entries are not finite.
fn gatherJacobian() -> u32 {
  for (var sum = lane; sum < sizes.jacobianSums; sum += LANES) {
    partials[sizes.elementPartials + sum] = gatherFirst(sizes.variables + sum);
  }
  sync();
  var faults = 0u;
  var term = 3u * lane;
  for (var entry = sizes.hessianEntries + lane; entry < sizes.entryCount; entry += LANES) {
    let value = operands[jacobianTerms[term]] * partials[jacobianTerms[term + 1u]] * rowScale[jacobianTerms[term + 2u]];
    entries[entry] = value;
    faults += u32(!isFinite(value));
    term += 3u * LANES;
  }
  return faults;
}

// Fixed variables have no derivatives. Returns how many faults go with them.
fn clearFixedColumns() -> u32 {
  var faults = 0u;
  for (var entry = sizes.hessianEntries + lane; hasFixedVariables() && entry < sizes.entryCount; entry += LANES) {
    if (isFixed[entryEnds[2u * entry + 1u]]) {
      faults += u32(!isFinite(entries[entry]));
      entries[entry] = 0.0;
    }
  }
  return faults;
}

// Returns whether this lane's entries are finite.
fn gatherFirstDerivatives() -> bool {
  var faults = gatherJacobian();
  faults -= clearFixedColumns();
  for (var i = lane; i < sizes.variables; i += LANES) {
    var value = 0.0;
    if (!isFixed[i] && !state.isRestoring) {
      value = state.objectiveScale * gatherFirst(i);
    }
    gradient[i] = value;
    faults += u32(!isFinite(value));
  }
  return faults == 0u;
}

fn gatherHessian() -> bool {
  for (var row = lane; row < sizes.rows; row += LANES) {
    work[row] = rowScale[row] * y[row];
  }
  if (lane == 0u) {
    work[sizes.rows] = select(state.objectiveScale, 0.0, state.isRestoring);
  }
  sync();
  var finite = true;
  for (var entry = lane; entry < sizes.hessianEntries; entry += LANES) {
    var value = gatherSecond(entry);
    if (hasFixedVariables() && (isFixed[entryEnds[2u * entry]] || isFixed[entryEnds[2u * entry + 1u]])) {
      value = 0.0;
    }
    entries[entry] = value;
    if (!isFinite(value)) {
      finite = false;
    }
  }
  for (var i = lane; i < sizes.variables; i += LANES) {
    let value = select(gatherSecond(sizes.hessianEntries + i), 0.0, isFixed[i]);
    hessianDiagonal[i] = value;
    finite = finite && isFinite(value);
  }
  return finite;
}
