// Real IPOPT, as CasADi ships it.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Options } from "../../src/model/options.ts";
import { pythonWith } from "./python.ts";

export interface IpoptJob {
  /** The path of a .nl file. */
  readonly file: string;
  readonly options: Options;
}

export interface IpoptOutcome {
  /** Such as `Solve_Succeeded`. `Unreadable` is a file that CasADi refuses, as it does if-then-else. */
  readonly status: string;
  /** Negated, if it is to be maximised. */
  readonly objective: number;
  readonly iterations: number;
}

function run(script: string, jobs: readonly IpoptJob[]): string {
  return execFileSync(pythonWith(["casadi"]), ["-B", fileURLToPath(new URL(script, import.meta.url))], {
    input: JSON.stringify(jobs),
    encoding: "utf8",
    stdio: "pipe",
    maxBuffer: 2 ** 29,
  });
}

export function solveWithIpopt(jobs: readonly IpoptJob[]): IpoptOutcome[] {
  return (run("solve_nl.py", jobs).match(/^\{.*/gm) ?? []).map((line) => JSON.parse(line));
}

export function logsOfIpopt(jobs: readonly IpoptJob[]): string[] {
  return run("log_nl.py", jobs).split("\f").slice(0, -1);
}

export function optionManualOfIpopt(): string {
  return run("list_options.py", []);
}
