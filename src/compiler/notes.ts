import type { Span } from "../model/source.ts";
import type { WgslLine } from "../lowering/to-wgsl.ts";
import type { Piece } from "./code/pieces.ts";
import type { CompiledModel } from "./compile.ts";
import type { Cut } from "./derivatives/functions.ts";

/** The expressions that are worked out side by side, once those of the layer before are known. */
export interface Layer {
  readonly expressions: number;
  /** One for each line that they stand on. */
  readonly spans: readonly Span[];
}

/** Why a constraint or the objective has no code, or not for all its terms. */
const REASONS = {
  linear: "is linear, so it needs no code, only a table",
  shared: "is a sum of shared expressions, so it needs no code of its own",
  layered: "has a term that the layers share, which is interpreted with them",
  large: "has a term that is too long for a GPU to compile quickly, which is interpreted",
  rare: "has a term of a rare form, which is interpreted: commoner ones took the room for code",
};
type Reason = keyof typeof REASONS;

/** A file with thousands of statements gets notes for the first of them. */
const MOST_LINES = 1000;

export function layersOf(cuts: readonly Cut[]): Layer[] {
  const layers: Cut[][] = [];
  for (const cut of cuts) (layers[cut.layer - 1] ??= []).push(cut);
  return layers.map((layer) => ({ expressions: layer.length, spans: linesOf(layer) }));
}

function linesOf(cuts: readonly Cut[]): Span[] {
  const lines = new Map(
    cuts.flatMap(({ span }) => (span ? [[`${span.line} ${span.endLine} ${span.file}`, span]] : [])),
  );
  return [...lines.values()].sort((a, b) => a.line - b.line);
}

/** Comments for the WGSL, linked to the model's text as its code is, on all that has no code. */
export function notesOnMissingCode(compiled: CompiledModel, pieces: readonly Piece[]): WgslLine[] {
  const { cuts } = compiled.functions;
  const shared = "Shared expressions are interpreted, each once, and tables apply the chain rule.";
  const notes = cuts.length > 0 ? comment(shared, linesOf(cuts)) : [];
  for (const [name, { span, reasons }] of reasonsByStatement(compiled, pieces)) {
    const reason = (["large", "rare", "layered", "code", "shared", "linear"] as const).find((one) =>
      reasons.has(one),
    )!;
    if (reason !== "code" && notes.length < MOST_LINES)
      notes.push(...comment(`${name} ${REASONS[reason]}.`, span ? [span] : []));
  }
  return notes;
}

/** In lines short enough for a narrow panel. */
function comment(text: string, spans: readonly Span[]): WgslLine[] {
  return text.match(/\S.{0,35}(?= |$)|\S+/g)!.map((line) => ({ text: `// ${line}`, spans }));
}

function reasonsByStatement(
  { model, rowConstraints, functions }: CompiledModel,
  pieces: readonly Piece[],
): Map<string, { span?: Span; reasons: Set<Reason | "code"> }> {
  const { valueStart, valueTerms } = functions.tables;
  const ofCells = new Map<number, Reason | "code">(functions.cuts.map(({ cell }) => [cell, "shared"]));
  for (const { group, interpreted } of pieces) {
    for (let cell = group.valuesAt; cell < group.valuesAt + group.elements.length; cell++)
      if (interpreted || !ofCells.has(cell)) ofCells.set(cell, interpreted ?? "code");
  }
  const firstValue = model.variables.length + functions.coefficients.length;
  const statements: ReturnType<typeof reasonsByStatement> = new Map();
  [...rowConstraints.map((index) => model.constraints[index]), model.objective].forEach((owner, row) => {
    if (!owner) return;
    const [name] = owner.name.split("[");
    if (!statements.has(name)) statements.set(name, { span: owner.span, reasons: new Set(["linear"]) });
    for (let term = valueStart[row] + 1; term < valueStart[row + 1]; term += 2)
      if (valueTerms[term] >= firstValue)
        statements.get(name)!.reasons.add(ofCells.get(valueTerms[term]) ?? "layered");
  });
  return statements;
}
