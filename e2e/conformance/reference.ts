import { readFileSync } from "node:fs";
import { compileModel, type CompiledModel } from "../../src/compiler/compile.ts";
import { readNl } from "../../src/language/nl/read.ts";
import type { Instance } from "../../src/runtime/backend.ts";
import type { ParityRequest } from "../../src/runtime/trace/parity.ts";
import type { Size } from "./problems.ts";

export const STRATEGIES = ["monotone", "adaptive"] as const;
export const ONLY_INSTANCE: Instance = { number: 0, parameters: new Float64Array() };

/** How IPOPT ends on a problem that it solves. */
export interface Answer {
  readonly name: string;
  readonly file: string;
  readonly strategy: string;
  /** In the model's own sense. */
  readonly objective: number;
  readonly iterations: number;
  /** It takes as many with other pivoting and scaling in MUMPS, so rounding is no excuse for a difference. */
  readonly isStable: boolean;
}

/** One of IPOPT's solves, step by step. */
export interface Traced {
  readonly name: string;
  /** Where it is given, every step must be this close on the CPU, and on the same branch. */
  readonly within?: number;
  request(): ParityRequest;
}

/** Where a check runs: CI gives the GPU a sample only. */
export type Scope = "cpu" | "gpu sample" | "gpu all";

export interface TraceSet {
  readonly title: string;
  readonly traces: readonly Traced[];
  /** The floors of the shares of steps that are close, and that take the same branch. */
  readonly least: Readonly<Record<Scope, readonly [close: number, same: number]>>;
}

/** A source of IPOPT's answers. */
export interface Reference {
  traceSets(): TraceSet[];
  /** Missing where there are no test problems. */
  answers?(size: Size, names: readonly string[]): Answer[];
}

export function compileNl(file: string): CompiledModel {
  return compileModel(readNl(readFileSync(file)));
}
