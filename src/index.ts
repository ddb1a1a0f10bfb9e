export { compile } from "./library/compile.ts";
export { constraintValues, type ConstraintValues } from "./library/constraints.ts";
export { explainLog, type ExplainedSolve, type LogFinding, type LogStatus } from "./library/explain-log.ts";
export { checkGoals, type GoalOutcome, type Judged } from "./library/goals.ts";
export { MOST_INSTANCES, problemAt, withBatch, withParameters } from "./library/instances.ts";
export { formatIterationRow, formatIterationTable, ITERATION_HEADING } from "./library/iteration-table.ts";
export { printoutOf } from "./library/script/outputs.ts";
export { solve, solveAll } from "./library/solve.ts";
export type * from "./library/types.ts";

export { writeNl } from "./language/nl/write.ts";
export { looksLikeWorkbook, readWorkbook } from "./language/table/workbook.ts";
export { decodeText } from "./language/text.ts";
export type { Model } from "./model/model.ts";
export {
  describeDiagnostic,
  InputError,
  MissingFileError,
  type Diagnostic,
  type Span,
} from "./model/source.ts";
export { BackendError, type Backend, type BackendInfo, type Instance } from "./runtime/backend.ts";
export { openCpuBackend } from "./runtime/cpu/backend.ts";
export { BRANCHES, isSolved, STATUSES, type Branch, type Status } from "./model/solution.ts";
export type { IterationRecord, TableRow, Trace } from "./model/trace.ts";
