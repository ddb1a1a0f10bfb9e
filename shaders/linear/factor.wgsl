// LDL^T by panels, in an order that is fixed for the model: all instances share one pattern and schedule.

// Where each of the matrix's entries, and then each of its diagonal entries, lies in `factors`.
@table var<storage, read> entryCells: array<u32>;

// L D for the lower rows of this step's panels, laid out like them.
@slot var<storage, read_write> scaledRows: array<real>;

fn loadFactors() {
  for (var k = 8u * lane; k < sizes.factorCells; k += 8u * LANES) {
    factors[k] = real2(0.0);
    factors[k + 2u] = real2(0.0);
    factors[k + 4u] = real2(0.0);
    factors[k + 6u] = real2(0.0);
  }
  sync();
  startRoundingBounds();
  var entry = select(0u, sizes.hessianEntries, system.omitsHessian) + 2u * lane;
  for (; entry + 1u < sizes.entryCount; entry += 2u * LANES) {
    let ends = 2u * entry;
    let rows = real2(equilibration[entryEnds[ends]], equilibration[entryEnds[ends + 2u]]);
    let columns = real2(equilibration[entryEnds[ends + 1u]], equilibration[entryEnds[ends + 3u]]);
    let values = timesPower(twoFrom(entries[entry]), timesPower(rows, columns));
    factors[entryCells[entry]] = first(values);
    factors[entryCells[entry + 1u]] = second(values);
  }
  if (entry < sizes.entryCount) {
    let scale = timesPower(equilibration[entryEnds[2u * entry]], equilibration[entryEnds[2u * entry + 1u]]);
    factors[entryCells[entry]] = timesPower(entries[entry], scale);
  }
  for (var unknown = lane; unknown < sizes.unknowns; unknown += LANES) {
    let scale = equilibration[unknown];
    factors[entryCells[sizes.entryCount + unknown]] = timesPower(timesPower(diagonal[unknown], scale), scale);
  }
  sync();
}

// Returns each panel's count of negative pivots to one lane.
fn factorStep(step: u32) -> u32 {
  if (LANES == 1u) {
    return factorAlone(stepWidths[step], step);
  } else {
    return factorInTeams(stepWidths[step], step);
  }
}

// Solves with the factors, in place on `work`, which is in the order of elimination.
fn substitute() {
  for (var step = 0u; step < sizes.steps; step++) {
    if (LANES == 1u) {
      forwardAlone(stepWidths[step], step);
    } else {
      forwardInTeams(step);
    }
  }
  for (var left = sizes.steps; left > 0u; left--) {
    if (LANES == 1u) {
      backwardAlone(stepWidths[left - 1u], left - 1u);
    } else {
      backwardInTeams(left - 1u);
    }
  }
}
