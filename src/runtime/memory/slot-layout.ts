import type { CompiledModel } from "../../compiler/compile.ts";
import type { ModelCode } from "../../compiler/code/model-code.ts";
import { CODES, SLOT_FIELDS } from "../../generated/layout.ts";
import type { Options } from "../../model/options.ts";
import { userScalesUnder } from "../../model/user-scaling.ts";
import { each } from "./arrange.ts";
import { backSolveCells } from "./records.ts";
import { inRow, sharedCells, tenantsOf, type Cells, type Tenant } from "./sharing.ts";

/** Where a slot's arrays lie, in cells. */
export interface SlotLayout {
  readonly offsets: Readonly<Record<Tenant, number>>;
  readonly lengths: Readonly<Record<Tenant, number>>;
  readonly cells: number;
  /** The table of shaders/state/chores.wgsl. */
  readonly copies: readonly (readonly number[])[];
}

function lengthsOf(
  compiled: CompiledModel,
  code: ModelCode,
  lanes: number,
  options: Options,
): Record<Tenant, number> {
  const { model, slacks, bounds, functions, kkt } = compiled;
  const [variables, rows] = [model.variables.length, model.constraints.length];
  const [primals, unknowns] = [variables + slacks, variables + rows];
  const { scaledCells, sweptCells, factorCells, panels } = kkt.planFor(lanes);
  const filters = options.mu_strategy === "adaptive" ? CODES.FILTER_COUNT : CODES.PROGRESS_FILTER;
  const firstValue = variables + functions.coefficients.length;

  return {
    slotCell: 0,
    ...each(primals + 2 * rows, "x", "dx", "spareDx"),
    ...each(bounds + 2 * rows, "z", "limit"),
    ...each(rows, "y", "dy", "body", "rightSide", "rowScale", "trialBody", "spareDy", "correctionResidual"),
    ...each(variables, "gradient", "weightedJacobian", "hessianDiagonal"),
    ...each(unknowns, "diagonal", "equilibration", "work"),
    variableScale: userScalesUnder(model, options) ? variables : 0,
    ...each(primals, "isFixed", "keptBarrierGradient", "keptBarrierCurvature"),
    compliance: slacks,
    origins: unknowns,
    inverseCouplings: unknowns - panels,
    elementValues: code.tape.schedules.values.end - firstValue,
    scaledRows: scaledCells,
    swept: sweptCells,
    ...each(unknowns, "demand", "solution"),
    entries: functions.tables.entryEnds.length / 2 + 1,
    factors: factorCells,
    partials: Math.max(functions.ends.chain, code.tape.schedules.derivatives.end) - firstValue,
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
    backSolves: backSolveCells(compiled),
    // The last with cells of its own, so that `elementValues` and `partials` follow it.
    operands: firstValue,
  };
}

export function layOutSlot(
  compiled: CompiledModel,
  code: ModelCode,
  lanes: number,
  options: Options,
): SlotLayout {
  const lengths = lengthsOf(compiled, code, lanes, options);
  const offsets = {} as Record<Tenant, number>;
  const place = (part: Cells, start: number): number => {
    if (typeof part === "string") return (offsets[part] = start) + lengths[part];
    return part.parts.reduce((end, inner) => Math.max(end, place(inner, part.overlap ? start : end)), start);
  };
  const shared = sharedCells(options);
  const tenants = tenantsOf(shared);
  const own = (Object.keys(lengths) as Tenant[]).filter((name) => !tenants.includes(name));
  const cells = place(inRow(...own, shared), Object.keys(SLOT_FIELDS).length);
  offsets.slotCell = 0;
  const copies = COPIES.map(([chore, from, to]) => [chore, offsets[from], offsets[to], lengths[to]]);
  return { offsets, lengths, cells, copies };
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

/** What the chores of shaders/state/chores.wgsl copy, in the order in which they do. */
export const COPIES = [
  ...ACCEPTABLE.map(([from, to]) => [CODES.KEEP_ACCEPTABLE, from, to] as const),
  ...ITERATE.map(([from, to]) => [CODES.SAVE_ITERATE, from, to] as const),
  ...ITERATE.map(([to, from]) => [CODES.RESTORE_ITERATE, from, to] as const),
  ...STEP.map(([from, to]) => [CODES.SPARE_STEP, from, to] as const),
  ...STEP.map(([to, from]) => [CODES.RESTORE_STEP, from, to] as const),
];
