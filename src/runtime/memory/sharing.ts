// The arrays of a slot that share their cells, and when each is in use. The optimiser takes differently named
// arrays to be apart, which holds as long as none is read after another has overwritten it. The lane-by-lane
// checker holds real runs to that and to these lifetimes.
import { CODES, type SLOT_FIELDS } from "../../generated/layout.ts";
import type { Options } from "../../model/options.ts";
import type { ArrayIn } from "./arrange.ts";

/** `operands` runs on into the shared cells: as `elementValues` for a trial point, as `partials` for derivatives. */
export type Tenant = ArrayIn<"slot"> | "elementValues" | "partials";

/** An array, or parts that lie one after another or all start at the same cell. */
export type Cells = Tenant | { readonly overlap: boolean; readonly parts: readonly Cells[] };

export const inRow = (...parts: Cells[]): Cells => ({ overlap: false, parts });
const overlaid = (...parts: Cells[]): Cells => ({ overlap: true, parts });

export function sharedCells(options: Options): Cells {
  // No correction is tried while an iterate is saved. The oracle does run then, so its step needs other cells.
  const spareStep = options.mu_strategy === "adaptive" ? inRow() : inRow("spareDx", "spareDy");
  const scratch = overlaid(
    inRow("elementValues", "trialBody"),
    "scaledRows",
    inRow("demand", "solution", "swept"),
  );
  return inRow(
    overlaid("partials", inRow(scratch, "factors")),
    overlaid(inRow("savedDx", "savedDy", "savedY"), inRow(spareStep, "correctionResidual")),
    overlaid(inRow("outerX", "outerZ"), inRow("keptBarrierGradient", "keptBarrierCurvature")),
  );
}

export function tenantsOf(cells: Cells): Tenant[] {
  return typeof cells === "string" ? [cells] : cells.parts.flatMap(tenantsOf);
}

/** Asked between two kernels: whether a later one may still read what the array holds. */
export type Lifetime = (field: (name: keyof typeof SLOT_FIELDS) => number) => boolean;

const withinOneKernel: Lifetime = () => false;

/** From a factorisation until a trial point is accepted, since a correction solves with the same factors. */
const whileSearching: Lifetime = (field) =>
  [CODES.PHASE_SOLVE, CODES.PHASE_ORACLE, CODES.PHASE_SEARCH, CODES.PHASE_VALUES].some(
    (phase) => phase === field("state.next"),
  );

const whileCorrecting: Lifetime = (field) =>
  field("system.kind") === CODES.SYSTEM_CORRECTION && whileSearching(field);

const whileSaved: Lifetime = (field) =>
  field("run.watchdog.isActive") !== 0 || field("state.stage") === CODES.STAGE_PROBATION;

const whileRestoring: Lifetime = (field) => field("state.isRestoring") !== 0;

const unlessRestoring: Lifetime = (field) => !whileRestoring(field);

export const LIFETIMES: Readonly<Partial<Record<Tenant, Lifetime>>> = {
  elementValues: (field) => field("state.next") === CODES.PHASE_VALUES,
  trialBody: (field) => field("state.next") === CODES.PHASE_ACCEPT,
  scaledRows: withinOneKernel,
  demand: withinOneKernel,
  solution: withinOneKernel,
  swept: withinOneKernel,
  partials: (field) => field("state.next") === CODES.PHASE_DERIVATIVES,
  factors: whileSearching,
  savedDx: whileSaved,
  savedDy: whileSaved,
  savedY: whileSaved,
  spareDx: whileCorrecting,
  spareDy: whileCorrecting,
  correctionResidual: whileCorrecting,
  outerX: whileRestoring,
  outerZ: whileRestoring,
  keptBarrierGradient: unlessRestoring,
  keptBarrierCurvature: unlessRestoring,
};
