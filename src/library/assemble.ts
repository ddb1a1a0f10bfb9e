import { compileModel } from "../compiler/compile.ts";
import { slowLines } from "../compiler/workload.ts";
import { declaredIn, readAmpl, type AmplSettings } from "../language/ampl/index.ts";
import { parseProgram, type Program } from "../language/ampl/parser/program.ts";
import { looksLikeNl } from "../language/nl/recognize.ts";
import { decodeText } from "../language/text.ts";
import type { Model } from "../model/model.ts";
import { InputError, type Diagnostic } from "../model/source.ts";
import { OtherOptionError, readOptions, type OtherOptionReader } from "../model/options.ts";
import { startableModel } from "../model/pins.ts";
import { columnsOf, gridOf, lengthOf } from "./arrays.ts";
import { createBatch, createInstances, withBatch } from "./instances.ts";
import type { nlReader } from "./nl-input.ts";
import type { ScriptReader } from "./script/reader.ts";
import { sensitivityOf } from "./sensitivity/request.ts";
import type { Binding, openTable, ParameterColumn } from "./table.ts";
import type { Problem, ProblemInput } from "./types.ts";

/** The readers that an AMPL model without a table does not need. */
export interface Readers {
  readonly nlReader?: typeof nlReader;
  readonly openTable?: typeof openTable;
  readonly ScriptReader?: typeof ScriptReader;
  readonly readOtherOption?: OtherOptionReader;
}

const NO_TABLE: Binding = { columns: new Map(), carried: { names: [], at: () => [] }, warnings: [] };

const COMMANDS = /\b(solve|display|printf?|shift|include|commands|read)\b|\b(model|data)[ \t]+[^;\s]/;

