// The records of the device's queue. The shaders and the codec both reach a part by its name.
import type { CompiledModel } from "../../compiler/compile.ts";
import type { Functions } from "../../compiler/derivatives/functions.ts";
import { BRANCHES } from "../../model/solution.ts";
import { userScalesOf } from "../../model/user-scaling.ts";
import type { Derivatives } from "../sensitivity/trip.ts";
import { arrange, each, type ArrayIn } from "./arrange.ts";

/** As much of a compiled model as it takes to fill in and read its records. */
export interface Form extends Pick<
  CompiledModel,
  "model" | "rowConstraints" | "slacks" | "bounds" | "boundTables" | "backSolves"
> {
  readonly functions: Pick<Functions, "coefficients">;
  readonly derivatives?: Derivatives;
}

export interface RecordLayout<Prefix extends "in" | "out"> {
  /** Where each part starts in the record. All cells are reals. */
  readonly at: Readonly<Record<Extract<ArrayIn<"queue">, `${Prefix}${string}`>, number>>;
  readonly cells: number;
}

export function backSolveCells({ model, backSolves = 0 }: Form): number {
  return backSolves * (model.variables.length + model.constraints.length);
}

export function inputRecord(compiled: Form): RecordLayout<"in"> {
  const { model, slacks, bounds, functions } = compiled;
  const ifScaled = (length: number): number => (userScalesOf(model) ? length : 0);
  const [at, cells] = arrange({
    ...each(1, "inFreeVariables", "inEqualities", "inFreePrimals", "inPresentBounds"),
    ...each(model.variables.length + slacks, "inX", "inIsFixed"),
    ...each(bounds, "inLimit", "inZ"),
    ...each(model.constraints.length, "inRightSide", "inY"),
    inCoefficients: functions.coefficients.length,
    inVariableScale: ifScaled(model.variables.length),
    inRowScale: ifScaled(model.constraints.length),
    inObjectiveScale: ifScaled(1),
    inDemands: backSolveCells(compiled),
  });
  return { at, cells };
}

export function outputRecord(compiled: Form): RecordLayout<"out"> {
  const { model, bounds } = compiled;
  const [at, cells] = arrange({
    ...each(1, "outTicket", "outStatus", "outIterations", "outObjectiveScale", "outDeltaX", "outIsLate"),
    outBranchCounts: BRANCHES.length,
    outX: model.variables.length,
    ...each(model.constraints.length, "outY", "outRowScale"),
    outZ: bounds,
    outBackSolves: backSolveCells(compiled),
  });
  return { at, cells };
}
