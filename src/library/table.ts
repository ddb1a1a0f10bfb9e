import { entryLister } from "../language/ampl/entries.ts";
import { looksLikeNpz } from "../language/table/npz.ts";
import { readTable, type Column, type Table } from "../language/table/read.ts";
import { quote } from "../language/text.ts";
import type { Model } from "../model/model.ts";
import { InputError, type Diagnostic } from "../model/source.ts";
import { nearestName } from "../model/suggest.ts";
import type { Reader } from "./assemble.ts";
import { npzAsCsv } from "./npz-table.ts";
import type { Batch, CarriedColumns, Content } from "./types.ts";

export interface ParameterColumn {
  readonly name: string;
  readonly column: Column;
  /** What the model is read with: the first finite number, or the text that all rows share. */
  readonly example?: number | string;
  /** An error in place of the values stands, unless the parameter turns out to be symbolic. */
  readonly values: Float64Array | InputError;
}

export function parameterColumns(table: Table): ParameterColumn[] {
  return table.columns.flatMap((column): ParameterColumn[] => {
    const name = column.parameter;
    if (name === undefined) return [];
    try {
      const values = column.numbers();
      return [{ name, column, values, example: values.find(Number.isFinite) }];
    } catch (error) {
      const example = column.text(0);
      const texts = Array.from({ length: table.rows }, (_, row) => column.text(row));
      const isSymbol = /\p{L}/u.test(example) && texts.every((text) => text === example);
      if (!(error instanceof InputError && isSymbol)) throw error;
      return [{ name, column, values: error, example }];
    }
  });
}

export interface Binding {
  readonly columns: Batch["columns"];
  readonly carried: CarriedColumns;
  readonly warnings: readonly Diagnostic[];
}

/** A table that has been read. Its `given` columns go into reading the model, to which it is then bound. */
export interface OpenTable {
  readonly rows: number;
  readonly given: readonly ParameterColumn[];
  bind(model: Model): Binding;
}

export function openTable(content: Content, file: string | undefined, reader: Reader): OpenTable {
  const declared = reader.declared();
  let lister: ((name: string) => string[]) | undefined;
  const entriesOf = (name: string): string[] => (lister ??= listerOf(reader))(name);
  const table = readTable(looksLikeNpz(content) ? npzAsCsv(content, file, entriesOf) : content, {
    file,
    parameters: declared,
  });
  const given = parameterColumns(table);
  return { rows: table.rows, given, bind: (model) => bindTable(table, given, model, declared) };
}

function listerOf({ text, entries = [] }: Reader): (name: string) => string[] {
  return text ? entryLister(...text()) : (name) => entries.filter((entry) => entry.startsWith(`${name}[`));
}

/** Ties each column to its parameter in the model, and carries the others through. */
function bindTable(
  table: Table,
  given: readonly ParameterColumn[],
  model: Model,
  declared: readonly string[],
): Binding {
  const unquoted = (name: string): string => name.replace(/['"]/g, "");
  const indices = new Map(model.parameters.map(({ name }, index) => [unquoted(name), index]));
  const columns = new Map<number, Float64Array>();
  const bound = new Set<Column>();
  for (const { name, column, values } of given) {
    const index = indices.get(unquoted(name));
    if (index === undefined) continue;
    bound.add(column);
    if (values instanceof InputError) continue;
    const other = values.find((value) => value !== values[0]);
    if (model.parameters[index].shapesModel && other !== undefined) {
      const reason = `${name} shapes the model, so all rows must agree on it, but they have ${values[0]} and ${other}`;
      throw new InputError(`${reason}; solve a table for each value`, column.span);
    }
    columns.set(index, values);
  }
  const rest = table.columns.filter((column) => !bound.has(column));
  const unset = declared.filter((name) => !given.some((column) => column.name === name));
  return {
    columns,
    carried: {
      names: rest.map(({ heading }) => heading),
      at: (row) => rest.map((column) => column.text(row)),
    },
    warnings: [
      ...(rest.length > 0 ? [carriedWarning(rest, unset), ...encodingWarnings(table, rest)] : []),
      ...(table.total ? [table.total] : []),
    ],
  };
}

const MOST_LISTED = 12;

function carriedWarning(columns: readonly Column[], unset: readonly string[]): Diagnostic {
  const listed = columns.slice(0, MOST_LISTED).map(({ heading }) => {
    // A unit after the name, as in "speed (km/h)", may not be the model's: the user must say.
    const bare = heading.replace(/ ?[([].*$/, "");
    const nearest = nearestName(bare, unset, bare.length > 3 ? 2 : 0);
    return quote(heading) + (nearest && nearest !== heading ? ` (did you mean ${nearest}?)` : "");
  });
  if (columns.length > MOST_LISTED) listed.push(`${columns.length - MOST_LISTED} more`);
  const message =
    columns.length === 1
      ? `the column ${listed[0]} names no parameter and is carried through`
      : `the columns ${listed.join(", ")} name no parameter and are carried through`;
  return { message, span: { ...columns[0].span, file: columns[0].span.file ?? "the table" } };
}

function encodingWarnings(table: Table, carried: readonly Column[]): Diagnostic[] {
  if (!table.encodingGuessed) return [];
  for (const column of carried) {
    const texts = [column.heading, ...Array.from({ length: table.rows }, (_, row) => column.text(row))];
    const foreign = texts.find((text) => /\P{ASCII}/u.test(text));
    if (foreign === undefined) continue;
    const message = `the table is not UTF-8 and was read as Windows-1252; if ${quote(foreign)} is wrong, save it as CSV UTF-8`;
    return [{ message, span: column.span }];
  }
  return [];
}
