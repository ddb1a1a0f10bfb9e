import { CODES, HEADER } from "../../generated/layout.ts";
import {
  binary,
  builtin,
  countedLoop,
  literal,
  local,
  type Expression,
  type Kernel,
  type Place,
  type Routine,
  type Statement,
  type Unit,
} from "../../lowering/ir.ts";
import type { Instruction, Primitive } from "./instructions.ts";
import { choosePieces, type CodeBudget, type Piece } from "./pieces.ts";
import { writeTape, type Tape } from "./tape.ts";
import type { Functions } from "../derivatives/functions.ts";

export { CPU_BUDGET, GPU_BUDGET, type CodeBudget } from "./pieces.ts";

/** The model's own kernels, with the tables that they and the interpreter read. */
export interface ModelCode {
  readonly unit: Unit;
  readonly pieces: readonly Piece[];
  readonly codePieces: Uint32Array;
  readonly tape: Tape;
}

/** Where counts and offsets stay in a table, the code serves any number of stages. */
export function generateModelCode(functions: Functions, budget: CodeBudget): ModelCode {
  const pieces = choosePieces(functions, budget);
  const patterns = new Map(functions.groups.map((group, index) => [group, index]));
  const routines: Routine[] = [];
  const kernels: Kernel[] = [];
  const records: number[] = [];
  for (const [part, phase] of [
    ["value", CODES.PHASE_VALUES],
    ["derivatives", CODES.PHASE_DERIVATIVES],
  ] as const) {
    const bodies: Statement[][] = [];
    let room = 0;
    for (const piece of pieces.filter((piece) => piece.part === part && !piece.interpreted)) {
      const { group, first, size } = piece;
      if (size > room) {
        bodies.push([]);
        room = budget.kernel;
      }
      room -= size;
      const name = `${part}OfPattern${patterns.get(group)}`;
      const outputsAt = part === "value" ? group.valuesAt : group.partialsAt;
      const counts = { first, count: group.elements.length, inputsAt: group.inputsAt, outputsAt };
      const body = loopOver(piece, budget.holdsCounts ? heldCounts(counts) : tabledCounts(counts, records));
      routines.push({ name, parameters: [], returns: "void", body });
      bodies.at(-1)!.push({ kind: "evaluate", value: { kind: "call", type: "void", name, args: [] } });
    }
    bodies.forEach((body, index) => {
      const name = `${part}Kernel${index}`;
      routines.push({ name, parameters: [], returns: "void", body });
      kernels.push({ name, phase });
    });
  }
  const interpreted = pieces.filter((piece) => piece.interpreted);
  return {
    unit: { header: HEADER, routines, kernels },
    pieces,
    codePieces: Uint32Array.from(records),
    tape: writeTape(functions, interpreted),
  };
}

const integer = (value: number): Expression => literal("u32", value);
const named = (name: string): Expression => local("u32", name);
const operand = (index: Expression): Place => ({ space: "slot", array: "operands", index });

function fromTable(array: string, index: Expression): Expression {
  return { kind: "load", type: "u32", place: { space: "table", array, index } };
}

type Counts = Readonly<Record<"first" | "count" | "inputsAt" | "outputsAt", number>>;

/** How a loop over elements comes by its counts. */
interface Counting {
  readonly declarations: readonly Statement[];
  countOf(name: keyof Counts): Expression;
  /** Inputs and outputs lie by position and then by element, so that lanes read and write neighbours. */
  indexOf(start: "inputsAt" | "outputsAt", position: number): Expression;
}

function heldCounts(counts: Counts): Counting {
  return {
    declarations: [],
    countOf: (name) => integer(counts[name]),
    indexOf: (start, position) =>
      binary("+", named("element"), integer(counts[start] + position * counts.count)),
  };
}

/** Adds the counts to `records`. */
function tabledCounts(counts: Counts, records: number[]): Counting {
  return {
    declarations: Object.entries(counts).map(([name, count]) => {
      const value = fromTable("codePieces", integer(records.push(count) - 1));
      return { kind: "declare", name, mutable: false, value };
    }),
    countOf: named,
    indexOf(start, position) {
      const first = binary("+", named(start), named("element"));
      return position === 0 ? first : binary("+", first, binary("*", integer(position), named("count")));
    },
  };
}

function loopOver({ group, part }: Piece, counting: Counting): Statement[] {
  const { instructions, outputs } = group.pattern[part];
  const spans = [...group.spans];
  const valueOf = (position: number): Expression => {
    const { op, value } = instructions[position];
    return op === "constant" ? literal("real", value) : local("real", `v${position}`);
  };
  const steps = instructions.flatMap((instruction, position): Statement[] => {
    if (instruction.op === "constant") return [];
    const value = operation(instruction, instruction.args.map(valueOf), counting);
    const isOwn = instruction.span && instruction.op !== "input";
    return [
      {
        kind: "declare",
        name: `v${position}`,
        mutable: false,
        value,
        spans: isOwn ? [instruction.span!] : spans,
      },
    ];
  });
  const stores = outputs.map((position, output): Statement => {
    return {
      kind: "store",
      place: operand(counting.indexOf("outputsAt", output)),
      value: valueOf(position),
      spans,
    };
  });
  const [lane, lanes] = ["lane", "LANES"].map((name): Expression => ({ kind: "given", type: "u32", name }));
  const from = binary("+", counting.countOf("first"), lane);
  return [
    ...counting.declarations,
    { ...countedLoop("element", from, counting.countOf("count"), lanes, [...steps, ...stores]), spans },
  ];
}

const ARITHMETIC: Partial<Record<Primitive, string>> = { add: "+", sub: "-", mul: "*", div: "/" };
const COMPARISONS: Partial<Record<Primitive, string>> = { less: "<", lessEqual: "<=", equal: "==" };

function operation({ op, value }: Instruction, args: Expression[], counting: Counting): Expression {
  const [a, b, c] = args;
  const [zero, one] = [literal("real", 0), literal("real", 1)];
  if (op in ARITHMETIC) return binary(ARITHMETIC[op]!, a, b);
  if (op in COMPARISONS) return builtin("select", zero, one, binary(COMPARISONS[op]!, a, b));
  if (op === "select") return builtin("select", c, b, binary("!=", a, zero));
  if (op === "neg") return { kind: "unary", type: "real", operator: "-", operand: a };
  if (op === "operand") return { kind: "load", type: "real", place: operand(builtin("u32", a)) };
  if (op !== "input") return builtin(op, ...args);
  return {
    kind: "load",
    type: "real",
    place: operand(fromTable("elementInputs", counting.indexOf("inputsAt", value))),
  };
}
