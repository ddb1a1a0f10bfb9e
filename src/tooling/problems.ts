// Problems in the making, and the parts of result files.
export { createSubject } from "../diagnosis/subject.ts";
export { errorsOf, sizesOf, type Errors } from "../diagnosis/summary.ts";
export { csvHeader, csvRow } from "../export/csv.ts";
export { MULTIPLIER_ARRAYS } from "../export/extras.ts";
export { jsonLine, refusalLine } from "../export/json-lines.ts";
export {
  bytesOf,
  decodeHeader,
  HEADER_BYTES,
  itemBytes,
  type ArrayHeader,
  type NpyArray,
} from "../export/npy.ts";
export { isShared, resultArrays, zipArrays } from "../export/npz.ts";
export { createSheet, FORMAT_VERSION, type Row, type Sheet } from "../export/sheet.ts";
export { looksLikeNpz } from "../language/table/npz.ts";
export { assembleLate, loadReaders, readerOf } from "../library/assemble.ts";
export { GoalTally } from "../library/goals.ts";
export { MOST_STARTS } from "../library/instances.ts";
export { printedRecords, scientific } from "../library/iteration-table.ts";
export { parameterColumns, type ParameterColumn } from "../library/table.ts";
export { Differentiator } from "../library/sensitivity/differentiator.ts";
export { firstSolve } from "../library/script/flight.ts";
export { finderOf } from "../library/script/reader.ts";
