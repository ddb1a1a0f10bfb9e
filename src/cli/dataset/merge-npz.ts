import { closeSync, openSync, readSync, statSync } from "node:fs";
import { promisify } from "node:util";
import yauzl from "yauzl";
import { InputError, type Status } from "../../index.ts";
import {
  bytesOf,
  decodeHeader,
  HEADER_BYTES,
  isShared,
  itemBytes,
  type ArrayHeader,
  type NpyArray,
} from "../../tooling/index.ts";
import type { Range } from "../arguments.ts";
import type { StatusCounts } from "../report.ts";
import type { Survey } from "./contents.ts";

const CHUNK_BYTES = 2 ** 18;
/** A zip entry's local header ends in the lengths of its name and its extra field. */
const LOCAL_HEADER_BYTES = 30;

/** An array as it lies in a shard. */
interface StoredArray extends ArrayHeader {
  readonly path: string;
  readonly start: number;
  readonly bytes: number;
}

/** The shards' arrays, one after the other along the first axis. Nothing is loaded whole. */
export async function joinArrays(paths: readonly string[], leftOut: readonly string[]): Promise<NpyArray[]> {
  const shards: Map<string, StoredArray>[] = [];
  for (const path of paths) shards.push(await listArrays(path));
  for (const name of leftOut) shards[0].delete(name);
  return [...shards[0]].map(([name, first]) => {
    const parts = isShared(name) ? [first] : shards.map((shard, i) => shard.get(name) ?? damaged(paths[i]));
    const { type } = parts.reduce((a, b) => (itemBytes(b.type) > itemBytes(a.type) ? b : a));
    const rows = parts.reduce((total, { shape }) => total + shape[0], 0);
    // One shard's scripts may have solved more often than another's.
    const { shape } = parts.reduce((a, b) => (b.shape[1] > a.shape[1] ? b : a));
    return {
      name,
      type,
      shape: isShared(name) ? first.shape : [rows, ...shape.slice(1)],
      *pieces() {
        for (const part of parts)
          yield* part.shape[1] < shape[1] ? paddedRows(part, shape) : items(part, itemBytes(type));
      },
    };
  });
}

/** A zip file's index is at its end, so one that was cut off begins as an archive and cannot be listed. */
export async function surveyNpz(path: string, { first, end }: Range): Promise<Survey> {
  const arrays = await listArrays(path).catch(() => undefined);
  const [numbers, words] = [arrays?.get("instance"), arrays?.get("status")];
  const statuses: StatusCounts = {};
  if (!numbers || !words) {
    const opening = readAt(path, 0, Math.min(2, statSync(path).size)).toString();
    return { statuses, isComplete: false, hasStrangers: arrays !== undefined || !"PK".startsWith(opening) };
  }
  const width = itemBytes(words.type);
  for (const chunk of items(words, width)) {
    for (let at = 0; at < chunk.length; at += width) {
      const status = chunk.toString("latin1", at, at + width).replaceAll("\0", "") as Status;
      statuses[status] = (statuses[status] ?? 0) + 1;
    }
  }
  const isOurs =
    numbers.shape[0] === end - first &&
    (end === first || readAt(path, numbers.start, 4).readInt32LE() === first);
  return { statuses, isComplete: true, hasStrangers: !isOurs };
}

function damaged(path: string): never {
  throw new InputError(`${path} is damaged; solve that shard again with --overwrite`);
}

function readAt(path: string, position: number, length: number): Buffer {
  const file = openSync(path, "r");
  try {
    const bytes = Buffer.alloc(length);
    return readSync(file, bytes, 0, length, position) === length ? bytes : damaged(path);
  } finally {
    closeSync(file);
  }
}

async function listEntries(path: string): Promise<yauzl.Entry[]> {
  const zip = await promisify<string, yauzl.ZipFile>(yauzl.open)(path);
  const entries: yauzl.Entry[] = [];
  return new Promise((resolve, reject) =>
    zip
      .on("entry", (entry) => entries.push(entry))
      .on("error", reject)
      .on("end", () => resolve(entries)),
  );
}

async function listArrays(path: string): Promise<Map<string, StoredArray>> {
  const entries = await listEntries(path).catch(() => damaged(path));
  return new Map(
    entries.map(({ fileName, relativeOffsetOfLocalHeader: offset, uncompressedSize }) => {
      const lengths = readAt(path, offset + LOCAL_HEADER_BYTES - 4, 4);
      const start = offset + LOCAL_HEADER_BYTES + lengths.readUInt16LE(0) + lengths.readUInt16LE(2);
      const header = decodeHeader(readAt(path, start, HEADER_BYTES)) ?? damaged(path);
      const array = { ...header, path, start: start + HEADER_BYTES, bytes: uncompressedSize - HEADER_BYTES };
      return [fileName.replace(/\.npy$/, ""), array];
    }),
  );
}

/** An array's items, each padded with zeros to `width` bytes: another shard's strings may be longer. */
function* items({ path, type, start, bytes }: StoredArray, width: number): Generator<Buffer> {
  const size = itemBytes(type);
  const step = size * Math.ceil(CHUNK_BYTES / width);
  for (let done = 0; done < bytes; done += step) {
    const chunk = readAt(path, start + done, Math.min(step, bytes - done));
    const padded = size === width ? chunk : Buffer.alloc((chunk.length / size) * width);
    if (padded !== chunk)
      for (let i = 0; i * size < chunk.length; i++) chunk.copy(padded, i * width, i * size, (i + 1) * size);
    yield padded;
  }
}

/** An array's rows, each made as long as one of `shape`, with NaN or else with zeros. */
function* paddedRows(part: StoredArray, shape: readonly number[]): Generator<Uint8Array> {
  const [own, wanted] = [part.shape, shape].map((lengths) =>
    lengths.slice(1).reduce((size, length) => size * length, itemBytes(part.type)),
  );
  const padding =
    part.type === "<f8"
      ? bytesOf(new Float64Array((wanted - own) / 8).fill(NaN))
      : new Uint8Array(wanted - own);
  for (let row = 0; row < part.shape[0]; row++)
    yield* [readAt(part.path, part.start + row * own, own), padding];
}
