import { routineToWgsl, type WgslLine } from "../lowering/to-wgsl.ts";
import type { CompiledModel } from "./compile.ts";
import { multiplyAddsOf } from "./sparse/kkt.ts";
import { generateModelCode, GPU_BUDGET } from "./code/model-code.ts";
import { formPanels, scheduleRounds } from "./sparse/panels.ts";
import { layersOf, notesOnMissingCode, type Layer } from "./notes.ts";
import { workloadOf, type Workload } from "./workload.ts";

/** The factors are shown as a GPU has them. */
const SHOWN_LANES = 32;

/** The lower triangle of L, diagonal included, with rows and columns in the order of elimination. */
export interface KktPattern {
  readonly size: number;
  readonly names: string[];
  readonly isConstraint: Uint8Array;
  readonly rows: Uint32Array;
  readonly columns: Uint32Array;
  readonly isFill: Uint8Array;
  readonly multiplyAdds: number;
  readonly rounds: number;
}

/** What the compiler made of a model, for people to look at. All of it is as a GPU has it. */
export interface Compilation {
  readonly wgsl: readonly WgslLine[];
  readonly workload: Workload;
  readonly layers: readonly Layer[];
  readonly kkt: KktPattern;
}

export function describeCompilation(compiled: CompiledModel): Compilation {
  const { functions } = compiled;
  const { unit, pieces, tape } = generateModelCode(functions, GPU_BUDGET);
  const paragraphs = [notesOnMissingCode(compiled, pieces), ...unit.routines.map(routineToWgsl)];
  return {
    wgsl: paragraphs.flatMap((lines) => (lines.length > 0 ? [...lines, { text: "", spans: [] }] : [])),
    workload: workloadOf(functions, pieces, tape),
    layers: layersOf(functions.cuts),
    kkt: describeKkt(compiled),
  };
}

function describeKkt({ model, rowConstraints, kkt, functions }: CompiledModel): KktPattern {
  const elimination = kkt.eliminationFor(SHOWN_LANES);
  const order = elimination.steps.flat();
  const pattern = elimination.columns;
  const size = order.length;
  const variables = model.variables.length;
  const position = new Uint32Array(size);
  order.forEach((node, place) => (position[node] = place));
  const ends = functions.tables.entryEnds;
  const original = new Set<number>();
  for (let k = 0; k < ends.length; k += 2) original.add(ends[k] * size + ends[k + 1]);

  const entries = order.flatMap((column) => [column, ...pattern[column]].map((row) => [row, column]));
  return {
    size,
    names: order.map(
      (node) =>
        (node < variables ? model.variables[node] : model.constraints[rowConstraints[node - variables]]).name,
    ),
    isConstraint: Uint8Array.from(order, (node) => Number(node >= variables)),
    rows: Uint32Array.from(entries, ([row]) => position[row]),
    columns: Uint32Array.from(entries, ([, column]) => position[column]),
    isFill: Uint8Array.from(entries, ([a, b]) =>
      Number(a !== b && !original.has(Math.max(a, b) * size + Math.min(a, b))),
    ),
    multiplyAdds: multiplyAddsOf(elimination),
    rounds: scheduleRounds(formPanels(elimination), size).length,
  };
}
