/** NumPy's .npz files, as `numpy.savez` and `savez_compressed` write them. */
import { unzipSync } from "fflate";
import { InputError } from "../../model/source.ts";
import { refuseFile } from "./cells.ts";

export const NPZ_LIMITS = { bytes: 2 ** 29, arrays: 20_000 } as const;

export interface NumpyArray {
  readonly shape: readonly number[];
  /** In C order. An array of anything but real numbers or strings has none. */
  readonly items?: Float64Array | readonly string[];
}

type ItemReader = (view: DataView, at: number, isLittle: boolean) => number;
const READERS: Readonly<Partial<Record<string, ItemReader>>> = {
  f8: (view, ...at) => view.getFloat64(...at),
  f4: (view, ...at) => view.getFloat32(...at),
  i8: (view, ...at) => Number(view.getBigInt64(...at)),
  u8: (view, ...at) => Number(view.getBigUint64(...at)),
  i4: (view, ...at) => view.getInt32(...at),
  u4: (view, ...at) => view.getUint32(...at),
  i2: (view, ...at) => view.getInt16(...at),
  u2: (view, ...at) => view.getUint16(...at),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  b1: (view, at) => view.getUint8(at),
};

/** A zip archive whose first entry is an array. */
export function looksLikeNpz(content: string | Uint8Array): content is Uint8Array {
  if (typeof content === "string" || content[0] !== 0x50 || content[1] !== 0x4b) return false;
  const end = 30 + content[26] + 256 * content[27];
  return String.fromCharCode(...content.subarray(end - 4, end)) === ".npy";
}

/** The arrays by their names. Only the `wanted` are unpacked. Bad input throws an `InputError`. */
export function readNpz(
  bytes: Uint8Array,
  file?: string,
  wanted: (name: string) => boolean = () => true,
): Map<string, NumpyArray> {
  const nameOf = (entry: string): string => entry.replace(/\.npy$/, "");
  let [unpacked, arrays] = [0, 0];
  const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    if (++arrays > NPZ_LIMITS.arrays)
      refuseFile(file, `has more than the limit of ${NPZ_LIMITS.arrays} arrays`);
    if (!wanted(nameOf(name))) return false;
    if ((unpacked += originalSize) > NPZ_LIMITS.bytes)
      refuseFile(file, `unpacks to more than the limit of ${NPZ_LIMITS.bytes >> 20} MB`);
    return true;
  };
  try {
    return new Map(
      Object.entries(unzipSync(bytes, { filter })).map(([name, npy]) => [
        nameOf(name),
        readNpy(npy, nameOf(name), file),
      ]),
    );
  } catch (error) {
    if (error instanceof InputError) throw error;
    return refuseFile(file, `is no .npz file, or a damaged one (${(error as Error).message})`);
  }
}

function readNpy(bytes: Uint8Array, name: string, file?: string): NumpyArray {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const textAt = bytes[6] === 1 ? 10 : 12;
  const start = textAt + (bytes[6] === 1 ? view.getUint16(8, true) : view.getUint32(8, true));
  const header = new TextDecoder().decode(bytes.subarray(textAt, start));
  const shape = /'shape': *\(([\d, ]*)\)/.exec(header)?.[1].match(/\d+/g)?.map(Number) ?? [];
  const [, order, kind, length] = /'descr': *'([<>|])([a-zA-Z])(\d+)'/.exec(header) ?? [];
  const read = READERS[kind + length];
  if (!read && kind !== "U") return { shape };
  const [count, size] = [
    shape.reduce((product, axis) => product * axis, 1),
    Number(length) * (kind === "U" ? 4 : 1),
  ];
  if (!(start + count * Math.max(1, size) <= bytes.length) || 8 * count > NPZ_LIMITS.bytes)
    refuseFile(
      file,
      `is damaged or too large: its array ${name} does not hold the ${count} items of its shape`,
    );

  const isFortran = /'fortran_order': *True/.test(header);
  const placeOf = (item: number): number => {
    let place = 0;
    for (let axis = shape.length - 1; axis >= 0; item = Math.floor(item / shape[axis--]))
      place = place * shape[axis] + (item % shape[axis]);
    return place;
  };
  const at = (item: number): number => start + size * (isFortran ? placeOf(item) : item);
  const isLittle = order !== ">";
  if (read) return { shape, items: new Float64Array(count).map((_, item) => read(view, at(item), isLittle)) };
  const text = (item: number): string => {
    let found = "";
    for (let byte = at(item), end = byte + size; byte < end && view.getUint32(byte) !== 0; byte += 4)
      found += String.fromCodePoint(view.getUint32(byte, isLittle));
    return found;
  };
  return { shape, items: Array.from({ length: count }, (_, item) => text(item)) };
}
