import { writeFileSync } from "node:fs";
import { basename, extname } from "node:path";
import { compile, describeDiagnostic, InputError, writeNl } from "../index.ts";
import { counted, firstSolve } from "../tooling/index.ts";
import { EXIT } from "./exit.ts";
import { attempt, inputPaths, loadProblem, refuseOverlap, type ProblemFlags } from "./files.ts";
import { print, tell } from "./terminal.ts";

export interface NlFlags extends ProblemFlags {
  readonly instance: number;
  readonly out?: string;
}

/** Writes one instance, at its first solve, as STUB.nl, with its names in STUB.row and STUB.col. */
export async function nlCommand(path: string, flags: NlFlags): Promise<number> {
  const { instance, out = `${basename(path, extname(path))}-${instance}` } = flags;
  const stub = out.replace(/\.nl$/i, "");
  const problem = compile(await loadProblem(path, flags));
  const { instances, warnings } = problem;
  refuseOverlap(inputPaths(path, flags, problem), [`${stub}.nl`]);
  if (instance >= instances.count) {
    const batch = counted(instances.count, "instance");
    throw new InputError(`there is no instance ${instance}: the batch has ${batch}, counted from 0`);
  }
  for (const warning of warnings) tell(`warning: ${describeDiagnostic(warning)}`);
  const first = firstSolve(problem, instance);
  for (const [extension, text] of Object.entries(
    writeNl(first.model, first.instances.at(instance).parameters),
  )) {
    attempt("write", `${stub}.${extension}`, () => writeFileSync(`${stub}.${extension}`, text));
  }
  print(`Instance ${instance} is in ${stub}.nl, with its names in ${stub}.row and ${stub}.col`);
  return EXIT.solved;
}
