import { CODES, HEADER } from "../generated/layout.ts";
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
} from "../lowering/ir.ts";
import type { Functions, PlacedGroup } from "./derivatives/functions.ts";
import type { Instruction, Listing, Primitive } from "./code/instructions.ts";
import { writeTape, type Tape } from "./code/tape.ts";

/** How much code a back end compiles in good time, in inlined operations. The rest is interpreted. */
export interface CodeBudget {
  readonly kernel: number;
  readonly total: number;
}

/** Shader compilers inline every operation on pairs, and their time grows faster than the code. */
export const GPU_BUDGET: CodeBudget = { kernel: 300, total: 900 };
export const CPU_BUDGET: CodeBudget = { kernel: 10_000, total: 200_000 };

/** The model's own kernels, with the tables that they and the interpreter read. */
export interface ModelCode {
  readonly unit: Unit;
  readonly codeGroups: Uint32Array;
  readonly tape: Tape;
}

const INLINED_SIZE: Partial<Record<Primitive, number>> = {
  ...{ input: 0.2, constant: 0, neg: 0, abs: 0.2, select: 0.2, less: 0.2, lessEqual: 0.2, equal: 0.2 },
  ...{ exp: 12, expm1: 12, log: 14, log1p: 14, sin: 14, cos: 14, atan2: 12, pow: 34 },
};

function sizeOf({ instructions }: Listing): number {
  return instructions.reduce((total, { op }) => total + (INLINED_SIZE[op] ?? 1), 1);
}

/** Groups with many elements are the first to get code. Counts and offsets stay in a table. */
export function generateModelCode(functions: Functions, budget: CodeBudget): ModelCode {
  let left = budget.total;
  const chosen = new Set<PlacedGroup>();
  for (const group of functions.groups.toSorted((a, b) => b.elements.length - a.elements.length)) {
    const sizes = [sizeOf(group.pattern.value), sizeOf(group.pattern.derivatives)];
    if (Math.max(...sizes) > budget.kernel || sizes[0] + sizes[1] > left) continue;
    left -= sizes[0] + sizes[1];
    chosen.add(group);
  }
  const groups = functions.groups.filter((group) => chosen.has(group));

  const routines: Routine[] = [];
  const kernels: Kernel[] = [];
  for (const [part, phase] of [
    ["value", CODES.PHASE_VALUES],
    ["derivatives", CODES.PHASE_DERIVATIVES],
  ] as const) {
    const bodies: Statement[][] = [];
    let room = 0;
    groups.forEach((group, index) => {
      const size = sizeOf(group.pattern[part]);
      if (size > room) {
        bodies.push([]);
        room = budget.kernel;
      }
      room -= size;
      const routine = groupRoutine(group, index, part);
      routines.push(routine);
      bodies
        .at(-1)!
        .push({ kind: "evaluate", value: { kind: "call", type: "void", name: routine.name, args: [] } });
    });
    bodies.forEach((body, index) => {
      const name = `${part}Kernel${index}`;
      routines.push({ name, parameters: [], returns: "void", body });
      kernels.push({ name, phase });
    });
  }
  const records = groups.flatMap(({ elements, inputsAt, valuesAt, partialsAt }) => [
    elements.length,
    inputsAt,
    valuesAt,
    partialsAt,
  ]);
  const interpreted = functions.groups.filter((group) => !chosen.has(group));
  return {
    unit: { header: HEADER, routines, kernels },
    codeGroups: Uint32Array.from(records),
    tape: writeTape(interpreted, functions),
  };
}

const integer = (value: number): Expression => literal("u32", value);
const named = (name: string): Expression => local("u32", name);
const inSlot = (array: string, index: Expression): Place => ({ space: "slot", array, index });

function fromTable(array: string, index: Expression): Expression {
  return { kind: "load", type: "u32", place: { space: "table", array, index } };
}

/** Inputs and outputs lie by position and then by element, so that lanes read and write neighbours. */
function elementIndex(start: string, position: number): Expression {
  const first = binary("+", named(start), named("element"));
  return position === 0 ? first : binary("+", first, binary("*", integer(position), named("count")));
}

function groupRoutine(group: PlacedGroup, index: number, part: "value" | "derivatives"): Routine {
  const { instructions, outputs } = group.pattern[part];
  const spans = [...group.spans];
  const valueOf = (position: number): Expression => {
    const { op, value } = instructions[position];
    return op === "constant" ? literal("real", value) : local("real", `v${position}`);
  };
  const steps = instructions.flatMap((instruction, position): Statement[] => {
    if (instruction.op === "constant") return [];
    const value = operation(instruction, instruction.args.map(valueOf));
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
    const place = inSlot(part === "value" ? "operands" : "partials", elementIndex("outputsAt", output));
    return { kind: "store", place, value: valueOf(position), spans };
  });
  const record = (name: string, field: number): Statement => {
    return {
      kind: "declare",
      name,
      mutable: false,
      value: fromTable("codeGroups", integer(4 * index + field)),
    };
  };
  const [lane, lanes] = ["lane", "LANES"].map((name): Expression => ({ kind: "given", type: "u32", name }));
  const loop = { ...countedLoop("element", lane, named("count"), lanes, [...steps, ...stores]), spans };
  const body = [
    record("count", 0),
    record("inputsAt", 1),
    record("outputsAt", part === "value" ? 2 : 3),
    loop,
  ];
  return { name: `${part}OfPattern${index}`, parameters: [], returns: "void", body };
}

const ARITHMETIC: Partial<Record<Primitive, string>> = { add: "+", sub: "-", mul: "*", div: "/" };
const COMPARISONS: Partial<Record<Primitive, string>> = { less: "<", lessEqual: "<=", equal: "==" };

function operation({ op, value }: Instruction, args: Expression[]): Expression {
  const [a, b, c] = args;
  const [zero, one] = [literal("real", 0), literal("real", 1)];
  if (op in ARITHMETIC) return binary(ARITHMETIC[op]!, a, b);
  if (op in COMPARISONS) return builtin("select", zero, one, binary(COMPARISONS[op]!, a, b));
  if (op === "select") return builtin("select", c, b, binary("!=", a, zero));
  if (op === "neg") return { kind: "unary", type: "real", operator: "-", operand: a };
  if (op !== "input") return builtin(op, ...args);
  return {
    kind: "load",
    type: "real",
    place: inSlot("operands", fromTable("elementInputs", elementIndex("inputsAt", value))),
  };
}