function hasCommands(input: ProblemInput): boolean {
  if (input.keep?.length) return true;
  const contents = isNl(input) ? [] : [input.model, ...(input.data ?? []).map(({ content }) => content)];
  return contents.some((content) => COMMANDS.test(decodeText(content).replace(/^([^"'#\n]*)#.*/gm, "$1")));
}

/** Loads only the readers that `input` needs, which keeps the others out of a page's first download. */
export async function loadReaders(input: ProblemInput): Promise<Readers> {
  const scripts = hasCommands(input) ? await import("./script/reader.ts") : undefined;
  return {
    ScriptReader: scripts?.ScriptReader,
    // A script may name any option at any time.
    readOtherOption: scripts && (await import("../model/other-options.ts")).readOtherOption,
    nlReader: isNl(input) ? (await import("./nl-input.ts")).nlReader : undefined,
    openTable: input.table === undefined ? undefined : (await import("./table.ts")).openTable,
  };
}

/** Only reading a model shows which options it names, so the list of all IPOPT's is loaded when one is missed. */
export async function assembleLate(input: ProblemInput, readers: Readers): Promise<Problem> {
  try {
    return assemble(input, readers);
  } catch (error) {
    if (!(error instanceof OtherOptionError)) throw error;
    const { readOtherOption } = await import("../model/other-options.ts");
    return assemble(input, { ...readers, readOtherOption });
  }
}

/** The work of `compile`. `readers` must hold those that `input` needs. */
export function assemble(input: ProblemInput, readers: Readers): Problem {
  const overrides = readOptions(input.options ?? {}, readers.readOtherOption);
  const scripts = hasCommands(input) ? new readers.ScriptReader!(input, readers.readOtherOption) : undefined;
  const reader = readerOf(input, readers, scripts);
  const table =
    input.table === undefined ? undefined : readers.openTable!(input.table, input.tableName, reader);
  if (table && input.instances !== undefined) {
    throw new InputError(
      "give a table or a number of instances, not both: a table has one instance for each row",
    );
  }
  const sweep = input.sweep?.length ? input.sweep : undefined;
  const samples = sweep && createBatch(input.instances ?? 1, 0, new Map()).count;
  const arrays = sweep ? gridOf(sweep, samples!) : (input.parameters ?? {});
  const rows = lengthOf(arrays);
  if (rows !== undefined && (table || (sweep && input.parameters)))
    throw new InputError("give only one of a sweep, arrays of parameters and a table");
  if (rows !== undefined && !sweep && (input.instances ?? rows) !== rows)
    throw new InputError("give only one of arrays of parameters and a number of instances");
  const given = table?.given ?? Object.entries(arrays).map(([name, values]) => asColumn(name, values));
  const model = startableModel(reader.read(given, rows !== undefined));
  const { columns, carried, warnings } = table?.bind(model) ?? {
    ...NO_TABLE,
    columns: columnsOf(model, arrays),
  };
  const count = table?.rows ?? rows ?? input.instances ?? model.instances ?? 1;
  const batch = { ...createBatch(count, input.seed ?? 0, columns), sweep };
  const options = { ...readOptions(model.options, readers.readOtherOption).options, ...overrides.options };
  const inForce = readOptions({ ...model.options, ...input.options }, readers.readOtherOption);
  const compiled = compileModel(model);
  const problem: Problem = {
    model,
    compiled,
    batch,
    instances: createInstances(model, batch),
    options,
    warnings: [
      ...model.warnings,
      ...warnings,
      ...inForce.warnings,
      ...overruledSettings(input, given),
      ...slowLines(compiled),
    ],
    carried,
    sensitivity: sensitivityOf(model),
  };
  const { start, starts } = input;
  const whole = scripts?.complete(problem) ?? problem;
  return start || starts !== undefined ? withBatch(whole, { start, starts }) : whole;
}

/** What a reader needs to know of a table's column. */
export type GivenColumn = Omit<ParameterColumn, "column">;

function asColumn(name: string, given: ArrayLike<number>): GivenColumn {
  const values = Float64Array.from(given);
  return { name, values, example: values.find(Number.isFinite) ?? 0 };
}

export interface Reader {
  declared(): string[];
  /** For finding the parameters' entries: AMPL's text, or else the entries themselves. */
  text?(): [Program, AmplSettings];
  readonly entries?: readonly string[];
  /** With `areRequired`, a column that names no parameter is an error. */
  read(columns: readonly GivenColumn[], areRequired?: boolean): Model;
}

export function readerOf(input: ProblemInput, readers: Readers, scripts?: ScriptReader): Reader {
  return isNl(input) ? readers.nlReader!(input) : amplReader(input, scripts);
}

function isNl({ model, name }: ProblemInput): boolean {
  return /\.nl$/i.test(name ?? "") || looksLikeNl(model);
}

function amplReader(
  { model, name, data = [], set = {}, seed = 0, sensitivity }: ProblemInput,
  scripts?: ScriptReader,
): Reader {
  const sources = [{ name, content: model }, ...data].map((file) => ({
    name: file.name,
    text: decodeText(file.content),
  }));
  const program = (): Program => scripts?.program(sources) ?? parseProgram(sources);
  return {
    declared: () => declaredIn(program()),
    text: () => [program(), { set, seed }],
    read(columns, areRequired) {
      const examples = columns.flatMap(({ name, example }) =>
        example === undefined ? [] : [[name, example]],
      );
      const varying = columns.map((column) => column.name);
      try {
        const settings = { set: { ...set, ...Object.fromEntries(examples) }, varying, seed, sensitivity };
        const read = (given: typeof settings): Model =>
          scripts?.read(sources, given) ?? readAmpl(sources, given);
        const model = read(settings);
        // As plain settings they get the reader's own error, with its hints.
        if (
          areRequired &&
          !varying.every((name) => model.parameters.some((parameter) => parameter.name === name))
        )
          read({ ...settings, varying: [] });
        return model;
      } catch (error) {
        // A column of words for a numeric parameter: the table's own error has the row.
        const blamed = (name: string): boolean =>
          error instanceof InputError && error.reason.includes(`set ${name} to`);
        throw (
          columns.find(({ name, values }) => values instanceof InputError && blamed(name))?.values ?? error
        );
      }
    },
  };
}

function overruledSettings({ set = {} }: ProblemInput, columns: readonly GivenColumn[]): Diagnostic[] {
  return columns
    .filter(({ name }) => Object.hasOwn(set, name))
    .map(({ name }) => ({
      message: `${name} is both set and a column of the table; the table's values are used`,
    }));
}
