import { existsSync } from "node:fs";
import { decodeText, InputError } from "../../index.ts";
import type { Settings } from "../arguments.ts";
import type { BackendKind } from "../backend.ts";
import { readInput } from "../files.ts";

/** What a modelling system asks of one solve. */
export interface Request {
  /** For the solver itself. */
  readonly options: Settings;
  readonly backend: BackendKind;
  /** The sum of some of `WANTS`. */
  readonly wants: number;
  readonly warnings: readonly string[];
}

/** The bits of `wantsol`. */
export const WANTS = { file: 1, variables: 2, duals: 4, noMessage: 8 } as const;

const DEFAULT_FILE = "ipopt.opt";

/** Reads `name=value` and `name value`. A value with spaces stands in quotes. */
function listPairs(text: string, source: string): [name: string, value: string][] {
  const words = text.match(/"[^"]*"|'[^']*'|[^\s=]+/g) ?? [];
  if (words.length % 2 === 1)
    throw new InputError(`${source} must hold pairs such as tol=1e-6, but has "${text.trim()}"`);
  const unquoted = words.map((word) => word.replace(/^(["'])(.*)\1$/s, "$2"));
  return unquoted.flatMap((name, i) => (i % 2 ? [] : [[name.toLowerCase(), unquoted[i + 1]]]));
}

function readPairs(text: string, source: string): Settings {
  return Object.fromEntries(listPairs(text, source));
}

/** The shell has already taken the quotes from a value with spaces. */
function readArguments(words: readonly string[]): Settings {
  const quoted = words.map((word) => word.replace(/^(\w+)=([^"'=]*\s[^"'=]*)$/, '$1="$2"'));
  return readPairs(quoted.join(" "), "the command line");
}

/** As in IPOPT, the first of two lines for one option holds, and a file that is not there is no error. */
function readOptionFile(named: string | undefined, warnings: string[]): Settings {
  const path = named ?? DEFAULT_FILE;
  if (!existsSync(path)) {
    if (named) warnings.push(`the option file ${path} does not exist`);
    return {};
  }
  const settings = new Map<string, string>();
  for (const [i, line] of decodeText(readInput(path))
    .split(/\r\n?|\n/)
    .entries()) {
    const place = `${path}, line ${i + 1},`;
    for (const [name, value] of listPairs(line.replace(/("[^"]*")|#.*/g, "$1"), place)) {
      if (!settings.has(name)) settings.set(name, value);
      else if (settings.get(name) !== value)
        warnings.push(`${place} sets ${name} again; its first value, ${settings.get(name)}, holds`);
    }
  }
  return Object.fromEntries(settings);
}

/** As in IPOPT, the arguments override the environment, and the option file overrides both. */
export function readRequest(words: readonly string[], environment: NodeJS.ProcessEnv): Request {
  const { option_file_name, ...given }: Settings = {
    ...readPairs(environment.ipopt_options ?? "", "ipopt_options"),
    ...readPairs(environment.webipm_options ?? "", "webipm_options"),
    ...readArguments(words),
  };
  const warnings: string[] = [];
  const {
    backend = "cpu",
    wantsol = "0",
    ...options
  } = { ...given, ...readOptionFile(option_file_name, warnings) };
  if (backend !== "cpu" && backend !== "gpu" && backend !== "auto")
    throw new InputError(`option backend must be cpu, gpu or auto, not "${backend}"`);
  if (!/^\d+$/.test(wantsol))
    throw new InputError(`option wantsol must be a sum of 1, 2, 4 and 8, not "${wantsol}"`);
  return { options, backend, wants: Number(wantsol), warnings };
}
