import { PAIR_EPSILON } from "../../lowering/pairs.ts";

/** How a back end keeps a `real` in an eight-byte cell. */
export interface Precision {
  readonly epsilon: number;
  encode(values: Float64Array<ArrayBuffer>): ArrayBuffer;
  decode(cells: ArrayBuffer, first?: number, count?: number): Float64Array<ArrayBuffer>;
}

export const DOUBLES: Precision = {
  epsilon: Number.EPSILON,
  encode: (values) => values.slice().buffer,
  decode: (cells, first = 0, count = cells.byteLength / 8) =>
    new Float64Array(cells, 8 * first, count).slice(),
};

export const PAIRS: Precision = {
  epsilon: PAIR_EPSILON,
  encode(values) {
    const parts = new Float32Array(2 * values.length);
    for (let i = 0; i < values.length; i++) {
      parts[2 * i] = values[i];
      if (Number.isFinite(parts[2 * i])) parts[2 * i + 1] = values[i] - parts[2 * i];
    }
    return parts.buffer;
  },
  decode(cells, first = 0, count = cells.byteLength / 8) {
    const parts = new Float32Array(cells, 8 * first, 2 * count);
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) values[i] = parts[2 * i] + parts[2 * i + 1];
    return values;
  },
};
