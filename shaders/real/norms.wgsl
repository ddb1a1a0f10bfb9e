// The parts that norms and tests over a whole vector are made of.

fn minOverLanes(share: real) -> real {
  return -maxOverLanes(-share);
}

fn anyLane(answer: bool) -> bool {
  return maxOverLanes(select(0.0, 1.0, answer)) > 0.0;
}

fn finiteSize(value: real) -> real {
  return select(0.0, abs(value), isFinite(value));
}
