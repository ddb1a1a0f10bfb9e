// The parts of WebAssembly's binary format that the CPU lowering writes (core specification, chapter 5).

export const I32 = 0x7f;
export const F64 = 0x7c;
export const V128 = 0x7b;
export const NO_RESULT = 0x40;
/** Every access claims four bytes' alignment, as their logarithm. It is only a hint. */
export const ALIGNMENT = 2;

export const OP = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  i32Load: 0x28,
  f64Load: 0x2b,
  i32Store: 0x36,
  f64Store: 0x39,
  i32Const: 0x41,
  i64Const: 0x42,
  f64Const: 0x44,
  i32Eqz: 0x45,
  i32Add: 0x6a,
  i32Sub: 0x6b,
  i32And: 0x71,
  i32Shl: 0x74,
  i64Shl: 0x86,
  i64ShrU: 0x88,
  f64Abs: 0x99,
  f64Neg: 0x9a,
  f64Floor: 0x9c,
  f64Sqrt: 0x9f,
  i32WrapI64: 0xa7,
  i64ExtendI32: 0xad,
  f64ConvertI32: 0xb7,
  i64ReinterpretF64: 0xbd,
  f64ReinterpretI64: 0xbf,
} as const;

export const I32_TRUNCATE_F64 = [0xfc, 0x02];

const simd = (code: number): number[] => [0xfd, ...unsigned(code)];
export const SIMD = {
  load: simd(0),
  loadSplat: simd(10),
  store: simd(11),
  swapHalves: [...simd(13), ...Array.from({ length: 16 }, (_, byte) => byte ^ 8)],
  splat: simd(20),
  extractLane: simd(33),
  replaceLane: simd(34),
  abs: simd(236),
  neg: simd(237),
  loadLane: simd(87),
  storeLane: simd(91),
} as const;

const INTEGER = {
  "==": [0x46],
  "!=": [0x47],
  "+": [0x6a],
  "-": [0x6b],
  "*": [0x6c],
  "&": [0x71],
  "|": [0x72],
  "<<": [0x74],
};

/** The instruction for each binary operator, by the operands' type. */
export const BINARY_OPS: Readonly<Record<string, Readonly<Record<string, readonly number[]>>>> = {
  bool: INTEGER,
  u32: {
    ...INTEGER,
    "<": [0x49],
    ">": [0x4b],
    "<=": [0x4d],
    ">=": [0x4f],
    "/": [0x6e],
    "%": [0x70],
    ">>": [0x76],
  },
  i32: {
    ...INTEGER,
    "<": [0x48],
    ">": [0x4a],
    "<=": [0x4c],
    ">=": [0x4e],
    "/": [0x6d],
    "%": [0x6f],
    ">>": [0x75],
  },
  real: {
    "==": [0x61],
    "!=": [0x62],
    "<": [0x63],
    ">": [0x64],
    "<=": [0x65],
    ">=": [0x66],
    "+": [0xa0],
    "-": [0xa1],
    "*": [0xa2],
    "/": [0xa3],
  },
  real2: { "+": simd(240), "-": simd(241), "*": simd(242), "/": simd(243) },
};

/** The lesser and the greater of two f64 lanes, without the cost of f64.min's rules for NaN and −0. */
export const SIMD_EXTREME = { min: simd(246), max: simd(247) } as const;

export function unsigned(value: number): number[] {
  const bytes = [];
  for (; value >= 0x80; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  return [...bytes, value];
}

export function signed(value: number): number[] {
  const bytes = [];
  for (value |= 0; value >= 0x40 || value < -0x40; value >>= 7) bytes.push((value & 0x7f) | 0x80);
  return [...bytes, value & 0x7f];
}

export function float(value: number): number[] {
  return [...new Uint8Array(Float64Array.of(value).buffer)];
}

export interface WasmFunction {
  readonly name: string;
  readonly isExported: boolean;
  readonly parameters: readonly number[];
  readonly results: readonly number[];
  readonly locals: readonly number[];
  readonly code: readonly number[];
}

const sized = (bytes: readonly number[]): number[] => unsigned(bytes.length).concat(bytes);
const list = (items: readonly (readonly number[])[]): number[] => unsigned(items.length).concat(items.flat());
const text = (name: string): number[] => sized([...new TextEncoder().encode(name)]);
const section = (id: number, items: readonly (readonly number[])[]): number[] =>
  [id].concat(sized(list(items)));

/** A module that imports `env.memory` and f64 functions of `Math`, and holds `functions` after those. */
export function encodeModule(
  imports: readonly { name: string; arity: number }[],
  functions: readonly WasmFunction[],
): Uint8Array<ArrayBuffer> {
  const types = [
    ...imports.map(({ arity }) => ({ parameters: Array<number>(arity).fill(F64), results: [F64] })),
    ...functions,
  ].map(({ parameters, results }) => [0x60, ...sized(parameters), ...sized(results)]);
  const indexed = functions.map((fn, i) => ({ ...fn, index: unsigned(imports.length + i) }));
  const memory = [...text("env"), ...text("memory"), 0x02, 0x00, 0];
  const bodies = functions.map(({ locals, code }) =>
    sized(list(locals.map((type) => [1, type])).concat(code, OP.end)),
  );
  return Uint8Array.from(
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, types),
      section(2, [...imports.map(({ name }, i) => [...text("Math"), ...text(name), 0x00, i]), memory]),
      section(
        3,
        indexed.map(({ index }) => index),
      ),
      section(
        7,
        indexed
          .filter(({ isExported }) => isExported)
          .map(({ name, index }) => [...text(name), 0x00, ...index]),
      ),
      section(10, bodies),
      // The functions' names, for profilers.
      [
        0,
        ...sized(
          text("name").concat(
            section(
              1,
              indexed.map(({ name, index }) => index.concat(text(name))),
            ),
          ),
        ),
      ],
    ),
  );
}
