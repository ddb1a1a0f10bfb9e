import { makeZip } from "client-zip";
import { SENSITIVITY_FLAGS } from "../library/sensitivity/request.ts";
import { BRANCHES, STATUSES } from "../model/solution.ts";
import { sizeOf } from "./extras.ts";
import { keptArrays } from "./kept.ts";
import { bytesOf, encodeHeader, encodeStrings, itemBytes, stringType, type NpyArray } from "./npy.ts";
import { FORMAT_VERSION, type Row, type Sheet } from "./sheet.ts";

const CHUNK_BYTES = 2 ** 18;
/** The zip format's first day, so that equal results give equal files. */
const NO_DATE = new Date(1980, 0, 1);

/** Whether an array is about the problem, and so the same in every shard. The others have rows of instances. */
export function isShared(name: string): boolean {
  return name.endsWith("_names") || name === "format_version" || name === "warnings";
}

/** `rows` is walked once for each array, so that no array is ever whole in memory. */
export function resultArrays(sheet: Sheet, count: number, rows: () => Iterable<Row>): NpyArray[] {
  function* each<Item>(pick: (row: Row) => readonly Item[]): Generator<Item> {
    for (const row of rows()) yield* pick(row);
  }
  const numbers = (name: string, type: "<f8" | "<i4", width: readonly number[], pick: Picker): NpyArray => ({
    name,
    type,
    shape: [count, ...width],
    pieces: () =>
      inChunks(rows(), type === "<f8" ? Float64Array : Int32Array, sizeOf({ shape: width }), pick),
  });
  /** One of a few words for each instance. */
  const words = (name: string, all: readonly string[], pick: (row: Row) => string): NpyArray => {
    const type = stringType(all);
    const points = new Map(all.map((word) => [word, new Int32Array(encodeStrings([word], type).buffer)]));
    return {
      ...numbers(name, "<i4", [itemBytes(type) / 4], (row) => points.get(pick(row))),
      type,
      shape: [count],
    };
  };
  const strings = (name: string, shape: number[], pick: (row: Row) => readonly string[]): NpyArray => {
    const type = stringType(shape.includes(0) ? [] : each(pick));
    return { name, type, shape, pieces: () => each((row) => [encodeStrings(pick(row), type)]) };
  };
  const { variableNames, constraintNames, parameterNames, columnNames } = sheet;
  const values = [
    numbers("variables", "<f8", [variableNames.length], (row) => row.variables),
    list("variable_names", variableNames),
    numbers("duals", "<f8", [constraintNames.length], (row) => row.duals),
    list("constraint_names", constraintNames),
  ];
  const owners: number[] = [];
  for (const row of rows()) for (let left = notesOf(row).length; left > 0; left--) owners.push(row.instance);
  const noted = Int32Array.from(owners);
  const own: NpyArray[] = [
    {
      name: "format_version",
      type: "<i4",
      shape: [],
      pieces: () => [bytesOf(Int32Array.of(FORMAT_VERSION))],
    },
    numbers("instance", "<i4", [], (row) => [row.instance]),
    words("status", STATUSES, (row) => row.status),
    numbers("objective", "<f8", [], (row) => [row.objective]),
    numbers("iterations", "<i4", [], (row) => [row.iterations]),
    numbers("branches", "<i4", [BRANCHES.length], ({ branches }) =>
      BRANCHES.map((branch) => branches[branch]),
    ),
    list("branch_names", BRANCHES),
    numbers("parameters", "<f8", [parameterNames.length], (row) => sheet.parametersAt(row.instance)),
    list("parameter_names", parameterNames),
    strings("columns", [count, columnNames.length], (row) => sheet.columnsAt(row.instance)),
    list("column_names", columnNames),
    ...(sheet.hasValues ? values : []),
    list("warnings", sheet.warnings),
    strings("notes", [noted.length], notesOf),
    { name: "note_instances", type: "<i4", shape: [noted.length], pieces: () => [bytesOf(noted)] },
    ...(sheet.hasSensitivities
      ? [words("sensitivity_flag", ["", ...SENSITIVITY_FLAGS], (row) => row.sensitivityFlag ?? "")]
      : []),
    ...sheet.extras.flatMap(({ name, shape, of, lists = {} }) => [
      numbers(name, "<f8", shape, of),
      ...Object.entries(lists).map(([title, texts]) => list(title, texts)),
    ]),
  ];
  // As in CSV, of two equal names ours stays.
  const isTaken = (name: string): boolean =>
    isShared(name) ||
    [...own, ...values].some((array) => array.name === name) ||
    /^solve(s|_status|_objective|_iterations)$/.test(name);
  return [...own, ...keptArrays(sheet, count, rows, (name) => (isTaken(name) ? `${name}.1` : name))];
}

type Picker = (row: Row) => ArrayLike<number> | undefined;

/** A row that has no numbers gets NaN. */
function* inChunks(
  rows: Iterable<Row>,
  Chunk: typeof Float64Array | typeof Int32Array,
  width: number,
  pick: Picker,
): Generator<Uint8Array> {
  const length = width * Math.ceil(CHUNK_BYTES / Chunk.BYTES_PER_ELEMENT / width);
  let [chunk, filled] = [new Chunk(length), 0];
  for (const row of rows) {
    const numbers = pick(row);
    for (let i = 0; i < width; i++) chunk[filled++] = numbers ? numbers[i] : NaN;
    if (filled < length) continue;
    yield bytesOf(chunk);
    [chunk, filled] = [new Chunk(length), 0];
  }
  yield bytesOf(chunk.subarray(0, filled));
}

/** NumPy pads strings to the longest, so only the instances with something to say get any. */
function notesOf({ status, message, warnings }: Row): readonly string[] {
  return status === "optimal" ? warnings : [message, ...warnings];
}

function list(name: string, texts: readonly string[]): NpyArray {
  const type = stringType(texts);
  return { name, type, shape: [texts.length], pieces: () => [encodeStrings(texts, type)] };
}

/** An uncompressed .npz file, which may be larger than 4 GB. */
export function zipArrays(arrays: readonly NpyArray[]): ReadableStream<Uint8Array> {
  return makeZip(
    arrays.map((array) => ({ name: `${array.name}.npy`, input: npyChunks(array), lastModified: NO_DATE })),
  );
}

/** A stream pays for each chunk, so small pieces are gathered. */
async function* npyChunks(array: NpyArray): AsyncGenerator<Uint8Array> {
  yield encodeHeader(array);
  if (array.shape.includes(0)) return;
  let chunk = new Uint8Array(CHUNK_BYTES);
  let filled = 0;
  for await (const piece of array.pieces()) {
    if (filled + piece.length > chunk.length) {
      yield chunk.subarray(0, filled);
      chunk = new Uint8Array(Math.max(CHUNK_BYTES, piece.length));
      filled = 0;
    }
    chunk.set(piece, filled);
    filled += piece.length;
  }
  yield chunk.subarray(0, filled);
}
