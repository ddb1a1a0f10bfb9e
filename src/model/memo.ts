import { postOrder, type Expr } from "./expression.ts";

/** The indices of the parameters that `roots` hold. */
export function parametersIn(roots: readonly Expr[]): number[] {
  return postOrder(roots).flatMap(({ op, value }) => (op === "parameter" ? [value] : []));
}

/** Gives `compute`'s last result again, the same object, while the parameters that it `reads` keep their values. */
export function memoize<Result>(
  reads: readonly number[],
  compute: (parameters: Float64Array) => Result,
): (parameters: Float64Array) => Result {
  const seen = new Float64Array(reads.length);
  let last: Result | undefined;
  return (parameters) => {
    for (let k = 0; k < reads.length; k++) {
      if (Object.is(seen[k], parameters[reads[k]])) continue;
      seen[k] = parameters[reads[k]];
      last = undefined;
    }
    return (last ??= compute(parameters));
  };
}
