import type { CompiledModel } from "../compiler/compile.ts";
import type { ModelCode } from "../compiler/model-code.ts";
import { CODES, HEADER, SLOT_FIELDS } from "../generated/layout.ts";
import { headerFields, type Space } from "../lowering/ir.ts";
import { CONSTANT_ARRAYS } from "./constants.ts";
import { inputCells, outputCells } from "./queue.ts";

type Arrays = typeof HEADER.arrays;
export type ArrayIn<S extends Space> = {
  [Name in keyof Arrays]: Arrays[Name] extends S ? Name : never;
}[keyof Arrays];

/** The sizes and the place of every array of the shaders, for one model on one machine. Plain data. */
export interface Layout {
  readonly sizes: Readonly<Record<(typeof HEADER.sizes)[number], number>>;
  /** In cells or, for tables, words; each from the start of its space. */
  readonly offsets: Readonly<Record<keyof Arrays, number>>;
  readonly tables: Uint32Array<ArrayBuffer>;
  readonly queueCells: number;
}

export interface Seating {
  readonly slots: number;
  readonly lanes: number;
  readonly queueCapacity: number;
}

function slotLengths(
  compiled: CompiledModel,
  registers: number,
  lanes: number,
): Record<Exclude<ArrayIn<"slot">, "partials" | "demand" | "solution" | "slotCell">, number> {
  const { model, slacks, bounds, functions, kkt } = compiled;
  const [variables, rows] = [model.variables.length, model.constraints.length];
  const { scaledCells, factorCells } = kkt.planFor(lanes);
  const [primals, unknowns] = [variables + slacks, variables + rows];
  const each = <Name extends string>(length: number, ...names: Name[]): Record<Name, number> =>
    Object.fromEntries(names.map((name) => [name, length])) as Record<Name, number>;
  return {
    ...each(primals + 2 * rows, "x", "dx", "spareDx", "savedX", "savedDx"),
    ...each(bounds + 2 * rows, "z", "limit", "savedZ"),
    ...each(rows, "y", "dy", "body", "trialBody", "rightSide", "rowScale", "spareDy", "correctionResidual"),
    ...each(rows, "savedY", "savedDy", "savedBody", "acceptableY"),
    ...each(variables, "gradient", "weightedJacobian", "hessianDiagonal", "acceptableX"),
    ...each(primals, "isFixed", "outerX"),
    ...each(bounds, "acceptableZ", "outerZ"),
    ...each(unknowns + 1, "diagonal", "equilibration", "work"),
    ...each(unknowns, "inverseCouplings", "origins"),
    scaledRows: Math.max(scaledCells, 2 * unknowns),
    ...each(CODES.FILTER_COUNT * CODES.FILTER_CAPACITY, "filterTheta", "filterPhi"),
    filterSizes: CODES.FILTER_COUNT,
    branchCounts: CODES.BRANCH_COUNT,
    decisions: 4 * CODES.DECISION_CAPACITY,
    compliance: slacks + 2 * rows,
    operands: functions.operands,
    entries: functions.tables.entryEnds.length / 2 + 1,
    factors: Math.max(factorCells, functions.partials),
    registers,
  };
}

/** Puts arrays one after another, from `start`. Returns their offsets and where they end. */
function arrange<Name extends string>(
  lengths: Record<Name, number>,
  start: number = 0,
): [Record<Name, number>, number] {
  const offsets = {} as Record<Name, number>;
  let end = start;
  for (const name in lengths) {
    offsets[name] = end;
    end += lengths[name];
  }
  return [offsets, end];
}

function arrangeSlot(
  compiled: CompiledModel,
  code: ModelCode,
  lanes: number,
): [Record<ArrayIn<"slot">, number>, number] {
  const [offsets, cells] = arrange(
    slotLengths(compiled, code.tape.registers * lanes, lanes),
    Object.keys(SLOT_FIELDS).length,
  );
  // The derivatives are gathered before the matrix is factored, so the two can share their memory.
  // So can what only `factor` uses and what only `solve` does.
  const unknowns = compiled.model.variables.length + compiled.model.constraints.length;
  const shared = {
    partials: offsets.factors,
    demand: offsets.scaledRows,
    solution: offsets.scaledRows + unknowns,
  };
  return [{ ...offsets, ...shared, slotCell: 0 }, cells];
}

