import type { CompiledModel } from "../../compiler/compile.ts";
import type { ModelCode } from "../../compiler/model-code.ts";
import { CODES, SLOT_FIELDS, type HEADER } from "../../generated/layout.ts";
import type { Space } from "../../lowering/ir.ts";
import type { Options } from "../../model/options.ts";

type Arrays = typeof HEADER.arrays;
export type ArrayIn<S extends Space> = {
  [Name in keyof Arrays]: Arrays[Name] extends S ? Name : never;
}[keyof Arrays];
type SlotArray = ArrayIn<"slot">;

/** Where a slot's arrays lie, in cells. Arrays that are never in use together share their memory. */
export interface SlotLayout {
  readonly offsets: Readonly<Record<SlotArray, number>>;
  readonly cells: number;
  /** The table of shaders/chores.wgsl. */
  readonly copies: readonly (readonly number[])[];
}

export function layOutSlot(
  compiled: CompiledModel,
  code: ModelCode,
  lanes: number,
  options: Options,
): SlotLayout {
  const { model, slacks, bounds, functions, kkt } = compiled;
  const [variables, rows] = [model.variables.length, model.constraints.length];
  const [primals, unknowns] = [variables + slacks, variables + rows];
  const { scaledCells, factorCells, panels } = kkt.planFor(lanes);
  const isAdaptive = options.mu_strategy === "adaptive";
  const filters = isAdaptive ? CODES.FILTER_COUNT : CODES.PROGRESS_FILTER;
  const firstValue = variables + functions.coefficients.length;
  const values = functions.operands - firstValue;

  const lengths = {
    ...each(primals + 2 * rows, "x", "dx"),
    ...each(bounds + 2 * rows, "z", "limit"),
    ...each(rows, "y", "dy", "body", "rightSide", "rowScale"),
    ...each(variables, "gradient", "weightedJacobian", "hessianDiagonal"),
    ...each(unknowns + 1, "diagonal", "equilibration", "work"),
    isFixed: primals,
    compliance: slacks,
    origins: unknowns,
    inverseCouplings: unknowns - panels,
    // The elements' values run on into the scratch memory that follows.
    operands: firstValue,
    scaledRows: Math.max(scaledCells, 2 * unknowns, values + rows),
    entries: functions.tables.entryEnds.length / 2 + 1,
    factors: Math.max(factorCells, functions.elementPartials + functions.jacobianSums),
    registers: code.tape.registers * lanes,
    ...each(primals + 2 * rows, "savedX", "savedDx"),
    ...each(rows, "savedY", "savedDy", "savedBody", "acceptableY"),
    ...each(bounds, "acceptableZ", "outerZ"),
    savedZ: bounds + 2 * rows,
    acceptableX: variables,
    outerX: primals,
    ...each(filters * CODES.FILTER_CAPACITY, "filterTheta", "filterPhi"),
    filterSizes: CODES.FILTER_COUNT,
    branchCounts: CODES.BRANCH_COUNT,
    decisions: 4 * CODES.DECISION_CAPACITY,
  };
  const [own, end] = arrange(lengths, Object.keys(SLOT_FIELDS).length);
  // No correction is tried while an iterate is saved. The oracle does run then, so its step needs room.
  const spareLengths = { spareDx: lengths.dx, spareDy: lengths.dy };
  const [spare, cells] = isAdaptive
    ? arrange(spareLengths, end)
    : [{ spareDx: own.savedDx, spareDy: own.savedDy }, end];
  const offsets = {
    ...own,
    ...spare,
    correctionResidual: own.savedY,
    // The derivatives are gathered before the matrix is factored.
    partials: own.factors,
    // The scratch memory serves `factor`, then `solve`, then a trial point until it is accepted.
    demand: own.scaledRows,
    solution: own.scaledRows + unknowns,
    trialBody: own.scaledRows + values,
    slotCell: 0,
  };
  const copied = { ...lengths, ...spareLengths };
  const copies = COPIES.map(([chore, from, to]) => [chore, offsets[from], offsets[to], copied[to]]);
  return { offsets, cells, copies };
}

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
const COPIES = [
  ...ACCEPTABLE.map(([from, to]) => [CODES.KEEP_ACCEPTABLE, from, to] as const),
  ...ITERATE.map(([from, to]) => [CODES.SAVE_ITERATE, from, to] as const),
  ...ITERATE.map(([to, from]) => [CODES.RESTORE_ITERATE, from, to] as const),
  ...STEP.map(([from, to]) => [CODES.SPARE_STEP, from, to] as const),
  ...STEP.map(([to, from]) => [CODES.RESTORE_STEP, from, to] as const),
];
