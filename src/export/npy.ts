/** NumPy's .npy format, version 1.0: a header in Python's syntax, then the items in C order. */
import { InputError } from "../model/source.ts";

/** Little-endian f64, i32, or strings of that many UTF-32 code points, padded with zeros. */
export type ItemType = "<f8" | "<i4" | `<U${number}`;

export interface ArrayHeader {
  readonly type: ItemType;
  readonly shape: readonly number[];
}

export interface NpyArray extends ArrayHeader {
  readonly name: string;
  /** The items' bytes, in pieces of any size. */
  pieces(): Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

const MAGIC = [0x93, ...new TextEncoder().encode("NUMPY"), 1, 0];
/** The magic string, the version and the length of the text that follows. */
const PREAMBLE_BYTES = MAGIC.length + 2;
/** Room for a shape of 60 characters, and a multiple of 64 as the format asks. */
export const HEADER_BYTES = 128;

export function encodeHeader({ type, shape }: ArrayHeader): Uint8Array {
  const tuple = `(${shape.join(", ")}${shape.length === 1 ? "," : ""})`;
  const length = HEADER_BYTES - PREAMBLE_BYTES;
  const text = `${`{'descr': '${type}', 'fortran_order': False, 'shape': ${tuple}, }`.padEnd(length - 1)}\n`;
  if (text.length > length)
    throw new InputError(`an array of shape ${tuple} has too many axes; keep a slice`);
  return Uint8Array.of(...MAGIC, length, 0, ...new TextEncoder().encode(text));
}

/** Reads back what `encodeHeader` wrote; undefined for anything else. */
export function decodeHeader(bytes: Uint8Array): ArrayHeader | undefined {
  const text = new TextDecoder().decode(bytes.subarray(PREAMBLE_BYTES, HEADER_BYTES));
  const match = /^\{'descr': '(<f8|<i4|<U\d+)', 'fortran_order': False, 'shape': \(([\d, ]*)\), \} *\n$/.exec(
    text,
  );
  return match
    ? { type: match[1] as ItemType, shape: (match[2].match(/\d+/g) ?? []).map(Number) }
    : undefined;
}

export function itemBytes(type: ItemType): number {
  return Number(type.slice(2)) * (type[1] === "U" ? 4 : 1);
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** The narrowest type that holds all of `texts`. */
export function stringType(texts: Iterable<string>): ItemType {
  let width = 1;
  for (const text of texts) if (text.length > width) width = Math.max(width, [...text].length);
  return `<U${width}`;
}

export function encodeStrings(texts: readonly string[], type: ItemType): Uint8Array {
  const width = itemBytes(type) / 4;
  const points = new Uint32Array(texts.length * width);
  texts.forEach((text, i) => {
    let at = i * width;
    for (const character of text) points[at++] = character.codePointAt(0)!;
  });
  return bytesOf(points);
}
