// A problem that stays compiled between a client's requests.
import { decodeText, InputError, describeDiagnostic, withBatch } from "../../index.ts";
import type { Model, Problem, ProblemInput, Start } from "../../index.ts";
import { assembleLate, counted, entryLister, loadReaders } from "../../tooling/index.ts";
import { loadProblem } from "../files.ts";
import type { Block } from "./frames.ts";
import type { CompileRequest, SolveRequest } from "./requests.ts";

export interface Held {
  readonly problem: Problem;
  /** For each array that was given, where its entries are among the model's parameters. */
  readonly places: ReadonlyMap<string, readonly number[]>;
}

type OpenTable = NonNullable<Parameters<typeof assembleLate>[1]["openTable"]>;

const START_PARTS = ["variables", "duals", "lowerMultipliers", "upperMultipliers"] as const;

/** Subscripts may be written with quotes and spaces. */
const plain = (name: string): string => name.replace(/['"]| (?=[,\]])|(?<=[,[]) /g, "");

/** The arrays as a table of one row, which keeps their entries changeable. Binding it fills in `places`. */
function asTable(blocks: readonly Block[], places: Map<string, number[]>): OpenTable {
  return (_content, _file, reader) => {
    const { text, entries = [], declared } = reader;
    const listed = text
      ? entryLister(...text())
      : (name: string) => entries.filter((entry) => entry.startsWith(`${name}[`));
    const names = blocks.map(({ name, width }) => {
      const found = listed(name);
      if (found.length > 0 && found.length !== width)
        throw new InputError(
          `${name} takes ${counted(found.length, "number")} for each instance, not ${width}`,
        );
      return found.length > 0 ? found : [name];
    });
    const given = blocks.flatMap(({ values }, b) =>
      names[b].map((name, i) => ({
        name,
        values: values.subarray(i, i + 1),
        example: Number.isNaN(values[i]) ? 0 : values[i],
      })),
    );
    const bind = ({ parameters }: Model): ReturnType<ReturnType<OpenTable>["bind"]> => {
      const indices = new Map(parameters.map(({ name }, index) => [plain(name), index]));
      for (const [b, { name, width }] of blocks.entries()) {
        const found = names[b].map((entry) => indices.get(plain(entry)) ?? -1);
        if (found.some((index) => parameters[index]?.source !== "value")) {
          // The reader's own error has a hint.
          reader.read(given, true);
          throw new InputError(`${name} is none of the model's parameters: ${declared().join(", ")}`);
        }
        if (found.length !== width)
          throw new InputError(`${name} takes 1 number for each instance, not ${width}`);
        places.set(name, found);
      }
      return { columns: new Map(), carried: { names: [], at: () => [] }, warnings: [] };
    };
    return { rows: 1, given: given as unknown as ReturnType<OpenTable>["given"], bind };
  };
}

/** The problem, and what a client needs to know of it. */
export async function hold(request: CompileRequest): Promise<[Held, object]> {
  const { path, text, data, set, options, keep, sensitivity, seed, blocks } = request;
  const input: ProblemInput =
    text === undefined
      ? await loadProblem(path, { data, set, option: options, keep, sensitivity, seed })
      : { model: text, name: path, set, options, keep, sensitivity, seed };
  const places = new Map<string, number[]>();
  const problem = await assembleLate(
    { ...input, table: blocks.length > 0 ? "" : undefined },
    { ...(await loadReaders(input)), openTable: asTable(blocks, places) },
  );
  const { model } = problem;
  const reshapes = model.script?.reshapes;
  if (reshapes) throw new InputError(`${reshapes.message}; its results have no fixed shape`, reshapes.span);
  const namesOf = (items: readonly { name: string }[] = []): string[] => items.map(({ name }) => name);
  const files = [{ name: path, content: input.model }, ...(input.data ?? []), ...(problem.files ?? [])];
  const description = {
    variables: namesOf(model.variables),
    constraints: namesOf(model.constraints),
    maximizes: model.objective?.sense === "maximize",
    instances: model.instances ?? 1,
    entries: Object.fromEntries(
      [...places].map(([name, found]) => [name, found.map((index) => model.parameters[index].name)]),
    ),
    shaping: [...places]
      .filter(([, found]) => found.some((index) => model.parameters[index].shapesModel))
      .map(([name]) => name),
    kept: (model.kept ?? []).map(({ name, shape, entries }) => ({
      name,
      shape,
      entries: namesOf(entries),
      places: entries.map(({ place }) => place),
    })),
    by: namesOf(problem.sensitivity?.parameters),
    warnings: problem.warnings.map(describeDiagnostic),
    texts: request.texts
      ? files.map(({ name, content }) => ({ name, text: decodeText(content) }))
      : undefined,
  };
  return [{ problem, places }, description];
}

/** The problem with a request's numbers. Nothing is compiled. */
export function batchOf({ problem, places }: Held, request: SolveRequest): Problem {
  const { instances, seed, starts, blocks } = request;
  const parameters = [...problem.model.parameters];
  const columns = new Map<number, Float64Array>();
  for (const { name, rows, width, values } of blocks.filter((block) => !block.name.startsWith("."))) {
    const found = places.get(name);
    if (found?.length !== width)
      throw new InputError(`${name} was not compiled as ${counted(width, "number")}`);
    for (const [i, index] of found.entries()) {
      const column = new Float64Array(rows).map((_, row) => values[row * width + i]);
      const { shapesModel, value, span } = parameters[index];
      if (shapesModel && column.some((each) => each !== value))
        throw new InputError(`${name} shapes the model, so it cannot differ between instances`, span);
      // Only in a column does a NaN end its instance as invalid.
      if (column.every((each) => each === column[0]))
        parameters[index] = { ...parameters[index], value: column[0] };
      else columns.set(index, rows === 1 ? new Float64Array(instances).fill(NaN) : column);
    }
  }
  const parts = START_PARTS.flatMap((part) => {
    const block = blocks.find(({ name }) => name === `.${part}`);
    return block ? [[part, block] as const] : [];
  });
  const startAt = (instance: number): Start =>
    Object.fromEntries(
      parts.map(([part, { rows, width, values }]) => {
        const from = rows === 1 ? 0 : instance * width;
        return [part, values.subarray(from, from + width)];
      }),
    ) as unknown as Start;
  return withBatch(
    { ...problem, model: { ...problem.model, parameters }, batch: { ...problem.batch, columns } },
    {
      instances,
      seed,
      starts,
      start: parts.length > 0 ? Array.from({ length: instances }, (_, i) => startAt(i)) : undefined,
    },
  );
}
