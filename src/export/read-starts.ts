/** A results file as the starts of another batch. */
import Papa from "papaparse";
import { createSubject } from "../diagnosis/subject.ts";
import { looksLikeNpz, readNpz } from "../language/table/npz.ts";
import { provenMarks, readings } from "../language/table/numbers.ts";
import { decodeText } from "../language/text.ts";
import type { Content, Problem, Start } from "../library/types.ts";
import { InputError } from "../model/source.ts";
import { MULTIPLIER_ARRAYS } from "./extras.ts";
import { createSheet } from "./sheet.ts";

/** Each part of a start: its field in JSON and its array, the array of its names, and its columns' ending. */
const PARTS = {
  variables: ["variables", "variable_names", ""],
  duals: ["duals", "constraint_names", ".dual"],
  lowerMultipliers: [MULTIPLIER_ARRAYS[0], "variable_names", ".lower_multiplier"],
  upperMultipliers: [MULTIPLIER_ARRAYS[1], "variable_names", ".upper_multiplier"],
} as const;
type Part = keyof typeof PARTS;

/** One instance's record. It gives undefined for a name that the file lacks. */
interface Stored {
  readonly instance: unknown;
  valueOf(part: Part, name: string): unknown;
}

function inNpz(bytes: Uint8Array, file: string): Stored[] {
  const wanted: readonly string[] = ["instance", ...Object.values(PARTS).flat()];
  const arrays = readNpz(bytes, file, (name) => wanted.includes(name));
  const itemsOf = (name: string): unknown[] => [...(arrays.get(name)?.items ?? [])];
  const placesOf = (list: string): Map<unknown, number> => new Map(itemsOf(list).map((name, i) => [name, i]));
  const places = {
    variable_names: placesOf("variable_names"),
    constraint_names: placesOf("constraint_names"),
  };
  return itemsOf("instance").map((instance, row) => ({
    instance,
    valueOf(part, name) {
      const [array, place] = [arrays.get(PARTS[part][0]), places[PARTS[part][1]].get(name)];
      return place === undefined ? undefined : array?.items?.[row * array.shape[1] + place];
    },
  }));
}

function inJsonLines(text: string, file: string): Stored[] {
  return text.split("\n").flatMap((line, i) => {
    if (line.trim() === "") return [];
    try {
      const record = JSON.parse(line);
      const valueOf = (part: Part, name: string): unknown => {
        const values = record[PARTS[part][0]] ?? {};
        return Object.hasOwn(values, name) ? values[name] : undefined;
      };
      return [{ instance: record.instance, valueOf }];
    } catch {
      throw new InputError(`${file}, line ${i + 1}, is no line of results`);
    }
  });
}

/** It may have been through a spreadsheet. An empty cell is a value that its solve did not have. */
function inCsv(text: string, file: string): Stored[] {
  const [header = [], ...rows] = Papa.parse<string[]>(text.replace(/\r\n?/g, "\n"), {
    delimiter: /[,;\t]/.exec(text)?.[0],
    skipEmptyLines: "greedy",
  }).data;
  const places = new Map(header.map((name, i) => [name.trim(), i]));
  if (!places.has("instance")) throw new InputError(`${file} has no column "instance" in its first line`);
  const [mark = "."] = /^[^;\t]*,/.test(text.slice(0, 1000)) ? [] : provenMarks(rows.flat());
  return rows.map((row, index) => {
    const cell = (name: string): number | undefined => {
      if (!places.has(name)) return undefined;
      const written = row[places.get(name)!]?.trim();
      const value = written ? readings(written)[mark] : NaN;
      if (value !== undefined) return value;
      throw new InputError(`${file}, row ${index + 2}: ${name} is no number`);
    };
    return { instance: cell("instance"), valueOf: (part, name) => cell(name + PARTS[part][2]) };
  });
}

/**
 * For `withBatch`'s `start`, from a .csv, .jsonl or .npz file of results. Values are matched by their names: a variable
 * that the file lacks keeps its own start, and a multiplier is 0.
 */
export function readStarts(
  problem: Problem,
  content: Content,
  file: string = "the file of starts",
): (Start & { instance: number })[] {
  const text = looksLikeNpz(content) ? undefined : decodeText(content);
  const stored =
    text === undefined
      ? inNpz(content as Uint8Array, file)
      : /^\s*\{/.test(text)
        ? inJsonLines(text, file)
        : inCsv(text, file);
  const { model, options, instances } = problem;
  const { variableNames, constraintNames } = createSheet(problem, true);
  const ours = stored.filter(
    ({ instance }) =>
      Number.isInteger(instance) && Number(instance) >= 0 && Number(instance) < instances.count,
  );
  if (ours.length === 0) throw new InputError(`${file} holds no result of any of this batch's instances`);

  return ours.map((record) => {
    const instance = Number(record.instance);
    const read = (
      part: Part,
      names: readonly string[],
      otherwise: () => Float64Array,
    ): Float64Array | undefined => {
      const found = names.map((name) => record.valueOf(part, name));
      if (found.every((value) => value === undefined)) return undefined;
      const rest = found.includes(undefined) ? otherwise() : undefined;
      return Float64Array.from(found, (value, i) =>
        value === undefined ? rest![i] : typeof value === "number" ? value : NaN,
      );
    };
    const multipliers = (part: Part, names: readonly string[]): Float64Array | undefined =>
      read(part, names, () => new Float64Array(names.length));
    const variables = read(
      "variables",
      variableNames,
      () => createSubject(model, options, instances.at(instance).parameters).start,
    );
    if (!variables)
      throw new InputError(
        `${file} holds none of this model's variables; results that were written with --keep need --values too`,
      );
    return {
      instance,
      variables,
      duals: multipliers("duals", constraintNames),
      lowerMultipliers: multipliers("lowerMultipliers", variableNames),
      upperMultipliers: multipliers("upperMultipliers", variableNames),
    };
  });
}
