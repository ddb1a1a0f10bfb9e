import { failedCheck } from "../diagnosis/checks.ts";
import { voided, type Instance } from "../runtime/backend.ts";
import type { Problem } from "./types.ts";

/** An instance that fails a check or has a NaN cell is void. */
export function screened({ model, batch }: Problem, instance: Instance): Instance {
  const hasGap = [...batch.columns.values()].some((column) => Number.isNaN(column[instance.number]));
  return hasGap || failedCheck(model, instance.parameters)
    ? voided(instance, model.variables.length)
    : instance;
}