type Copy = readonly [chore: number, from: ArrayIn<"slot">, to: ArrayIn<"slot">];

const ITERATE = [
  ["x", "savedX"],
  ["y", "savedY"],
  ["z", "savedZ"],
  ["body", "savedBody"],
  ["dx", "savedDx"],
  ["dy", "savedDy"],
] as const;
const STEP = [
  ["dx", "spareDx"],
  ["dy", "spareDy"],
] as const;
const ACCEPTABLE = [
  ["x", "acceptableX"],
  ["y", "acceptableY"],
  ["z", "acceptableZ"],
] as const;

/** What the chores of shaders/chores.wgsl copy, in the order in which they do. */
const COPIES: readonly Copy[] = [
  ...ACCEPTABLE.map(([from, to]): Copy => [CODES.KEEP_ACCEPTABLE, from, to]),
  ...ITERATE.map(([from, to]): Copy => [CODES.SAVE_ITERATE, from, to]),
  ...ITERATE.map(([to, from]): Copy => [CODES.RESTORE_ITERATE, from, to]),
  ...STEP.map(([from, to]): Copy => [CODES.SPARE_STEP, from, to]),
  ...STEP.map(([to, from]): Copy => [CODES.RESTORE_STEP, from, to]),
];

function copyTable(
  compiled: CompiledModel,
  offsets: Record<ArrayIn<"slot">, number>,
  lanes: number,
): Uint32Array {
  const lengths: Partial<Record<ArrayIn<"slot">, number>> = slotLengths(compiled, 0, lanes);
  return Uint32Array.from(
    COPIES.flatMap(([chore, from, to]) => [chore, offsets[from], offsets[to], lengths[to]!]),
  );
}

export function slotBytes(compiled: CompiledModel, code: ModelCode, lanes: number): number {
  return 8 * arrangeSlot(compiled, code, lanes)[1];
}

export function layOut(
  compiled: CompiledModel,
  code: ModelCode,
  { slots, lanes, queueCapacity }: Seating,
): Layout {
  const { model, functions, kkt, slacks, bounds } = compiled;
  const [variables, rows] = [model.variables.length, model.constraints.length];
  const plan = kkt.planFor(lanes);
  const [inSlot, slotCells] = arrangeSlot(compiled, code, lanes);
  const [inQueue, queueCells] = arrange<ArrayIn<"queue">>({
    history: 2 * CODES.HISTORY_TICKS * slots,
    previews: slots * variables,
    inputs: queueCapacity * inputCells(compiled),
    outputs: queueCapacity * outputCells(compiled),
  });

  const parts: Record<ArrayIn<"table">, Uint32Array> = {
    ...compiled.boundTables,
    ...functions.tables,
    ...kkt.tables,
    ...plan.tables,
    ...code.tape.tables,
    codeGroups: code.codeGroups,
    copyTable: copyTable(compiled, inSlot, lanes),
  };
  const names = Object.keys(parts) as ArrayIn<"table">[];
  const lengths = Object.fromEntries(names.map((name) => [name, parts[name].length]));
  const [inTables, words] = arrange(lengths as Record<ArrayIn<"table">, number>);
  const tables = new Uint32Array(words);
  for (const name of names) tables.set(parts[name], inTables[name]);

  const sizes = {
    ...{ zero: 0, slotCells, slots, queueCapacity, variables, slacks, rows, bounds },
    inputCells: inputCells(compiled),
    outputCells: outputCells(compiled),
    primals: variables + slacks,
    unknowns: variables + rows,
    coefficients: functions.coefficients.length,
    hessianEntries: functions.hessianEntries,
    entryCount: functions.tables.entryEnds.length / 2,
    factorCells: plan.factorCells,
    steps: plan.steps,
    tapeGroupCount: code.tape.groups,
    copies: COPIES.length,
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
