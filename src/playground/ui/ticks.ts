import { scaleLinear } from "d3-scale";
import { formatNumber } from "./format.ts";

export interface Axis {
  readonly domain: readonly [number, number];
  readonly label?: string;
  readonly log?: boolean;
  readonly sqrt?: boolean;
  /** Ticks only at whole numbers. */
  readonly integer?: boolean;
}

export interface Tick {
  /** In pixels. */
  readonly at: number;
  readonly text: string;
}

/** In pixels, of a label. */
export const CHARACTER = 7.5;

/** About `room` ticks at round values, and two at the least, since one gives no scale. */
export function ticksOf(axis: Axis, scale: (value: number) => number, room: number): Tick[] {
  const count = Math.max(2, Math.floor(room));
  const powers = axis.log ? scaleLinear().domain(axis.domain.map(Math.log10)).ticks(count) : [];
  const decades = powers.filter(Number.isInteger);
  if (decades.length >= 2) {
    return decades.map((power) => ({ at: scale(10 ** power), text: power === 0 ? "1" : `1e${power}` }));
  }
  const valuesFor = (wanted: number): number[] =>
    scaleLinear()
      .domain(axis.domain)
      .ticks(wanted)
      .filter((value) => !axis.integer || Number.isInteger(value));
  const choices = [count, count + 1, count + 3].map(valuesFor);
  const values = choices.find(({ length }) => length >= 2) ?? choices[0];
  return values.map((value) => ({ at: scale(value), text: formatNumber(value, 10) }));
}

/** Every so many ticks of a level axis, so that their labels stay apart. */
export function spaceOut(ticks: readonly Tick[]): readonly Tick[] {
  if (ticks.length <= 2) return ticks;
  const widest = CHARACTER * Math.max(...ticks.map(({ text }) => text.length)) + 6;
  const stride = Math.min(ticks.length - 1, Math.ceil(widest / Math.abs(ticks[1].at - ticks[0].at)));
  return ticks.filter((_, place) => place % stride === 0);
}
