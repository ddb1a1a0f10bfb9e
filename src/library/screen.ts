import { failedCheck } from "../diagnosis/subject.ts";
import type { Instance } from "../runtime/backend.ts";
import type { Problem } from "./types.ts";

/** An instance that fails a check or has a NaN cell starts at NaN, so that any back end ends it as invalid. */
export function screened({ model, batch }: Problem, instance: Instance): Instance {
  const hasGap = [...batch.columns.values()].some((column) => Number.isNaN(column[instance.number]));
  if (!hasGap && !failedCheck(model, instance.parameters)) return instance;
  return { ...instance, start: { variables: new Float64Array(model.variables.length).fill(NaN) } };
}
