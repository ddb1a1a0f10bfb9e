import { createPoint, pointCells, type Point } from "../../diagnosis/point.ts";
import { createSubject } from "../../diagnosis/subject.ts";
import { refute } from "../../diagnosis/verify.ts";
import type { Model } from "../../model/model.ts";
import type { Options } from "../../model/options.ts";
import { isSolved, type Solution } from "../../model/solution.ts";
import type { BackendInfo, Instance } from "../backend.ts";

/** What the instances of a batch have in common. */
export interface Family {
  readonly model: Model;
  readonly options: Options;
}

/** A solution on its way to becoming a result. */
export interface Draft {
  readonly instance: Instance;
  readonly point: Point;
  readonly backend: BackendInfo["kind"];
  /** The claim of its status that the check in f64 found false. */
  readonly fault?: string;
  readonly rechecked: boolean;
  /** Sentences for the end of the message. */
  readonly notes: readonly string[];
  readonly warning?: string;
}

/** Arrays for one draft after another. Each lasts only until the next is made. */
export interface Room {
  readonly start: Float64Array;
  readonly point: Float64Array;
}

export function createRoom(model: Model): Room {
  return { start: new Float64Array(model.variables.length), point: new Float64Array(pointCells(model)) };
}

export function createDraft(
  { model, options }: Family,
  instance: Instance,
  solution: Solution,
  backend: BackendInfo["kind"],
  room?: Room,
): Draft {
  const subject = createSubject(model, options, instance.parameters, room?.start);
  if (instance.start) subject.start.set(instance.start.variables);
  const point = createPoint(subject, solution, room?.point);
  const fault = isSolved(solution.status) ? refute(point) : undefined;
  return { instance, point, backend, fault, rechecked: false, notes: [] };
}
