import { rgb } from "d3-color";
import { COLORS } from "../../tooling/index.ts";
import type { Theme } from "../theme/colours.ts";
import { themeColour } from "../theme/use-theme.ts";

/** sRGB, from 0 to 1. */
export type Rgb = readonly [red: number, green: number, blue: number];

export interface Palette {
  readonly theme: Theme;
  readonly background: Rgb;
  readonly grid: Rgb;
  /** Solids, and then strokes, that all instances share. */
  readonly scenery: Rgb;
  readonly reference: Rgb;
  readonly pending: Rgb;
  readonly selection: Rgb;
  /** The drawing statements' colours, in the order of `COLORS`. */
  readonly named: readonly Rgb[];
}

/** Okabe and Ito's colours, which stay apart under colour blindness. */
const NAMED = {
  blue: "#2b83c6",
  orange: "#e69f00",
  green: "#009e73",
  purple: "#cc79a7",
  red: "#d55e00",
  yellow: "#e3d33a",
  grey: "#939dad",
};

/** Lightness runs one way along each ramp, away from the background, so it reads without its hues too. */
const RAMPS: Readonly<Record<Theme, (share: number) => string>> = {
  light: blend("#35bdb2", "#2389cf", "#4350c4", "#71209b", "#6b0a4a"),
  dark: blend("#4f7dff", "#2fb0ec", "#43dcbc", "#bdee72", "#fff6b0"),
};

function blend(...stops: string[]): (share: number) => string {
  const colours = stops.map(toRgb);
  return (share) => {
    const place = Math.min(1, Math.max(0, share || 0)) * (stops.length - 1);
    const [from, to] = [colours[Math.floor(place)], colours[Math.ceil(place)]];
    const mix = (channel: number): number => from[channel] + (place % 1) * (to[channel] - from[channel]);
    return toCss([mix(0), mix(1), mix(2)]);
  };
}

export function toRgb(colour: string): Rgb {
  const { r, g, b } = rgb(colour);
  return [r / 255, g / 255, b / 255];
}

/** A colour moved towards the text's, so that a vehicle stands out from lines of its own colour. */
export function emphasize([r, g, b]: Rgb, { theme }: Palette): Rgb {
  const [keep, add] = theme === "light" ? [0.78, 0] : [0.55, 0.45];
  return [keep * r + add, keep * g + add, keep * b + add];
}

export function toCss([r, g, b]: Rgb): string {
  return rgb(255 * r, 255 * g, 255 * b).formatHex();
}

/** The colour of a share from 0 to 1 of a quantity's range. */
export function ramp(theme: Theme, share: number): string {
  return RAMPS[theme](share);
}

export function readPalette(theme: Theme): Palette {
  return {
    theme,
    background: toRgb(themeColour("--surface")),
    grid: toRgb(themeColour("--border-strong")),
    scenery: toRgb(theme === "light" ? "#dfe4ec" : "#5d6a7e"),
    reference: toRgb(themeColour("--text-muted")),
    pending: toRgb(NAMED.grey),
    selection: toRgb(themeColour("--selection")),
    named: COLORS.map((name) => toRgb(name === "ink" ? themeColour("--text") : NAMED[name])),
  };
}
