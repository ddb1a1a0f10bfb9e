// Assembles and factors the KKT matrix, and has its inertia judged.

@phase(PHASE_FACTOR)
fn factor() {
  assembleDiagonal();
  equilibrate(passesNeeded());
  loadFactors();
  var count = 0u;
  var foreseen = 0u;
  for (var step = 0u; step < sizes.steps; step++) {
    let more = factorStep(step);
    count = (count + more % NULL_PIVOT) | (more & NULL_PIVOT);
    // Only a lone lane has the whole count at hand. A trace goes on to show all of it, and decides the same.
    if (LANES == 1u) {
      foreseen = max(foreseen, foreseeTooManyNegative(count, step));
      if (agree(foreseen > 0u && !settings.traced)) {
        break;
      }
    }
  }
  let negative = max(foreseen, u32(sumOverLanes(real(count % NULL_PIVOT))));
  let isSingular = anyLane(count >= NULL_PIVOT && foreseen == 0u);
  if (lane == 0u) {
    system.negativePivots = negative;
    run.scaledIteration = select(run.iterations, 0u, isLeastSquares());
    if (!isLeastSquares()) {
      tally.factorizations++;
      tally.factoredDeltaX = run.perturbation.deltaX;
      tally.factoredDeltaC = run.perturbation.deltaC;
    }
    judgeInertia(negative, isSingular);
  }
}
