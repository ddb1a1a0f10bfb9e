import { InputError } from "../../index.ts";
import type { ProblemSource, TextFile } from "./protocol.ts";

export type FileRole = "dat" | "row" | "col" | "table" | "named";

/** Of files of AMPL's declarations or commands. */
export const SCRIPT_EXTENSIONS = ["mod", "ampl", "run"];

const MENTION = /(?:\b(?:model|data|commands|include)\b|<)[ \t]*(?:"([^"\n]+)|'([^'\n]+)|([^\s;#]+))|#.*/g;
const mentions = new WeakMap<TextFile, Set<string>>();

export function extensionOf(name: string): string {
  return /\.([^.]*)$/.exec(name)?.[1].toLowerCase() ?? "";
}

export function baseName(path: string): string {
  return path.replace(/.*[\\/]/, "");
}

/** Whether another of the files has `name` after `model`, `data`, `commands`, `include` or the `<` of a `read`. */
export function isNamedIn(files: readonly TextFile[], name: string): boolean {
  return files.some((file) => {
    if (file.name === name || /\.(nl|[ct]sv|row|col)$/i.test(file.name)) return false;
    if (!mentions.has(file)) {
      const paths = Array.from(file.text.matchAll(MENTION), ([, a, b, c]) => a ?? b ?? c ?? "");
      mentions.set(file, new Set(paths.map(baseName)));
    }
    return mentions.get(file)!.has(name);
  });
}

/** What one of a source's `files` is for. A `named` one is read only where the text says so. */
export function roleOf(name: string, { model, files }: Pick<ProblemSource, "model" | "files">): FileRole {
  const extension = extensionOf(name);
  if (SCRIPT_EXTENSIONS.includes(extension) || isNamedIn([model, ...files], name)) return "named";
  return extension === "dat" || extension === "row" || extension === "col" ? extension : "table";
}

export function filesFor(role: FileRole, source: Pick<ProblemSource, "model" | "files">): TextFile[] {
  return source.files.filter(({ name }) => roleOf(name, source) === role);
}

export function hasTable(source: ProblemSource): boolean {
  return filesFor("table", source).length > 0;
}

/** A .nl file in text form begins with `g`, its options, and a line of sizes. */
export function isNlText(text: string): boolean {
  return /^g\d+[ \t\d]*(#.*|[ \t].*)?\r?\n\s*\d+\s+\d+\s/.test(text);
}

export function isAmpl({ model }: ProblemSource): boolean {
  return !model.bytes && !isNlText(model.text);
}

/** What an ipopt.opt sets. The first line for an option holds, and a run says which are wrong. */
export function optionsIn({ name: file, text }: TextFile): Record<string, string> {
  const lines = text.slice(0, 100_000).replace(/#.*/g, "").split("\n");
  const pairs = lines.flatMap((words, index) => {
    if (!words.trim()) return [];
    const [, name, value] = /^([\w.]+)[\s=]+("[^"]*"|[^\s="]+)$/.exec(words.trim()) ?? [];
    if (name) return [[name.toLowerCase(), value.replaceAll('"', "")]];
    const span = { file, line: index + 1, column: 1, endLine: index + 1, endColumn: words.length + 1 };
    throw new InputError("a line must hold an option's name and one value", span);
  });
  return Object.fromEntries(pairs.reverse());
}
