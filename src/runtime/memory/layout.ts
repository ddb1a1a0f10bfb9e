import type { CompiledModel } from "../../compiler/compile.ts";
import type { ModelCode } from "../../compiler/code/model-code.ts";
import { CODES, HEADER } from "../../generated/layout.ts";
import { headerFields, type Space } from "../../lowering/ir.ts";
import { CONSTANT_ARRAYS } from "./constants.ts";
import type { Options } from "../../model/options.ts";
import { arrange, type ArrayIn } from "./arrange.ts";
import { inputRecord, outputRecord } from "./records.ts";
import { layOutSlot } from "./slot-layout.ts";

type Arrays = typeof HEADER.arrays;

/** The sizes and the place of every array of the shaders, for one model on one machine. Plain data. */
export interface Layout {
  readonly sizes: Readonly<Record<(typeof HEADER.sizes)[number], number>>;
  /** In cells or, for tables, words; each from the start of its space. The queue's two rings are there too. */
  readonly offsets: Readonly<Record<keyof Arrays | "inputs" | "outputs", number>>;
  readonly tables: Uint32Array<ArrayBuffer>;
  readonly queueCells: number;
}

export interface Seating {
  readonly slots: number;
  readonly lanes: number;
  readonly queueCapacity: number;
}

export function slotBytes(compiled: CompiledModel, code: ModelCode, lanes: number, options: Options): number {
  return 8 * layOutSlot(compiled, code, lanes, options).cells;
}

function shifted<Name extends string>(offsets: Record<Name, number>, by: number): Record<Name, number> {
  const moved = { ...offsets };
  for (const name in moved) moved[name] += by;
  return moved;
}

export function layOut(
  compiled: CompiledModel,
  code: ModelCode,
  { slots, lanes, queueCapacity }: Seating,
  options: Options,
): Layout {
  const { model, functions, kkt, slacks, bounds } = compiled;
  const [variables, rows] = [model.variables.length, model.constraints.length];
  const plan = kkt.planFor(lanes);
  const {
    offsets: inSlot,
    lengths: { variableScale },
    cells: slotCells,
    copies,
  } = layOutSlot(compiled, code, lanes, options);
  const [input, output] = [inputRecord(compiled), outputRecord(compiled)];
  const [rings, queueCells] = arrange({
    clock: 1,
    history: 2 * CODES.HISTORY_TICKS * slots,
    previews: slots * variables,
    inputs: queueCapacity * input.cells,
    outputs: queueCapacity * output.cells,
  });
  const inQueue = { ...rings, ...shifted(input.at, rings.inputs), ...shifted(output.at, rings.outputs) };

  const parts: Record<ArrayIn<"table">, Uint32Array> = {
    ...compiled.boundTables,
    ...functions.tables,
    ...kkt.tables,
    ...plan.tables,
    tape: code.tape.table,
    codePieces: code.codePieces,
    copyTable: Uint32Array.from(copies.flat()),
  };
  const names = Object.keys(parts) as ArrayIn<"table">[];
  const lengths = Object.fromEntries(names.map((name) => [name, parts[name].length]));
  const [inTables, words] = arrange(lengths as Record<ArrayIn<"table">, number>);
  const tables = new Uint32Array(words);
  for (const name of names) tables.set(parts[name], inTables[name]);

  const sizes = {
    ...{ zero: 0, slotCells, slots, queueCapacity, variables, slacks, rows, bounds },
    scaledVariables: variableScale,
    inputCells: input.cells,
    outputCells: output.cells,
    primals: variables + slacks,
    unknowns: variables + rows,
    coefficients: functions.coefficients.length,
    hessianEntries: functions.hessianEntries,
    weightsAt: functions.ends.partials,
    entryCount: functions.tables.entryEnds.length / 2,
    factorCells: plan.factorCells,
    steps: plan.steps,
    copies: copies.length,
    backSolveCount: compiled.backSolves ?? 0,
  };
  return { sizes, offsets: { ...inSlot, ...inQueue, ...inTables, ...CONSTANT_ARRAYS }, tables, queueCells };
}

/** The header as the CPU's code reads it. `place` turns an array's offset into an address. */
export function encodeHeader(
  { sizes, offsets }: Layout,
  place: (space: Space, offset: number) => number,
): Uint32Array<ArrayBuffer> {
  return Uint32Array.from(headerFields(HEADER), (name) => {
    const array = name as keyof Arrays;
    return name in sizes ? sizes[name as keyof typeof sizes] : place(HEADER.arrays[array], offsets[array]);
  });
}
