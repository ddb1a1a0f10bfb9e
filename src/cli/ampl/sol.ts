/** The .sol file in which a solver answers AMPL or Pyomo (Gay, "Hooking Your Solver to AMPL"). */
import type { Result } from "../../index.ts";

/** A suffix's kind: real values (4) on variables (0). */
const REAL_ON_VARIABLES = 4;
/** As the second of AMPL's options, it says that a tolerance follows them. */
const HAS_TOLERANCE = 3;

/** A .nl file opens with AMPL's own options, which the answer must hand back. */
function echoedOptions(nl: Uint8Array): { counted: number[]; tolerance: number[] } {
  const line = new TextDecoder().decode(nl.subarray(0, 256)).split(/[\r\n#]/)[0];
  const [count = 0, ...rest] = (line.match(/-?[\d.]+(e[+-]?\d+)?/gi) ?? []).map(Number);
  const options = rest.slice(0, count);
  if (options.length < 3) return { counted: [3, 1, 1, 0], tolerance: [] };
  return options[1] === HAS_TOLERANCE
    ? { counted: [options.length + 2, ...options], tolerance: [rest[count] ?? 0] }
    : { counted: [options.length, ...options], tolerance: [] };
}

function suffix(name: string, values: Float64Array): string[] {
  const entries = [...values].flatMap((value, i) => (value === 0 ? [] : [`${i} ${value}`]));
  return [`suffix ${REAL_ON_VARIABLES} ${entries.length} ${name.length + 1} 0 0`, name, ...entries];
}

/** The last number of the header's sixth line says whether the caller takes a result code and suffixes. */
function takesSuffixes(nl: Uint8Array): boolean {
  const lines = new TextDecoder().decode(nl.subarray(0, 4096)).split(/\r\n?|\n/);
  return Number(lines[5]?.replace(/#.*/, "").trim().split(/\s+/)[3]) % 2 === 1;
}

export interface Answer {
  readonly message: string;
  readonly code: number;
  /** It was asked for with -AMPL. */
  readonly isAmpl: boolean;
}

/**
 * Some readers count lines: Pyomo's appsi takes the message from the second and needs both suffixes, and
 * CasADi, which asks for none, takes the variables from the last.
 */
export function formatSol(nl: Uint8Array, result: Result, { message, code, isAmpl }: Answer): string {
  const { variables, duals, lowerMultipliers, upperMultipliers } = result;
  const { counted, tolerance } = echoedOptions(nl);
  const closing = [
    `objno 0 ${code}`,
    ...suffix("ipopt_zU_out", upperMultipliers),
    ...suffix("ipopt_zL_out", lowerMultipliers),
  ];
  const lines = [
    " ",
    message.replace(/\s+/g, " "),
    "",
    "Options",
    ...counted,
    ...[duals.length, duals.length, variables.length, variables.length],
    ...tolerance,
    ...duals,
    ...variables,
    ...(isAmpl || takesSuffixes(nl) ? closing : []),
  ];
  return `${lines.join("\n")}\n`;
}
