// The parts that norms and tests over a whole vector are made of.

// In pairs of f32 these cost much less than + and -. They will do where a and b are themselves rounded results.
fn quickSum(a: real, b: real) -> real {
  return fma(b, 1.0, a);
}

fn quickDifference(a: real, b: real) -> real {
  return fma(-b, 1.0, a);
}

fn minOverLanes(share: real) -> real {
  return -maxOverLanes(-share);
}

fn anyLane(answer: bool) -> bool {
  return maxOverLanes(select(0.0, 1.0, answer)) > 0.0;
}

fn finiteSize(value: real) -> real {
  return select(0.0, abs(value), isFinite(value));
}
