import { CODES } from "../../generated/layout.ts";
import type { Functions, PlacedGroup } from "../derivatives/functions.ts";
import type { Listing, Primitive } from "./instructions.ts";

/** The tables of shaders/model/tape.wgsl, and how many registers a lane needs. */
export interface Tape {
  readonly groups: number;
  readonly registers: number;
  readonly tables: Readonly<Record<"tapeGroups" | "tape", Uint32Array>>;
}

export function writeTape(groups: readonly PlacedGroup[], functions: Functions): Tape {
  const tape: number[] = [];
  const records: number[] = [];
  let registers = 0;
  for (const { pattern, elements, inputsAt, valuesAt, partialsAt } of groups) {
    for (const [listing, outputsAt] of [
      [pattern.value, valuesAt],
      [pattern.derivatives, partialsAt],
    ] as const) {
      const start = tape.length;
      registers = Math.max(registers, appendListing(tape, listing, functions.constantOperands));
      records.push(elements.length, inputsAt, outputsAt, start, tape.length);
    }
  }
  return {
    groups: groups.length,
    registers,
    tables: { tapeGroups: Uint32Array.from(records), tape: Uint32Array.from(tape) },
  };
}

function codeOf(op: Primitive): number {
  return CODES[`TAPE_${op.toUpperCase() as Uppercase<Exclude<Primitive, "constant">>}`];
}

/** Returns the number of registers used. One is free again after the last instruction that reads it. */
function appendListing(
  tape: number[],
  { instructions, outputs }: Listing,
  constants: ReadonlyMap<number, number>,
): number {
  const lastUse = Int32Array.from(instructions.keys());
  instructions.forEach(({ args }, index) => args.forEach((arg) => (lastUse[arg] = index)));
  const outputsOf: number[][] = instructions.map(() => []);
  outputs.forEach((instruction, output) => outputsOf[instruction].push(output));

  const registerOf: number[] = [];
  const free: number[] = [];
  let registers = 0;
  instructions.forEach(({ op, args, value }, index) => {
    const [a = 0, b = 0, c = 0] = args.map((arg) => registerOf[arg]);
    const written = (registerOf[index] = free.pop() ?? registers++);
    if (op === "constant") tape.push(CODES.TAPE_OPERAND, written, constants.get(value)!, 0, 0);
    else tape.push(codeOf(op), written, op === "input" ? value : a, b, c);
    for (const output of outputsOf[index]) tape.push(CODES.TAPE_OUTPUT, 0, written, output, 0);
    for (const used of new Set([...args, index])) if (lastUse[used] === index) free.push(registerOf[used]);
  });
  return registers;
}
