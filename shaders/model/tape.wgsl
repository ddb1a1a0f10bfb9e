// The interpreter. It evaluates the cuts, layer by layer, and the elements that are too large or too rare to be
// worth code of their own. Each lane takes single steps of a level, so all work side by side even on one element.

// Where the schedule of the derivatives starts, then that of the values, then that of the derivatives. Each is
// laid out as `chain` is. The arguments of an operation are its code and three cells.
@table var<storage, read> tape: array<u32>;

const TAPE_ADD = 0u;
const TAPE_SUB = 1u;
const TAPE_DIV = 2u;
const TAPE_NEG = 3u;
const TAPE_ABS = 4u;
const TAPE_SQRT = 5u;
const TAPE_FLOOR = 6u;
const TAPE_LESS = 7u;
const TAPE_LESSEQUAL = 8u;
const TAPE_EQUAL = 9u;
const TAPE_SELECT = 10u;
const TAPE_EXP = 11u;
const TAPE_EXPM1 = 12u;
const TAPE_LOG = 13u;
const TAPE_LOG1P = 14u;
const TAPE_POW = 15u;
const TAPE_SIN = 16u;
const TAPE_COS = 17u;
const TAPE_ATAN2 = 18u;
const TAPE_OPERAND = 19u;

fn tapeOperation(at: u32) -> real {
  let operation = tape[at];
  let a = operands[tape[at + 1u]];
  let b = operands[tape[at + 2u]];
  if (operation == TAPE_ADD || operation == TAPE_SUB) { return a + select(b, -b, operation == TAPE_SUB); }
  if (operation == TAPE_SELECT) { return select(operands[tape[at + 3u]], b, a != 0.0); }
  if (operation == TAPE_DIV) { return a / b; }
  if (operation == TAPE_NEG) { return -a; }
  if (operation == TAPE_ABS) { return abs(a); }
  if (operation == TAPE_LESS) { return select(0.0, 1.0, a < b); }
  if (operation == TAPE_LESSEQUAL) { return select(0.0, 1.0, a <= b); }
  if (operation == TAPE_EQUAL) { return select(0.0, 1.0, a == b); }
  if (operation == TAPE_OPERAND) { return operands[u32(a)]; }
  if (operation == TAPE_SQRT) { return sqrt(a); }
  if (operation == TAPE_FLOOR) { return floor(a); }
  if (operation == TAPE_SIN) { return sin(a); }
  if (operation == TAPE_COS) { return cos(a); }
  if (operation == TAPE_EXP) { return exp(a); }
  if (operation == TAPE_EXPM1) { return expm1(a); }
  if (operation == TAPE_LOG) { return log(a); }
  if (operation == TAPE_LOG1P) { return log1p(a); }
  if (operation == TAPE_POW) { return pow(a, b); }
  return atan2(a, b);
}

fn tapeSum(start: u32, end: u32) -> real {
  var total = operands[tape[start]] * operands[tape[start + 1u]];
  for (var term = start + 2u; term < end; term += 2u) {
    total = fma(operands[tape[term]], operands[tape[term + 1u]], total);
  }
  return total;
}

fn runLevel(level: u32) {
  let middle = tape[level + 1u];
  for (var step = tape[level] + 2u * lane; step < middle; step += 2u * LANES) {
    operands[tape[step]] = tapeSum(tape[step + 1u], tape[step + 3u]);
  }
  let end = tape[level + 2u];
  for (var step = middle + 2u * lane; step < end; step += 2u * LANES) {
    operands[tape[step]] = tapeOperation(tape[step + 1u]);
  }
}

// Runs before the model's code in both its phases, so that one pipeline serves the two.
@phase
fn interpret() {
  let isDerivative = agree(state.next == PHASE_DERIVATIVES);
  if (!agree(isDerivative || state.next == PHASE_VALUES)) {
    return;
  }
  let start = select(1u, tape[0], isDerivative);
  for (var level = start + 1u; level < tape[start]; level += 2u) {
    runLevel(level);
    sync();
  }
}
