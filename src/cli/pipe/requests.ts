// What a frame may ask. A request's arrays are parameters, whole or single entries, with one row for all instances
// or a row for each. Those whose names begin with a dot are the parts of a start.
import { InputError, MOST_INSTANCES } from "../../index.ts";
import { formatCount } from "../../tooling/index.ts";
import { MOST_WORKERS, type Settings } from "../arguments.ts";
import { BACKEND_KINDS, type BackendKind } from "../backend.ts";
import { refuseFrame, type Block, type Frame } from "./frames.ts";

/** Goes up when a client of the old protocol would be misunderstood. */
export const PROTOCOL_VERSION = 1;

export interface CompileRequest {
  readonly kind: "compile";
  /** Of the client's choosing. It replaces the problem that had it. */
  readonly id: number;
  /** The model's file, or only its name if there is a `text`. */
  readonly path: string;
  readonly text?: string;
  readonly data?: readonly string[];
  readonly set?: Settings;
  readonly options?: Settings;
  readonly keep?: readonly string[];
  readonly sensitivity?: readonly string[];
  readonly seed?: number;
  /** Asks for the text of each file that was read. */
  readonly texts?: boolean;
  readonly blocks: readonly Block[];
}

export interface SolveRequest {
  readonly kind: "solve";
  readonly id: number;
  readonly instances: number;
  readonly backend: BackendKind;
  readonly workers?: number;
  readonly starts?: number;
  readonly seed?: number;
  readonly blocks: readonly Block[];
}

export type Request = CompileRequest | SolveRequest | { readonly kind: "release"; readonly id: number };

type Field = readonly [wanted: string, holds: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === "string";
const optional = ([wanted, holds]: Field): Field => [wanted, (value) => value === undefined || holds(value)];
const upTo = (most: number): Field => [
  `a whole number from 1 to ${formatCount(most)}`,
  (value) => Number.isInteger(value) && Number(value) >= 1 && Number(value) <= most,
];
const WHOLE: Field = ["a whole number", Number.isSafeInteger];
const TEXT: Field = ["a string", isText];
const TEXTS = optional(["a list of strings", (value) => Array.isArray(value) && value.every(isText)]);
const SETTINGS = optional([
  "numbers or strings by their names",
  (value) =>
    value instanceof Object &&
    !Array.isArray(value) &&
    Object.values(value).every((each) => isText(each) || typeof each === "number"),
]);

const FIELDS: Readonly<Record<Request["kind"], Readonly<Record<string, Field>>>> = {
  compile: {
    id: WHOLE,
    path: ["a file's name", (value) => isText(value) && value !== "-"],
    text: optional(TEXT),
    data: optional(["a list of files", (value) => TEXTS[1](value) && !(value as string[]).includes("-")]),
    set: SETTINGS,
    options: SETTINGS,
    keep: TEXTS,
    sensitivity: TEXTS,
    seed: optional(WHOLE),
  },
  solve: {
    id: WHOLE,
    instances: upTo(MOST_INSTANCES),
    backend: [`one of ${BACKEND_KINDS.join(", ")}`, (value) => BACKEND_KINDS.includes(value as BackendKind)],
    workers: optional(upTo(MOST_WORKERS)),
    starts: optional(WHOLE),
    seed: optional(WHOLE),
  },
  release: { id: WHOLE },
};

export function readRequest({ header, blocks }: Frame): Request {
  const { kind } = header;
  if (typeof kind !== "string" || !Object.hasOwn(FIELDS, kind))
    refuseFrame(`a request's kind must be one of ${Object.keys(FIELDS).join(", ")}`);
  for (const [name, [wanted, holds]] of Object.entries(FIELDS[kind as Request["kind"]]))
    if (!holds(header[name])) throw new InputError(`the input ${name} must be ${wanted}`);
  for (const { name, rows } of blocks)
    if (rows !== 1 && (kind !== "solve" || rows !== header.instances))
      throw new InputError(`the input ${name} must have one row, or one for each instance, not ${rows}`);
  return { ...header, blocks } as unknown as Request;
}
