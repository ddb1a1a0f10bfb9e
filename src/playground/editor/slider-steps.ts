import type { SliderState } from "./use-sliders.ts";

type Track = Pick<SliderState, "range" | "written">;

/** A power of ten that gives between 100 and 1,000 steps. */
function stepOf({ min, max, integer }: Track["range"]): number {
  return integer ? 1 : 10 ** Math.floor(Math.log10((max - min) / 100));
}

/** The nearest value that the parameter may take. */
export function clampTo({ min, max, integer }: Track["range"], value: number): number {
  return Math.min(max, Math.max(min, integer ? Math.round(value) : value));
}

/** Where a slider that is let go at `value` comes to rest: at the text's value, an end or a round number. */
export function snap({ range, written = NaN }: Track, value: number): number {
  if (value <= range.min || value >= range.max || range.integer) return clampTo(range, value);
  if (Math.abs(value - written) < (range.max - range.min) / 250) return written;
  const step = stepOf(range);
  return clampTo(range, Number((Math.round(value / step) * step).toPrecision(15)));
}

/** One press of an arrow key, which stops at the text's value on its way. */
export function stepFrom({ range, written = NaN }: Track, value: number, way: number): number {
  const next = snap({ range }, value + way * stepOf(range));
  return (written - value) * (next - written) > 0 ? written : next;
}
