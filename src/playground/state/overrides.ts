import type { ProblemSource } from "../solver/protocol.ts";

/**
 * `source` with one file's text replaced. The user's last word counts: an edit of the statement that gives a
 * parameter, an option or the batch's size its value takes back what a slider or a field had set.
 */
export function withText(source: ProblemSource, name: string, text: string): ProblemSource {
  const edited = [source.model, ...source.files].find((file) => file.name === name);
  if (!edited || edited.text === text) return source;
  return {
    ...yieldToEdit(source, edited.text, text),
    model: edited === source.model ? { name, text } : source.model,
    files: source.files.map((file) => (file === edited ? { name, text } : file)),
  };
}

/** `source` without the settings whose statements differ between two texts. */
export function yieldToEdit(source: ProblemSource, before: string, after: string): ProblemSource {
  let changed: string[] | undefined;
  const isUntouched = (pattern: RegExp): boolean =>
    !(changed ??= changedStatements(before, after)).some((statement) => pattern.test(statement));
  const keep = <Value>(values: Record<string, Value>, patternOf: (word: string) => string) =>
    Object.fromEntries(
      Object.entries(values).filter(([key]) => isUntouched(new RegExp(patternOf(/^\w*/.exec(key)![0])))),
    );
  return {
    ...source,
    set: keep(source.set, (word) => `^(param |param ?:[^=]*\\b|let (\\{.*\\} ?)?)${word}\\b`),
    options: keep(source.options, (word) => `^option ipopt_options.*\\b${word}\\b`),
    instances: source.instances && isUntouched(/^option instances\b/) ? source.instances : undefined,
  };
}

/** The statements that only one of the texts has, without comments and with single spaces. */
function changedStatements(before: string, after: string): string[] {
  const [old, fresh] = [before, after].map(
    (text) =>
      new Set(
        text
          .replace(/#.*/g, "")
          .split(/;|(?=\b(?:param|option)\s)/)
          .map((statement) => statement.replace(/\s+/g, " ").trim()),
      ),
  );
  return [...old, ...fresh].filter((statement) => !(old.has(statement) && fresh.has(statement)));
}
