import { filesFor, hasTable, isAmpl } from "../solver/files.ts";
import type { ProblemSource } from "../solver/protocol.ts";

/** A comment for the end of a model's text, with the command that solves it as it is set here. Empty if nothing is. */
export function settingsNote(source: ProblemSource): string {
  const { model, set, options, seed, sweep = [], starts } = source;
  const instances = sweep.length > 0 ? source.samples : source.instances;
  const settings = [
    ...Object.entries(set)
      .filter(([name]) => !sweep.some((axis) => axis.name === name))
      .map((pair) => ["--set", pair.join("=")]),
    ...sweep.map(({ name, from, to, count }) => ["--sweep", `${name}=${from}:${to}:${count}`]),
    ...(starts === undefined ? [] : [["--starts", `${starts}`]]),
    ...Object.entries(options).map((pair) => ["--option", pair.join("=")]),
    ...(instances === undefined || hasTable(source) ? [] : [["--instances", `${instances}`]]),
    ...(seed === undefined ? [] : [["--seed", `${seed}`]]),
  ];
  if (settings.length === 0 || !isAmpl(source)) return "";
  const inputs = [
    ...filesFor("dat", source).map(({ name }) => ["--data", name]),
    ...filesFor("table", source).map(({ name }) => ["--table", name]),
  ];
  const words = [model.name, ...inputs.flat(), ...settings.flat()];
  return `\n# As it was set in the playground:\n# webipm solve ${words.map(quote).join(" ")}\n`;
}

/** One word for a shell, on one line. */
function quote(word: string): string {
  return /^[\w.=+-]+$/.test(word) ? word : `'${word.replace(/\s/g, " ").replaceAll("'", "'\\''")}'`;
}
