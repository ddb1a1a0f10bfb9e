// The records of the device's queue. The shaders and the codec both reach a part by its name.
import type { CompiledModel } from "../../compiler/compile.ts";
import { BRANCHES } from "../../model/solution.ts";
import { arrange, each, type ArrayIn } from "./arrange.ts";

export interface RecordLayout<Prefix extends "in" | "out"> {
  /** Where each part starts in the record. All cells are reals. */
  readonly at: Readonly<Record<Extract<ArrayIn<"queue">, `${Prefix}${string}`>, number>>;
  readonly cells: number;
}

export function inputRecord({ model, slacks, bounds, functions }: CompiledModel): RecordLayout<"in"> {
  const [at, cells] = arrange({
    ...each(1, "inFreeVariables", "inEqualities", "inFreePrimals", "inPresentBounds"),
    ...each(model.variables.length + slacks, "inX", "inIsFixed"),
    ...each(bounds, "inLimit", "inZ"),
    ...each(model.constraints.length, "inRightSide", "inY"),
    inCoefficients: functions.coefficients.length,
  });
  return { at, cells };
}

export function outputRecord({ model, bounds }: CompiledModel): RecordLayout<"out"> {
  const [at, cells] = arrange({
    ...each(1, "outTicket", "outStatus", "outIterations", "outObjectiveScale", "outDeltaX", "outIsLate"),
    outBranchCounts: BRANCHES.length,
    outX: model.variables.length,
    ...each(model.constraints.length, "outY", "outRowScale"),
    outZ: bounds,
  });
  return { at, cells };
}
