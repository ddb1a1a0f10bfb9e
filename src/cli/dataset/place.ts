/** Taking a file name for a dataset without harm to what is there. */
import { createHash } from "node:crypto";
import { createWriteStream, mkdirSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { basename, dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { InputError } from "../../index.ts";
import { Unavailable } from "../exit.ts";
import { attempt, systemReason } from "../files.ts";
import { tell } from "../terminal.ts";
import { JOURNAL_EXTENSION } from "./journal.ts";
import { difference, readManifest, writeManifest, type Manifest } from "./manifest.ts";

export function holdsData(path: string): boolean {
  return (statSync(path, { throwIfNoEntry: false })?.size ?? 0) > 0;
}

export function occupied(path: string, what: string): InputError {
  return new InputError(`${path} holds ${what}; choose another name, or add --overwrite to replace it`);
}

/** Keeps other processes from `path`. Gives the manifest to go on from: the stored one, if it is this run's. */
export async function claim(path: string, wanted: Manifest, overwrite: boolean): Promise<Manifest> {
  attempt("write", path, () => mkdirSync(dirname(path), { recursive: true }));
  await lock(path);
  return attempt("write", path, () => {
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new InputError(`${path} is a folder`);
    const files = [path, path + JOURNAL_EXTENSION];
    if (overwrite || !files.some(holdsData)) {
      for (const file of files) rmSync(file, { force: true });
      writeManifest(path, wanted);
      return wanted;
    }
    const stored = readManifest(path);
    if (!stored) throw occupied(path, "something that is not known to be from this run");
    const other = difference(stored.run, wanted.run);
    if (other) throw occupied(path, `the results of a run with ${other}`);
    const { part, parts } = stored.shard;
    if (part !== wanted.shard.part || parts !== wanted.shard.parts)
      throw occupied(path, `shard ${part}/${parts}`);
    return stored;
  });
}

const locked = new Set<string>();

/** A name that the system frees when its process ends, however it ends. A lock file would outlive a kill. */
async function lock(path: string): Promise<void> {
  const prefix = ({ linux: "\0", win32: "\\\\.\\pipe\\" } as Record<string, string>)[process.platform];
  const warn = (reason: string): void =>
    tell(`warning: ${path} cannot be locked (${reason}); see that no other run writes to it`);
  if (!prefix) return warn("locks need Linux or Windows");
  const name = createHash("sha256")
    .update(join(realpathSync(dirname(path)), basename(path)))
    .digest("hex");
  if (locked.has(name)) return;
  const failure = await new Promise<NodeJS.ErrnoException | void>((resolve) =>
    createServer((socket) => socket.destroy())
      .on("error", resolve)
      .listen(`${prefix}webipm-${name}`, resolve)
      .unref(),
  );
  if (failure?.code === "EADDRINUSE") throw new Unavailable(`another webipm is writing ${path} now`);
  if (failure) warn(systemReason(failure) ?? failure.message);
  locked.add(name);
}

/** The file is either as it was or whole, at every moment. */
export async function replaceFile(
  path: string,
  content: Iterable<Uint8Array> | ReadableStream<Uint8Array>,
): Promise<void> {
  const draft = `${path}.draft`;
  try {
    await pipeline(
      content as Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
      createWriteStream(draft, { flush: true, highWaterMark: 2 ** 20 }),
    );
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}
