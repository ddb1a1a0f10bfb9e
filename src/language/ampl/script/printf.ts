/** C's formats, as AMPL's `printf` has them (section A.16 of the AMPL book). */
import { InputError, type Span } from "../../../model/source.ts";
import { enforceLimit } from "../../limits.ts";
import type { Member } from "../syntax.ts";
import { formatMember } from "../tuple.ts";

const DIRECTIVE = /\\(.)|%([-+ 0#]*)(\*|\d*)(?:\.(\*|\d*))?l?(.?)/gs;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", "\\": "\\", '"': '"', "'": "'" };
const MOST_DIGITS = 100;
const MOST_PRINTED = 16_000_000;

export function limitPrinting(characters: number, span?: Span): void {
  if (characters > MOST_PRINTED)
    throw new InputError(
      `it goes past the limit of ${MOST_PRINTED.toLocaleString("en")} printed characters`,
      span,
    );
}

function exponential(value: number, digits?: number): string {
  return value.toExponential(digits).replace(/e([+-])(\d)$/, "e$10$2");
}

function fixed(value: number, digits: number): string {
  if (Math.abs(value) >= 1e21) return `${BigInt(value)}${digits > 0 ? "." : ""}${"0".repeat(digits)}`;
  // C rounds an exact half to the even digit, and JavaScript away from zero.
  const exact = value.toFixed(MOST_DIGITS);
  const cut = exact.indexOf(".") + 1 + digits;
  const kept = exact.slice(0, cut).replace(/\.$/, "");
  return /^50*$/.test(exact.slice(cut)) && /[02468]$/.test(kept) ? kept : value.toFixed(digits);
}

/** `%g`. With no digits, as many as it takes to tell the number from its neighbours. */
export function general(value: number, digits: number = 0): string {
  if (!Number.isFinite(value)) return String(value);
  const text = exponential(value, digits > 0 ? Math.min(digits, MOST_DIGITS) - 1 : undefined);
  const exponent = Number(text.split("e")[1]);
  if (exponent < -4 || exponent >= (digits || 17)) return text.replace(/\.?0*e/, "e");
  return digits > 17
    ? value.toFixed(Math.min(MOST_DIGITS, digits - 1 - exponent)).replace(/\.0*$|(\..*?)0+$/, "$1")
    : String(Number(text));
}

function convert(letter: string, value: Member, digits: number | undefined, span: Span): string {
  if (letter === "s") return (typeof value === "number" ? general(value) : value).slice(0, digits);
  if (/[qQ]/.test(letter)) return letter === "q" ? shown(value) : formatMember(value);
  if (!/^[diueEfFgGxXoc]$/.test(letter)) throw new InputError(`printf has no format %${letter}`, span);
  if (typeof value === "string")
    throw new InputError(`%${letter} needs a number, not ${formatMember(value)}`, span);
  if (!Number.isFinite(value)) return String(value);
  const places = Math.min(digits ?? 6, MOST_DIGITS);
  const whole = BigInt(Math.sign(value) * Math.round(Math.abs(value)));
  switch (letter.toLowerCase()) {
    case "e":
      return exponential(value, places);
    case "f":
      return fixed(value, places);
    case "g":
      return general(value, places);
    case "c":
      return String.fromCharCode(value);
    default:
      return whole.toString(letter === "o" ? 8 : /x/i.test(letter) ? 16 : 10);
  }
}

/** A member as data would give it: in quotes only if it needs them. */
export function shown(member: Member, digits: number = 0): string {
  if (typeof member === "number") return general(member, digits);
  return /^[\p{L}_][\p{L}\d_.+-]*$/u.test(member) ? member : formatMember(member);
}

/** The format is used again while values are left. */
export function printf(format: string, values: readonly Member[], span: Span): string {
  let next = 0;
  const take = (): Member => {
    if (next < values.length) return values[next++];
    throw new InputError("printf has fewer values than its format needs", span);
  };
  const replace = (
    whole: string,
    escape?: string,
    flags = "",
    width = "",
    precision?: string,
    letter = "",
  ): string => {
    if (escape !== undefined) return Object.hasOwn(ESCAPES, escape) ? ESCAPES[escape] : whole;
    if (letter === "%") return "%";
    const room = Number(width === "*" ? take() : width);
    enforceLimit("stringLength", Math.abs(room), span);
    const digits =
      precision === undefined ? undefined : Math.max(0, Number(precision === "*" ? take() : precision) || 0);
    const value = take();
    const isNumber = typeof value === "number" && !/[sqQc]/.test(letter);
    let text = convert(letter, value, digits, span);
    if (/[EGX]/.test(letter) && Number.isFinite(value)) text = text.toUpperCase();
    if (isNumber && !text.startsWith("-"))
      text = (/\+/.exec(flags)?.[0] ?? / /.exec(flags)?.[0] ?? "") + text;
    if (flags.includes("-") || room < 0) return text.padEnd(Math.abs(room));
    if (!isNumber || !flags.includes("0")) return text.padStart(room);
    return text.replace(/^[-+ ]?/, (sign) => sign + "0".repeat(Math.max(0, room - text.length)));
  };
  let text = "";
  do limitPrinting((text += format.replace(DIRECTIVE, replace)).length, span);
  while (next > 0 && next < values.length);
  return text;
}
