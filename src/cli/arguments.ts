import { InvalidArgumentError } from "commander";
import type { Axis } from "../index.ts";
import { isLaneCount, MOST_LANES } from "../tooling/index.ts";

export type Settings = Readonly<Record<string, string>>;

/** The `part`th of `parts` runs of consecutive instances, counted from 1. */
export interface Shard {
  readonly part: number;
  readonly parts: number;
}

export const WHOLE: Shard = { part: 1, parts: 1 };
export { MOST_WORKERS } from "../tooling/index.ts";
export const MOST_SHARDS = 1_000_000;

export function wholeNumber(least: number, most: number = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^[+-]?\d+(e\+?\d+)?$/i.test(text.trim()) ? Number(text) : NaN;
    if (!Number.isInteger(value)) throw new InvalidArgumentError("It must be a whole number.");
    if (value < least) throw new InvalidArgumentError(`It must be at least ${least}.`);
    if (value > most) throw new InvalidArgumentError(`The limit is ${most}.`);
    return value;
  };
}

export function parseLanes(text: string): number {
  const lanes = /^\d+$/.test(text.trim()) ? Number(text) : NaN;
  if (!isLaneCount(lanes))
    throw new InvalidArgumentError(`It must be a power of two from 1 to ${MOST_LANES}.`);
  return lanes;
}

/** Adds `name=value` to the settings so far. Of two with one name the later holds. */
export function addSetting(text: string, settings: Settings = {}): Settings {
  const match = /^\s*([^=[\s]+(?:\[.*\])?)\s*=(.+)$/s.exec(text);
  if (!match) throw new InvalidArgumentError("It must have the form name=value.");
  return { ...settings, [match[1]]: match[2].trim() };
}

export function addFile(path: string, paths: readonly string[] = []): string[] {
  return [...paths, path];
}

export function addAxis(text: string, axes: readonly Axis[] = []): Axis[] {
  const [[name, range]] = Object.entries(addSetting(text));
  const [from, to, count, more] = range.split(":").map((part) => (part.trim() === "" ? NaN : Number(part)));
  if (![from, to, count].every(Number.isFinite) || more !== undefined)
    throw new InvalidArgumentError("It must have the form name=FROM:TO:COUNT, as in speed=1:2:11.");
  return [...axes, { name, from, to, count }];
}

export function parseShard(text: string): Shard {
  const [part, parts] = /^(\d+)\/(\d+)$/.exec(text.trim())?.slice(1).map(Number) ?? [];
  if (!(part >= 1 && part <= parts))
    throw new InvalidArgumentError("It must be K/N with K from 1 to N, as in 2/8.");
  if (parts > MOST_SHARDS) throw new InvalidArgumentError(`The limit is ${MOST_SHARDS} shards.`);
  return { part, parts };
}

/** A shard's instances are `first` and those after it, up to but without `end`. */
export interface Range {
  readonly first: number;
  readonly end: number;
}

export function rangeOf({ part, parts }: Shard, instances: number): Range {
  return { first: Math.ceil(((part - 1) * instances) / parts), end: Math.ceil((part * instances) / parts) };
}
