// A frame is two 32-bit lengths in bytes, a header in JSON, and 64-bit floats, all little-endian. The header's
// `arrays` lists the name, rows and width of each array in the floats.
import { InputError } from "../../index.ts";

export const FRAME_LIMITS = { headerBytes: 2 ** 26, numberBytes: 2 ** 30 } as const;

const PREFIX_BYTES = 8;

export interface Block {
  readonly name: string;
  readonly rows: number;
  readonly width: number;
  /** Row after row. */
  readonly values: Float64Array;
}

export interface Frame {
  readonly header: Readonly<Record<string, unknown>>;
  readonly blocks: readonly Block[];
}

export function refuseFrame(reason: string): never {
  throw new InputError(`standard input is not the protocol of webipm pipe: ${reason}`);
}

export function encodeFrame(header: object, blocks: readonly Block[] = []): Buffer {
  const arrays = blocks.map(({ name, rows, width }) => [name, rows, width]);
  const text = Buffer.from(JSON.stringify({ ...header, arrays }));
  const numbers = blocks.map(({ values }) =>
    Buffer.from(values.buffer, values.byteOffset, values.byteLength),
  );
  const frame = Buffer.concat([Buffer.alloc(PREFIX_BYTES), text, ...numbers]);
  frame.writeUInt32LE(text.length, 0);
  frame.writeUInt32LE(frame.length - PREFIX_BYTES - text.length, 4);
  return frame;
}

/** Finds the frames in a stream, however it is cut into pieces. */
export class FrameReader {
  private pieces: Buffer[] = [];
  private held = 0;
  private wanted = PREFIX_BYTES;

  *take(piece: Buffer): Generator<Frame> {
    this.pieces.push(piece);
    this.held += piece.length;
    while (this.held >= this.wanted) {
      const bytes = this.pieces.length === 1 ? this.pieces[0] : Buffer.concat(this.pieces);
      const [headerBytes, numberBytes] = [bytes.readUInt32LE(0), bytes.readUInt32LE(4)];
      if (headerBytes > FRAME_LIMITS.headerBytes)
        refuseFrame(`a header is longer than the limit of ${FRAME_LIMITS.headerBytes / 2 ** 20} MB`);
      if (numberBytes > FRAME_LIMITS.numberBytes)
        refuseFrame(`a frame has more numbers than the limit of ${FRAME_LIMITS.numberBytes / 2 ** 20} MB`);
      const end = PREFIX_BYTES + headerBytes + numberBytes;
      const isWhole = bytes.length >= end;
      this.pieces = [isWhole ? bytes.subarray(end) : bytes];
      this.held = this.pieces[0].length;
      this.wanted = isWhole ? PREFIX_BYTES : end;
      if (isWhole)
        yield decode(bytes.subarray(PREFIX_BYTES, end - numberBytes), bytes.subarray(end - numberBytes, end));
    }
  }

  end(): void {
    if (this.held > 0) refuseFrame("it ends within a frame");
  }
}

function isListed(entry: unknown): entry is [string, number, number] {
  const isSize = (size: number): boolean => Number.isSafeInteger(size) && size >= 0;
  return Array.isArray(entry) && typeof entry[0] === "string" && isSize(entry[1]) && isSize(entry[2]);
}

function decode(text: Buffer, numbers: Buffer): Frame {
  let header;
  try {
    header = JSON.parse(text.toString());
  } catch {
    refuseFrame("a header is not JSON");
  }
  const arrays: unknown = header?.arrays;
  if (!Array.isArray(arrays) || !arrays.every(isListed)) refuseFrame("a header does not list its arrays");
  const count = arrays.reduce((sum, [, rows, width]) => sum + rows * width, 0);
  if (8 * count !== numbers.length)
    refuseFrame(`a header lists ${count} numbers, but ${numbers.length} bytes follow it`);
  // A copy, as the bytes need not be aligned.
  const all = new Float64Array(count);
  new Uint8Array(all.buffer).set(numbers);
  let at = 0;
  return {
    header,
    blocks: arrays.map(([name, rows, width]) => ({
      name,
      rows,
      width,
      values: all.subarray(at, (at += rows * width)),
    })),
  };
}
