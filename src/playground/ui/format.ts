/** At most `digits` significant digits, with an exponent only for very large and very small numbers. */
export function formatNumber(value: number, digits: number = 6): string {
  if (Number.isNaN(value)) return "NaN";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "-∞";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e7) ? rounded.toExponential().replace("+", "") : `${rounded}`;
}

/** As many of `digits` as go into so many characters. */
export function formatToFit(value: number, digits: number, characters: number): string {
  const text = formatNumber(value, digits);
  return text.length > characters && digits > 1 ? formatToFit(value, digits - 1, characters) : text;
}
