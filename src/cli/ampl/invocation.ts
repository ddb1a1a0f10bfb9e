/** The command line of a solver that is built on the AMPL solver library. */
import { existsSync } from "node:fs";
import { InputError } from "../../index.ts";

const AMPL_FLAG = "-AMPL";
const OWN_FLAG = /^(-[se=?-]|-o.*|--print-options)$/s;

export const USAGE = `usage: webipm [flags] STUB [-AMPL] [name=value]...

Solves STUB.nl as the ipopt executable does. With -AMPL, the answer goes to STUB.sol.

  -s       write STUB.sol without -AMPL
  -o FILE  write the answer to FILE
  -e       accepted; options are never echoed
  -=       list the options
  -v       print the version
  --       end of the flags`;

export interface Invocation {
  /** What to print in place of a solve. */
  readonly asks?: "usage" | "options";
  /** Without `.nl`. */
  readonly stub: string;
  /** A modelling system is calling, which shows the message of the .sol file itself. */
  readonly isAmpl: boolean;
  /** Where a flag wants the answer. */
  readonly solPath?: string;
  readonly assignments: readonly string[];
}

/** Whether the words are meant for `ipopt`, and not for one of our `commands`. */
export function isInvocation(words: readonly string[], commands: readonly string[]): boolean {
  const [first = "", ...rest] = words;
  if (words.includes(AMPL_FLAG) || OWN_FLAG.test(first)) return true;
  if (commands.includes(first) || rest.some((word) => word.startsWith("--"))) return false;
  return first.endsWith(".nl") || existsSync(`${first}.nl`);
}

export function readInvocation(words: readonly string[]): Invocation {
  const isAmpl = words.includes(AMPL_FLAG);
  const rest = words.filter((word) => word !== AMPL_FLAG);
  let wantsSol = isAmpl;
  let named: string | undefined;
  while (rest[0]?.startsWith("-")) {
    const flag = rest.shift()!;
    if (!OWN_FLAG.test(flag)) throw new InputError(`unknown flag ${flag}\n${USAGE}`);
    if (flag === "--") break;
    if (flag === "-s") wantsSol = true;
    else if (flag.startsWith("-o")) named = flag.slice(2) || rest.shift();
    else if (flag !== "-e")
      return { asks: flag === "-?" ? "usage" : "options", stub: "", isAmpl, assignments: [] };
  }
  const [name, ...assignments] = rest;
  if (name === undefined) throw new InputError(`no .nl file is named\n${USAGE}`);
  const stub = name.replace(/\.nl$/, "");
  return { stub, isAmpl, solPath: named ?? (wantsSol ? `${stub}.sol` : undefined), assignments };
}
