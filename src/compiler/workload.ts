import type { Diagnostic, Span } from "../model/source.ts";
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

export function workloadOf(functions: Functions, pieces: readonly Piece[], { schedules }: Tape): Workload {
  return {
    ...outsideInterpreter(functions, pieces),
    interpreted: schedules.values.work + schedules.derivatives.work,
  };
}

function outsideInterpreter(
  { chain, tables }: Functions,
  pieces: readonly Piece[],
): Omit<Workload, "interpreted"> {
  const triples = tables.jacobianTerms.length + tables.secondTerms.length;
  return {
    generated: pieces.reduce((total, { interpreted, work }) => total + (interpreted ? 0 : work), 0),
    summed: chain.work + tables.valueTerms.length / 2 + triples / 3,
  };
}

/** Says which line makes a model dense, or mostly interpreted on a GPU, before anything is solved. */
export function slowLines(compiled: CompiledModel): Diagnostic[] {
  return [denseLine(compiled), interpretedLine(compiled.functions)].filter(
    (warning) => warning !== undefined,
  );
}

function denseLine({ model, kkt, densest }: CompiledModel): Diagnostic | undefined {
  const size = model.variables.length + model.constraints.length;
  if (kkt.multiplyAdds <= Math.max(NOTICEABLE.multiplyAdds, DENSE * size)) return undefined;
  const cost = `factoring its ${counted(size, "row")} takes ${counted(kkt.multiplyAdds, "multiply-add")} an iteration`;
  const cause = densest ? ", and this line gives it the most entries" : "";
  return { message: `the KKT matrix is dense${cause}: ${cost}. ${SPARSER}`, span: densest };
}

function interpretedLine(functions: Functions): Diagnostic | undefined {
  const pieces = choosePieces(functions, GPU_BUDGET);
  const uncoded = pieces.filter((piece) => piece.interpreted);
  const { generated, summed } = outsideInterpreter(functions, pieces);
  const isMostly = (work: number): boolean => work > Math.max(NOTICEABLE.interpreted, generated + summed);

  // The tape does no more than this, so for most models it need not be written.
  const causes: [Span | undefined, number][] = [];
  for (const { group, part, work } of uncoded) {
    const most = work + group.elements.length * group.pattern[part].outputs.length;
    const spans = group.spans.size > 0 ? [...group.spans] : [undefined];
    for (const span of spans) causes.push([span, most / spans.length]);
  }
  for (const { span, terms } of functions.cuts)
    for (const { element } of terms)
      causes.push([span, 2 + 2 * (element?.group.pattern.value.instructions.length ?? 0)]);
  if (!isMostly(causes.reduce((total, [, work]) => total + work, 0))) return undefined;
  const { interpreted } = workloadOf(functions, pieces, writeTape(functions, uncoded));
  if (!isMostly(interpreted)) return undefined;

  const span = heaviestLine(causes);
  const share = Math.round((100 * interpreted) / (generated + summed + interpreted));
  const cause = span ? ", more for this line than for any other" : "";
  const advice = "Short terms that recur in one form get code, which is faster";
  return {
    message: `a GPU interprets ${share}% of the operations in the model's functions${cause}. ${advice}`,
    span,
  };
}
