// The user's scaling of the variables (section 3.8 of Waechter and Biegler 2006): the solver works on
// x = scale * (the model's variable). Without it, `variableScale` has no cells.

@slot var<storage, read_write> variableScale: array<real>;

// Of any unknown of the KKT matrix, or any primal.
fn scaleOf(i: u32) -> real {
  if (i < sizes.scaledVariables) {
    return variableScale[i];
  }
  return 1.0;
}

fn inModelUnits(i: u32, value: real) -> real {
  if (i < sizes.scaledVariables) {
    return value / variableScale[i];
  }
  return value;
}

// Takes the model's derivatives to the scaled variables.
fn scaleDerivatives() {
  if (sizes.scaledVariables == 0u) {
    return;
  }
  for (var i = lane; i < sizes.scaledVariables; i += LANES) {
    gradient[i] /= variableScale[i];
    hessianDiagonal[i] = hessianDiagonal[i] / variableScale[i] / variableScale[i];
  }
  for (var entry = lane; entry < sizes.entryCount; entry += LANES) {
    entries[entry] = inModelUnits(entryEnds[2u * entry], inModelUnits(entryEnds[2u * entry + 1u], entries[entry]));
  }
  sync();
}
