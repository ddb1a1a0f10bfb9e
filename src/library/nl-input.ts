/** A .nl file as the input of `compile`. Its fixed variables are all that a table or a setting can change. */
import { readNl } from "../language/nl/read.ts";
import { decodeText } from "../language/text.ts";
import type { Model } from "../model/model.ts";
import { InputError } from "../model/source.ts";
import { plain } from "./arrays.ts";
import type { Reader } from "./assemble.ts";
import type { Content, ProblemInput } from "./types.ts";

const MOST_LISTED = 8;

export function nlReader(input: ProblemInput): Reader {
  const { name, row, col, data = [], set = {}, sensitivity = [], table, tableName = "the table" } = input;
  if (data.length > 0) throw new InputError("a .nl file holds its own data and takes no data file");
  const text = (content?: Content): string | undefined =>
    content === undefined ? content : decodeText(content);
  const isSettable =
    table !== undefined ||
    Object.keys(set).length > 0 ||
    sensitivity.length > 0 ||
    Boolean(input.sweep?.length || input.parameters);
  const model = readNl(input.model, { file: name, row: text(row), col: text(col) }, isSettable);
  const indices = new Map(model.parameters.map((parameter, i) => [plain(parameter.name), i]));
  const advice = (): string => whatCanBeSet(model, col !== undefined);

  const parameters = [...model.parameters];
  for (const [setting, given] of Object.entries(set)) {
    const [index, value] = [indices.get(plain(setting)), Number(given)];
    if (index === undefined) throw new InputError(`${setting} cannot be set: ${advice()}`);
    if (!Number.isFinite(value) || given === "")
      throw new InputError(`${setting} must be a number, not "${given}"`);
    parameters[index] = { ...parameters[index], value };
  }
  const shifts = sensitivity.flatMap((written) => {
    const wanted = plain(written);
    const found = [...indices].filter(([name]) => name === wanted || name.startsWith(`${wanted}[`));
    if (found.length === 0) throw new InputError(`cannot differentiate by ${written}: ${advice()}`);
    return found.map(([, index]) => ({ name: parameters[index].name, index }));
  });
  return {
    declared: () => [...new Set(parameters.map((parameter) => parameter.name.replace(/\[.*\]$/, "")))],
    entries: parameters.map((parameter) => parameter.name),
    read(columns, areRequired) {
      const stray = areRequired && columns.find((column) => !indices.has(plain(column.name)));
      if (stray) throw new InputError(`${stray.name} cannot be set: ${advice()}`);
      const setting = columns.filter((column) => indices.has(plain(column.name)));
      if (table !== undefined && setting.length === 0)
        throw new InputError(
          `${tableName} sets nothing, so every row would be the same problem: ${advice()}`,
        );
      for (const { values } of setting) if (values instanceof InputError) throw values;
      return { ...model, parameters, shifts: shifts.length > 0 ? shifts : undefined };
    },
  };
}

function whatCanBeSet({ parameters }: Model, hasNames: boolean): string {
  const rule =
    "a .nl file has no parameters, and only its fixed variables (those with equal bounds) can be set";
  if (parameters.length === 0) return `${rule}; this one has none`;
  const names = parameters.slice(0, MOST_LISTED).map(({ name }) => name);
  const more = parameters.length > MOST_LISTED ? ` and ${parameters.length - MOST_LISTED} more` : "";
  return `${rule}: ${names.join(", ")}${more}${hasNames ? "" : "; their own names are in a .col file, which is missing"}`;
}
