import { shallow } from "zustand/vanilla/shallow";
import type { ProblemSource, TextFile } from "./protocol.ts";

function isSameFile(a: TextFile, b: TextFile): boolean {
  return a.name === b.name && a.text === b.text;
}

export function hasSameTexts(a: ProblemSource, b: ProblemSource): boolean {
  const [ours = [], theirs = []] = [a.model.bytes, b.model.bytes];
  return (
    isSameFile(a.model, b.model) &&
    (ours === theirs || (ours.length === theirs.length && ours.every((byte, i) => byte === theirs[i]))) &&
    a.files.length === b.files.length &&
    a.files.every((file, i) => isSameFile(file, b.files[i]))
  );
}

/** They differ at most in the values that are set. */
export function isSameFamily(a: ProblemSource, b: ProblemSource): boolean {
  const batchOf = ({ instances, seed, sweep, samples, starts, sensitivity }: ProblemSource): string =>
    JSON.stringify([instances, seed, sweep, samples, starts, sensitivity]);
  return hasSameTexts(a, b) && shallow(a.options, b.options) && batchOf(a) === batchOf(b);
}

export function isSameSource(a: ProblemSource, b: ProblemSource): boolean {
  return a === b || (isSameFamily(a, b) && shallow(a.set, b.set));
}
