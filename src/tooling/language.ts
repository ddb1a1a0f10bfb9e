// The readers, and the editor's language service.
export { entryLister } from "../language/ampl/entries.ts";
export { declaredParameters } from "../language/ampl/index.ts";
export { COLORS, type DrawingKind, type SHAPES, type UP_AXES } from "../language/drawing.ts";
export {
  analyzeAmpl,
  completionsAt,
  definitionAt,
  hoverAt,
  type Analysis,
  type Completion,
  type Completions,
  type Finding,
  type Hover,
  type Position,
} from "../language/service/index.ts";
export { MOST_NOTE_CHARACTERS, readNotes } from "../language/notes.ts";
export { VOCABULARY } from "../language/service/vocabulary.ts";
export { finderOf } from "../library/script/reader.ts";
export { readTable } from "../language/table/read.ts";
