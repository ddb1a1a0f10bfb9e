import type { ProblemSource } from "./protocol.ts";

export type FileRole = "dat" | "row" | "col" | "table";

export function extensionOf(name: string): string {
  return /\.([^.]*)$/.exec(name)?.[1].toLowerCase() ?? "";
}

/** What one of a source's `files` is for. */
export function roleOf(name: string): FileRole {
  const extension = extensionOf(name);
  return extension === "dat" || extension === "row" || extension === "col" ? extension : "table";
}

export function hasTable(source: ProblemSource): boolean {
  return source.files.some(({ name }) => roleOf(name) === "table");
}

/** A .nl file in text form begins with `g`, its options, and a line of sizes. */
export function isNlText(text: string): boolean {
  return /^g\d+[ \t\d]*(#.*|[ \t].*)?\r?\n\s*\d+\s+\d+\s/.test(text);
}

export function isAmpl({ model }: ProblemSource): boolean {
  return !model.bytes && !isNlText(model.text);
}

/** What an ipopt.opt sets. The first line for an option holds, and a run says which are wrong. */
export function optionsIn(text: string): Record<string, string> {
  const lines = text.slice(0, 100_000).replace(/#.*/g, "").match(/\S.*/g) ?? [];
  const pairs = lines.map((line) => line.trim().split(/[\s=]+/));
  return Object.fromEntries(
    pairs.reverse().map(([name, ...value]) => [name.toLowerCase(), value.join(" ").replaceAll('"', "")]),
  );
}
