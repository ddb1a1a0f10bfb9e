// A link's code is `VERSION.FROZEN.PAYLOAD`. The payload is the work's JSON as a zlib stream in base64. FROZEN
// names a released example's text, or is empty. That text is the stream's preset dictionary, so only what the
// user changed takes room, and it is never altered, so the link outlives later edits of the example.
import { strFromU8, strToU8, Unzlib, zlibSync } from "fflate";
import { InputError } from "../../index.ts";
import { fromBase64, toBase64 } from "./base64.ts";
import { checkVersion, FORMAT_VERSION, readWork, writeWork } from "./format.ts";
import type { Work } from "./work.ts";

export const MOST_LINK_CHARACTERS = 16_000;
export const MOST_UNPACKED_BYTES = 2_000_000;
/** Deflate expands by at most 1,032 times, so a piece of this size stays near one megabyte. */
const PIECE = 1024;

/** Reads a file of the site, by its path under `public/`. */
export type ReadSiteFile = (path: string) => Promise<string>;

/** Undefined where the work is too large for a link. */
export async function packLink(work: Work, read: ReadSiteFile): Promise<string | undefined> {
  const json = strToU8(writeWork(work));
  if (json.length > MOST_UNPACKED_BYTES) return undefined;
  // Without its frozen text, as when the site is out of reach, a link is only longer.
  const frozen = await latestFrozen(work.source.model.name, read).catch(() => undefined);
  const payload = zlibSync(json, { level: 9, dictionary: frozen?.dictionary });
  const code = `${FORMAT_VERSION}.${frozen?.hash ?? ""}.${toBase64(payload)}`;
  return code.length <= MOST_LINK_CHARACTERS ? code : undefined;
}

/** Throws an `InputError` that says what is wrong with the link. */
export async function unpackLink(code: string, read: ReadSiteFile): Promise<Work> {
  checkVersion(parseInt(code) || 0, "This link");
  const [, hash, payload] = /^1\.([0-9a-f]*)\.([\w-]+)$/.exec(code) ?? damaged();
  const dictionary = hash ? await dictionaryOf(hash, read).catch(missingFrozen) : undefined;
  return readWork(unpackPayload(payload, dictionary), "This link");
}

/** A code of the same form for any text, however long it comes out. Undefined where it could not be unpacked. */
export function packText(text: string): string | undefined {
  const bytes = strToU8(text);
  if (bytes.length > MOST_UNPACKED_BYTES) return undefined;
  return `${FORMAT_VERSION}..${toBase64(zlibSync(bytes, { level: 9 }))}`;
}

export function unpackText(code: string): string {
  checkVersion(parseInt(code) || 0, "This link");
  const [, payload] = /^1\.\.([\w-]+)$/.exec(code) ?? damaged();
  return unpackPayload(payload, undefined);
}

function unpackPayload(payload: string, dictionary: Uint8Array | undefined): string {
  try {
    return strFromU8(inflate(fromBase64(payload), dictionary));
  } catch (error) {
    if (error instanceof InputError) throw error;
    return damaged();
  }
}

async function latestFrozen(
  name: string,
  read: ReadSiteFile,
): Promise<{ hash: string; dictionary: Uint8Array } | undefined> {
  const index: Record<string, string> = JSON.parse(await read("frozen/index.json"));
  if (!Object.hasOwn(index, name)) return undefined;
  return { hash: index[name], dictionary: await dictionaryOf(index[name], read) };
}

/** The text as it appears in JSON, whatever line ends a checkout gave it. */
async function dictionaryOf(hash: string, read: ReadSiteFile): Promise<Uint8Array> {
  return strToU8(JSON.stringify((await read(`frozen/${hash}.txt`)).replaceAll("\r\n", "\n")));
}

function inflate(packed: Uint8Array, dictionary: Uint8Array | undefined): Uint8Array {
  const buffer = new Uint8Array(MOST_UNPACKED_BYTES);
  let size = 0;
  const stream = new Unzlib({ dictionary }, (piece) => {
    if (size + piece.length > buffer.length) {
      throw new InputError(`This link unpacks to more than ${buffer.length / 1e6} MB, the limit for a link.`);
    }
    buffer.set(piece, size);
    size += piece.length;
  });
  for (let start = 0; start < packed.length; start += PIECE) {
    stream.push(packed.subarray(start, start + PIECE), start + PIECE >= packed.length);
  }
  // fflate writes the stream's closing checksum but does not compare it.
  const unpacked = buffer.subarray(0, size);
  const checksum = (zlib: Uint8Array): string => zlib.subarray(-4).join();
  return checksum(zlibSync(unpacked, { level: 0 })) === checksum(packed) ? unpacked : damaged();
}

function damaged(): never {
  throw new InputError("This link is damaged: it may have been cut short when it was copied.");
}

function missingFrozen(): never {
  throw new InputError(
    "This link is damaged, or builds on an example that could not be loaded from this site.",
  );
}
