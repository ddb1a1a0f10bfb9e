import { InputError } from "../../model/source.ts";
import { decodeText } from "../text.ts";
import { BinaryScanner, TextScanner, type Scanner } from "./scanner.ts";

export const NL_LIMITS = {
  bytes: 64 * 2 ** 20,
  /** Of variables, of constraints and of objectives. */
  size: 200_000,
  operations: 1_000_000,
  /** Operators, variables and numbers in all expressions, equal ones counted each time. */
  terms: 8_000_000,
} as const;

/** What the first ten lines say (Gay, "Writing .nl Files", 2005, table 1). */
export interface Header {
  readonly variables: number;
  readonly constraints: number;
  readonly objectives: number;
  readonly definedVariables: number;
  readonly integerVariables: number;
  readonly jacobianEntries: number;
  readonly gradientEntries: number;
  /** The `arith` field of a binary file. */
  readonly bigEndian: boolean;
}

const HEADER_LINES = 10;

/** Reads the header, and leaves a scanner of the file's form at the first segment. */
export function openNl(input: Uint8Array | string, file?: string): { header: Header; scanner: Scanner } {
  if (input.length > NL_LIMITS.bytes) {
    throw new InputError(`${file ?? "the .nl file"} is larger than the limit of ${NL_LIMITS.bytes >> 20} MB`);
  }
  if (typeof input === "string" || input[0] !== "b".charCodeAt(0)) {
    const scanner = new TextScanner(decodeText(input).replaceAll("\u00a0", " "), file);
    return { header: readHeader(scanner, "g"), scanner };
  }
  let end = 0;
  for (let line = 0; line < HEADER_LINES; line++) end = input.indexOf(10, end) + 1 || input.length;
  const header = readHeader(new TextScanner(decodeText(input.subarray(0, end)), file), "b");
  return { header, scanner: new BinaryScanner(input, end, !header.bigEndian, file) };
}

function readHeader(scanner: TextScanner, form: "g" | "b"): Header {
  if (scanner.atEnd()) scanner.refuse("the file is empty");
  const letter = scanner.letter();
  if (letter === "b" && form === "g") scanner.refuse("a binary .nl file must be given as bytes, not as text");
  if (letter !== form) scanner.refuse("this is no .nl file: one begins with g (text) or b (binary)");
  while (!scanner.atLineEnd()) scanner.name();

  const line = (least: number): number[] => {
    const counts = [scanner.count()];
    while (!scanner.atLineEnd() && counts.length < 16) counts.push(scanner.count());
    if (counts.length < least) scanner.refuse(`this line of the header needs ${least} numbers`);
    return counts;
  };
  const refuseAny = (count: number | undefined, feature: string): void => {
    if (count) scanner.refuse(`${feature} are not supported, and the file has ${count}`);
  };
  const total = (counts: number[]): number => counts.reduce((sum, count) => sum + count, 0);

  const [variables, constraints, objectives, , , logical] = line(3);
  for (const [things, count] of Object.entries({ variables, constraints, objectives })) {
    if (count > NL_LIMITS.size)
      scanner.refuse(`${count} ${things} are more than the limit of ${NL_LIMITS.size}`);
  }
  refuseAny(logical, "logical constraints");
  refuseAny(total(line(2).slice(2, 4)), "complementarity constraints");
  line(2);
  line(2);
  const [, functions, arithmetic] = line(2);
  refuseAny(functions, "external functions");
  const integerVariables = total(line(2));
  const [jacobianEntries, gradientEntries] = line(2);
  line(2);
  const definedVariables = total(line(3));
  return {
    variables,
    constraints,
    objectives,
    definedVariables,
    integerVariables,
    jacobianEntries,
    gradientEntries,
    bigEndian: arithmetic === 2,
  };
}
