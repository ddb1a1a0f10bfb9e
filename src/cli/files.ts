import { closeSync, existsSync, fstatSync, openSync, readSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { getSystemErrorMap } from "node:util";
import { InputError, looksLikeWorkbook, readWorkbook, type Problem, type ProblemInput } from "../index.ts";
import { looksLikeNpz } from "../tooling/index.ts";
import type { Settings } from "./arguments.ts";

/** Of all the files of one problem. No reader takes more, so that a larger file is not even loaded. */
export const MOST_INPUT_BYTES = 2 ** 27;
const CHUNK_BYTES = 2 ** 20;

/** The flags that say which problem is meant. */
export interface ProblemFlags {
  readonly data?: readonly string[];
  readonly table?: string;
  readonly instances?: number;
  readonly set?: Settings;
  readonly option?: Settings;
  readonly seed?: number;
  readonly keep?: readonly string[];
  readonly sweep?: ProblemInput["sweep"];
  readonly starts?: number;
  readonly sensitivity?: readonly string[];
}

/** What the system says went wrong, as in "no such file or directory"; undefined for any other error. */
export function systemReason(error: unknown): string | undefined {
  const { code, errno } = error as NodeJS.ErrnoException;
  if (code === "EISDIR") return "it is a folder";
  return errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
}

/** Runs `work`, and refuses the input if the system does not allow it. */
export function attempt<Value>(verb: "read" | "write", path: string, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    const reason = systemReason(error);
    throw reason ? new InputError(`cannot ${verb} ${path}: ${reason}`) : error;
  }
}

/** Also reads what has no size and may have no end, such as a pipe. `-` is standard input. */
export function readInput(path: string, room: number = MOST_INPUT_BYTES): Uint8Array {
  return attempt("read", path, () => {
    const file = path === "-" ? 0 : openSync(path, "r");
    try {
      const chunks: Buffer[] = [];
      const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
      for (let total = 0; Math.max(total, fstatSync(file).size) <= room;) {
        const length = readSync(file, buffer);
        if (length === 0) return Buffer.concat(chunks);
        chunks.push(Buffer.from(buffer.subarray(0, length)));
        total += length;
      }
      throw new InputError(
        `${path} takes the problem's files past the limit of ${Math.max(room, MOST_INPUT_BYTES) >> 20} MB`,
      );
    } finally {
      if (file !== 0) closeSync(file);
    }
  });
}

/** The file that a model's text names, if it exists. A model from a stranger can read only what came with it. */
export function namedFile(model: string, name: string): string | undefined {
  const folder = dirname(model);
  const path = isAbsolute(name) ? name : join(folder, name);
  const isOutside = (from: string, to: string): boolean =>
    relative(from, to).split(sep)[0] === ".." || isAbsolute(relative(from, to));
  const exists = existsSync(path);
  if (isOutside(folder, path) || (exists && isOutside(realpathSync(folder), realpathSync(path))))
    throw new InputError(
      `${name} lies outside the folder of ${model}, and only that folder and those below it are read`,
    );
  return exists && statSync(path).isFile() ? path : undefined;
}

/** Reads the files that the flags name, and the .row and .col files beside a .nl file. */
export async function loadProblem(path: string, flags: ProblemFlags): Promise<ProblemInput> {
  let room = MOST_INPUT_BYTES;
  const read = (name: string): Uint8Array => {
    const content = readInput(name, room);
    room -= content.length;
    return content;
  };
  const beside = (extension: string): Uint8Array | undefined => {
    const name = path.replace(/\.nl$/i, extension);
    const names = name !== path && existsSync(name) ? read(name) : undefined;
    // Pyomo leaves these files empty when it is not asked for names.
    return names?.length ? names : undefined;
  };
  const readTable = async (name: string): Promise<string | Uint8Array> => {
    const content = read(name);
    return looksLikeWorkbook(content) && !looksLikeNpz(content) ? readWorkbook(content, name) : content;
  };
  return {
    model: read(path),
    name: path,
    data: flags.data?.map((name) => ({ name, content: read(name) })),
    files(named) {
      const name = namedFile(path, named);
      return name === undefined ? undefined : { name, content: read(name) };
    },
    keep: flags.keep,
    sweep: flags.sweep,
    starts: flags.starts,
    sensitivity: flags.sensitivity,
    row: beside(".row"),
    col: beside(".col"),
    table: flags.table === undefined ? undefined : await readTable(flags.table),
    tableName: flags.table,
    instances: flags.instances,
    set: flags.set,
    options: flags.option,
    seed: flags.seed,
  };
}

/** All that a command reads. */
export function inputPaths(
  path: string,
  flags: ProblemFlags,
  { files = [] }: Problem,
): (string | undefined)[] {
  return [path, ...(flags.data ?? []), flags.table, ...files.map(({ name }) => namedFile(path, name))];
}

/** A slip of the hand must not cost the user a model or a table. */
export function refuseOverlap(
  inputs: readonly (string | undefined)[],
  outputs: readonly (string | undefined)[],
): void {
  const real = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));
  const isFile = (path?: string): path is string =>
    path !== undefined && (!existsSync(path) || statSync(path).isFile());
  const taken = new Set(inputs.filter(isFile).map(real));
  for (const path of outputs.filter(isFile)) {
    if (taken.has(real(path)))
      throw new InputError(`${path} is named twice and would be overwritten; choose another name`);
    taken.add(real(path));
  }
}
