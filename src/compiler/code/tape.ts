import { CODES } from "../../generated/layout.ts";
import type { Functions } from "../derivatives/functions.ts";
import type { PlacedGroup } from "../derivatives/operands.ts";
import { packLists } from "../lists.ts";
import type { Primitive } from "./instructions.ts";
import type { Part, Piece } from "./pieces.ts";
import { Scheduler, type Schedule } from "./schedule.ts";

/** What shaders/model/tape.wgsl does before the model's code runs: the cuts, and the pieces that have no code. */
export interface Tape {
  readonly schedules: Readonly<Record<"values" | "derivatives", Omit<Schedule, "table" | "cellOf">>>;
  readonly table: Uint32Array;
}

export function writeTape(functions: Functions, pieces: readonly Piece[]): Tape {
  const { table: first, ...values } = schedulePart(functions, pieces, "value", 1);
  const { table: second, ...derivatives } = schedulePart(functions, pieces, "derivatives", 1 + first.length);
  return { schedules: { values, derivatives }, table: packLists([[1 + first.length], first, second])[1] };
}

function schedulePart(functions: Functions, pieces: readonly Piece[], part: Part, origin: number): Schedule {
  const { cuts, constants, ends, tables } = functions;
  const scheduler = new Scheduler(part === "value" ? ends.values : ends.partials, constants.get(1)!);
  /** What each cell is read as: itself, or the result that this schedule writes to it. */
  const results = new Int32Array(ends.partials).map((_, cell) => cell);
  const isWritten = (cell: number): boolean => results[cell] !== cell;
  const write = (cell: number, result: number): void => scheduler.pin((results[cell] = result), cell);
  const apply = operationsOnce(scheduler);
  const run = (group: PlacedGroup, index: number, which: Part): void => {
    const { instructions, outputs } = group.pattern[which];
    const count = group.elements.length;
    const cells: number[] = [];
    for (const { op, args, value } of instructions) {
      if (op === "constant") cells.push(constants.get(value)!);
      else if (op === "input")
        cells.push(results[tables.elementInputs[group.inputsAt + value * count + index]]);
      else
        cells.push(
          apply(
            op,
            args.map((arg) => cells[arg]),
          ),
        );
    }
    const outputsAt = which === "value" ? group.valuesAt : group.partialsAt;
    outputs.forEach((output, position) => write(outputsAt + position * count + index, cells[output]));
  };

  for (const { cell, terms } of cuts) {
    for (const { factor, element } of terms)
      if (element && !isWritten(factor)) run(element.group, element.index, "value");
    if (!isWritten(cell))
      write(cell, scheduler.sum(terms.flatMap(({ coefficient, factor }) => [coefficient, results[factor]])));
  }
  for (const { group, first } of pieces.filter((piece) => piece.part === part))
    for (let index = first; index < group.elements.length; index++) run(group, index, part);
  return scheduler.finish([], origin);
}

type Step = Exclude<Primitive, "input" | "constant">;

/** An operation on the same cells is scheduled once, whichever elements and derivatives it belongs to. */
function operationsOnce(scheduler: Scheduler): (op: Step, args: readonly number[]) => number {
  const known = new Map<number, { op: Step; args: readonly number[]; result: number }[]>();
  return (op, args) => {
    const [a, b = a, c = a] = args;
    const hash = (Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + c) >> 2;
    const others = known.get(hash) ?? known.set(hash, []).get(hash)!;
    const same = others.find((other) => other.op === op && other.args.every((arg, i) => arg === args[i]));
    if (same) return same.result;
    const result =
      op === "mul"
        ? scheduler.sum(args)
        : scheduler.operation(CODES[`TAPE_${op.toUpperCase() as Uppercase<typeof op>}`], [a, b, c]);
    others.push({ op, args, result });
    return result;
  };
}
