import { InputError } from "../model/source.ts";
import type { ProblemInput } from "./types.ts";

const CONTENT = "a file's text or its bytes (a string or a Uint8Array)";

function isContent(value: unknown): boolean {
  return (
    typeof value === "string" ||
    (ArrayBuffer.isView(value) && "length" in value && value.length === value.byteLength)
  );
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

function describe(value: unknown): string {
  if (value === undefined || value === null) return String(value);
  const kind = typeof value === "object" ? (value.constructor?.name ?? "Object") : typeof value;
  return `${/^[aeio]/i.test(kind) ? "an" : "a"} ${kind}`;
}

function demand(holds: boolean, field: string, wanted: string, value: unknown): void {
  if (!holds) throw new InputError(`${field} must be ${wanted}, not ${describe(value)}`);
}

/** For callers that have no type checker. */
export function checkTypes(input: ProblemInput): void {
  demand(isRecord(input), "the input of compile", "an object such as { model: text }", input);
  demand(isContent(input.model), "model", CONTENT, input.model);
  for (const field of ["table", "row", "col"] as const)
    demand(input[field] === undefined || isContent(input[field]), field, CONTENT, input[field]);
  const { data = [] } = input;
  demand(Array.isArray(data), "data", "a list of files such as [{ content: text }]", data);
  for (const [i, file] of data.entries()) {
    demand(isRecord(file), `data[${i}]`, "an object such as { content: text }", file);
    demand(isContent(file.content), `data[${i}].content`, CONTENT, file.content);
  }
  const { files = [] } = input;
  const isFile = (file: unknown): boolean =>
    isRecord(file) && typeof file.name === "string" && isContent(file.content);
  const areFiles = typeof files === "function" || (Array.isArray(files) && files.every(isFile));
  demand(areFiles, "files", 'a function, or a list such as [{ name: "a.dat", content: text }]', files);
  for (const field of ["keep", "sensitivity"] as const) {
    const names = input[field] ?? [];
    demand(
      Array.isArray(names) && names.every((name) => typeof name === "string"),
      field,
      "a list of names",
      names,
    );
  }
  const { sweep = [], parameters = {}, start = [] } = input;
  demand(
    Array.isArray(sweep) && sweep.every(isRecord),
    "sweep",
    "a list such as [{ name, from, to, count }]",
    sweep,
  );
  demand(isRecord(parameters), "parameters", "an object of arrays by their names", parameters);
  demand(
    [start].flat().every(isRecord),
    "start",
    "an object such as { variables }, or a list of them",
    start,
  );
  for (const field of ["set", "options"] as const) {
    const values = input[field] ?? {};
    demand(isRecord(values), field, "an object of values by their names", values);
    for (const [name, value] of Object.entries(values))
      demand(typeof value !== "object", `${field}.${name}`, "a number or a string", value);
  }
}
