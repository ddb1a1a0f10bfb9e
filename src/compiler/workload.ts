import type { Diagnostic } from "../model/source.ts";
import { counted } from "../model/words.ts";
import { choosePieces, GPU_BUDGET, type Piece } from "./code/pieces.ts";
import { writeTape, type Tape } from "./code/tape.ts";
import type { CompiledModel } from "./compile.ts";
import type { Functions } from "./derivatives/functions.ts";
import { heaviestLine, SPARSER } from "./limits.ts";

/** The operations of one evaluation of the values and one of the derivatives, by what does them. */
export interface Workload {
  readonly generated: number;
  /** Sums of products from tables: the chain rule, and the terms of each function and entry. */
  readonly summed: number;
  readonly interpreted: number;
}

/** Less than this is over in no time, however it is done. */
const NOTICEABLE = { interpreted: 2_000, multiplyAdds: 1_000_000 };
/** Multiply-adds for each row of a factor whose columns hold a hundred entries. */
const DENSE = 5_000;

export function workloadOf({ chainWork, tables }: Functions, pieces: readonly Piece[], tape: Tape): Workload {
  const triples = tables.jacobianTerms.length + tables.secondTerms.length;
  return {
    generated: pieces.reduce((total, { interpreted, work }) => total + (interpreted ? 0 : work), 0),
    summed: chainWork + tables.valueTerms.length / 2 + triples / 3,
    interpreted: tape.schedules.values.work + tape.schedules.derivatives.work,
  };
}

/** Says which line makes a model dense, or mostly interpreted on a GPU, before anything is solved. */
export function slowLines({ model, functions, kkt, densest }: CompiledModel): Diagnostic[] {
  const warnings: Diagnostic[] = [];
  const size = model.variables.length + model.constraints.length;
  if (kkt.multiplyAdds > Math.max(NOTICEABLE.multiplyAdds, DENSE * size)) {
    const cost = `factoring its ${counted(size, "row")} takes ${counted(kkt.multiplyAdds, "multiply-add")} an iteration`;
    const cause = densest ? ", and this line gives it the most entries" : "";
    warnings.push({ message: `the KKT matrix is dense${cause}: ${cost}. ${SPARSER}`, span: densest });
  }

  const pieces = choosePieces(functions, GPU_BUDGET);
  const uncoded = pieces.filter((piece) => piece.interpreted);
  const { generated, summed, interpreted } = workloadOf(functions, pieces, writeTape(functions, uncoded));
  if (interpreted > Math.max(NOTICEABLE.interpreted, generated + summed)) {
    const span = heaviestLine([
      ...uncoded.flatMap(({ group: { spans }, work }) =>
        Array.from(spans, (span) => [span, work / spans.size] as const),
      ),
      ...functions.cuts.map(({ span, terms }) => [span, 2 * terms.length] as const),
    ]);
    const share = Math.round((100 * interpreted) / (generated + summed + interpreted));
    const cause = span ? ", more for this line than for any other" : "";
    warnings.push({
      message: `a GPU interprets ${share}% of the operations in the model's functions${cause}. Short terms that recur in one form get code, which is faster`,
      span,
    });
  }
  return warnings;
}
