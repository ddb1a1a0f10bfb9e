// Evaluates the elements that are too large, or too rare, to be worth code of their own.

// Each group of like elements, for values and then for derivatives: TAPE_GROUP_SIZE numbers, which are
// its count, where its inputs, its outputs and its instructions start, and where those end.
const TAPE_GROUP_SIZE = 5u;
@table var<storage, read> tapeGroups: array<u32>;
// Five numbers each: the operation, the register written, and three arguments.
@table var<storage, read> tape: array<u32>;
@slot var<storage, read_write> registers: array<real>;

const TAPE_INPUT = 0u;
const TAPE_OPERAND = 1u;
const TAPE_OUTPUT = 2u;
const TAPE_ADD = 3u;
const TAPE_SUB = 4u;
const TAPE_MUL = 5u;
const TAPE_DIV = 6u;
const TAPE_NEG = 7u;
const TAPE_ABS = 8u;
const TAPE_SQRT = 9u;
const TAPE_FLOOR = 10u;
const TAPE_LESS = 11u;
const TAPE_LESSEQUAL = 12u;
const TAPE_EQUAL = 13u;
const TAPE_SELECT = 14u;
const TAPE_EXP = 15u;
const TAPE_EXPM1 = 16u;
const TAPE_LOG = 17u;
const TAPE_LOG1P = 18u;
const TAPE_POW = 19u;
const TAPE_SIN = 20u;
const TAPE_COS = 21u;
const TAPE_ATAN2 = 22u;

fn applyArithmetic(operation: u32, a: real, b: real) -> real {
  if (operation == TAPE_MUL) { return a * b; }
  if (operation == TAPE_ADD || operation == TAPE_SUB) { return a + select(b, -b, operation == TAPE_SUB); }
  if (operation == TAPE_DIV) { return a / b; }
  if (operation == TAPE_NEG) { return -a; }
  if (operation == TAPE_ABS) { return abs(a); }
  if (operation == TAPE_SQRT) { return sqrt(a); }
  if (operation == TAPE_FLOOR) { return floor(a); }
  if (operation == TAPE_LESS) { return select(0.0, 1.0, a < b); }
  if (operation == TAPE_LESSEQUAL) { return select(0.0, 1.0, a <= b); }
  return select(0.0, 1.0, a == b);
}

fn applyElementary(operation: u32, a: real, b: real) -> real {
  if (operation == TAPE_EXP) { return exp(a); }
  if (operation == TAPE_EXPM1) { return expm1(a); }
  if (operation == TAPE_LOG) { return log(a); }
  if (operation == TAPE_LOG1P) { return log1p(a); }
  if (operation == TAPE_POW) { return pow(a, b); }
  if (operation == TAPE_SIN) { return sin(a); }
  if (operation == TAPE_COS) { return cos(a); }
  return atan2(a, b);
}

fn readRegister(index: u32) -> real {
  return registers[index * LANES + lane];
}

// Inputs and outputs of a group lie by position and then by element, so that lanes read neighbours.
fn runInstruction(at: u32, count: u32, inputsAt: u32, outputsAt: u32, isDerivative: bool) {
  let operation = tape[at];
  let a = tape[at + 2u];
  var result = 0.0;
  if (operation == TAPE_INPUT) {
    result = operands[elementInputs[inputsAt + a * count]];
  } else if (operation == TAPE_OPERAND) {
    result = operands[a];
  } else if (operation == TAPE_OUTPUT) {
    if (isDerivative) {
      partials[outputsAt + tape[at + 3u] * count] = readRegister(a);
    } else {
      operands[outputsAt] = readRegister(a);
    }
    return;
  } else if (operation == TAPE_SELECT) {
    result = readRegister(select(tape[at + 4u], tape[at + 3u], readRegister(a) != 0.0));
  } else if (operation < TAPE_SELECT) {
    result = applyArithmetic(operation, readRegister(a), readRegister(tape[at + 3u]));
  } else {
    result = applyElementary(operation, readRegister(a), readRegister(tape[at + 3u]));
  }
  registers[tape[at + 1u] * LANES + lane] = result;
}

// Runs before both phases that need the model, so that one pipeline serves the two.
@phase
fn interpret() {
  let isDerivative = state.next == PHASE_DERIVATIVES;
  if (!isDerivative && state.next != PHASE_VALUES) {
    return;
  }
  // Groups start at the lane after the last one used, so that many small groups keep all lanes busy.
  var firstElement = lane;
  for (var group = 0u; group < sizes.tapeGroupCount; group++) {
    let at = TAPE_GROUP_SIZE * (2u * group + u32(isDerivative));
    let count = tapeGroups[at];
    var element = firstElement;
    while (element < count) {
      for (var instruction = tapeGroups[at + 3u]; instruction < tapeGroups[at + 4u]; instruction += 5u) {
        runInstruction(instruction, count, tapeGroups[at + 1u] + element, tapeGroups[at + 2u] + element, isDerivative);
      }
      element += LANES;
    }
    firstElement = element - count;
  }
}
