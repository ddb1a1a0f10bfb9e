/** The part of `compile` that a model needs if it has commands, names other files, or is to keep values. */
import { optionPairs, type AmplSettings } from "../../language/ampl/expand/settings.ts";
import type { AmplSource } from "../../language/ampl/parser/program.ts";
import { parseLinked, readProgram, type FindFile, type Reading } from "../../language/ampl/script/index.ts";
import { keepNamed } from "../../language/ampl/script/keep.ts";
import { decodeText } from "../../language/text.ts";
import type { Model } from "../../model/model.ts";
import { readOptions, type Options, type OtherOptionReader } from "../../model/options.ts";
import { InputError } from "../../model/source.ts";
import type { Content, NamedFile, Problem, ProblemInput } from "../types.ts";
import type { Commands } from "./types.ts";

const MOST_REMEMBERED_OPTIONS = 1000;

function baseName(path: string): string {
  return path.replace(/.*[\\/]/, "");
}

/** Files that are opened together have lost their folders, so a bare name will do. */
export function finderOf(
  { files = [] }: Pick<ProblemInput, "files">,
  found?: Map<string, Content>,
): FindFile {
  const among = (list: readonly NamedFile[], path: string): NamedFile | undefined =>
    list.find(({ name }) => name === path) ?? list.find(({ name }) => baseName(name) === baseName(path));
  const texts = new Map<string, AmplSource | undefined>();
  return (path) => {
    if (!texts.has(path)) {
      const file = typeof files === "function" ? files(path) : among(files, path);
      if (file) found?.set(path, file.content);
      texts.set(path, file && { name: file.name, text: decodeText(file.content) });
    }
    return texts.get(path);
  };
}

function optionReader(
  input: ProblemInput,
  { model, options }: Problem,
  readOther?: OtherOptionReader,
): Commands["optionsFor"] {
  const overrides = readOptions(input.options ?? {}, readOther).options;
  const keyOf = (given: Options): string => JSON.stringify(Object.entries(given).sort());
  const [byText, byValues] = [new Map<string, Options>(), new Map([[keyOf(options), options]])];
  const optionsFor: Commands["optionsFor"] = (text, span) => {
    if (byText.has(text)) return byText.get(text)!;
    if (byText.size > MOST_REMEMBERED_OPTIONS) [byText, byValues].forEach((map) => map.clear());
    try {
      const read = { ...readOptions(optionPairs(text, span), readOther).options, ...overrides };
      if (!byValues.has(keyOf(read))) byValues.set(keyOf(read), read);
      return byText.set(text, byValues.get(keyOf(read))!).get(text)!;
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.reason, span) : error;
    }
  };
  // A mistyped option is refused before anything is solved.
  for (const instruction of model.script?.instructions ?? []) {
    if (instruction.kind !== "option" || instruction.name !== "ipopt_options") continue;
    if (instruction.parts.every((part) => typeof part === "string"))
      optionsFor(instruction.parts.join(""), instruction.span);
  }
  return optionsFor;
}

export class ScriptReader {
  private readonly found = new Map<string, Content>();
  private readonly find: FindFile;
  private reading?: Reading;

  constructor(
    private readonly input: ProblemInput,
    private readonly readOther?: OtherOptionReader,
  ) {
    this.find = finderOf(input, this.found);
  }

  program(sources: readonly AmplSource[]): ReturnType<typeof parseLinked> {
    return parseLinked(sources, this.find);
  }

  read(sources: readonly AmplSource[], settings: AmplSettings): Model {
    const keep = this.input.keep?.length ? this.input.keep : undefined;
    this.reading = readProgram(parseLinked(sources, this.find), { ...settings, keep });
    return this.reading.model;
  }

  /** `problem` is of the model that `read` gave, or else of a .nl file. */
  complete(problem: Problem): Problem {
    const { input, reading } = this;
    if (!reading)
      return { ...problem, model: { ...problem.model, kept: keepNamed(input.keep ?? [], problem.model) } };
    const files = [...this.found].map(([name, content]) => ({ name, content }));
    return {
      ...problem,
      files,
      commands: { reading, optionsFor: optionReader(input, problem, this.readOther) },
    };
  }
}
