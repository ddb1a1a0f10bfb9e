// Expressions, options and the words that messages share.
export { createEvaluator } from "../model/evaluate.ts";
export { Graph, postOrder, type Expr } from "../model/expression.ts";
export type { Drawing, DrawingItem, Named, Parameter } from "../model/model.ts";
export { OPTION_GROUPS, type OptionSpec } from "../model/option-table.ts";
export { VARIANTS } from "../model/other-options.ts";
export {
  BRANCH_OFF,
  describeAllowed,
  optionsToRepeat,
  optionValue,
  parseOptions,
  type Options,
} from "../model/options.ts";
export type { Solution } from "../model/solution.ts";
export type { Decision, FilterPoint, Test, Trial } from "../model/trace.ts";
export { counted, formatCount, formatRate } from "../model/words.ts";
