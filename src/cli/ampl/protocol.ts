import { lstatSync, rmSync, writeFileSync } from "node:fs";
import { compile, describeDiagnostic, solveAll, type Model, type Result } from "../../index.ts";
import { describeBackend, openChosenBackend } from "../backend.ts";
import { EXIT } from "../exit.ts";
import { attempt, loadProblem, refuseOverlap } from "../files.ts";
import { describeOptions } from "../options.ts";
import { columns } from "../report.ts";
import { print } from "../terminal.ts";
import { observed } from "../tracing.ts";
import { NAME_AND_VERSION } from "../version.ts";
import { endingOf, remarksOn } from "./endings.ts";
import { readInvocation, USAGE } from "./invocation.ts";
import { Log } from "./log.ts";
import { readRequest, WANTS } from "./options.ts";
import { formatSol } from "./sol.ts";

/**
 * `webipm STUB -AMPL name=value ...` solves STUB.nl and writes STUB.sol. How the solve ended is in that file:
 * modelling systems take any exit status but 0 for a crash.
 */
export async function amplCommand(words: readonly string[]): Promise<number> {
  const { asks, stub, isAmpl, assignments, ...flags } = readInvocation(words);
  if (asks) {
    print(asks === "usage" ? USAGE : describeOptions());
    return EXIT.solved;
  }
  refuseOverlap([`${stub}.nl`], [flags.solPath]);
  forget(flags.solPath);
  const request = readRequest(assignments, process.env);
  const solPath = flags.solPath ?? forget(request.wants & WANTS.file ? `${stub}.sol` : undefined);
  refuseOverlap([`${stub}.nl`], [solPath, request.options.output_file || undefined]);
  const input = await loadProblem(`${stub}.nl`, { option: request.options });
  const problem = compile(input);

  const log = new Log(problem, request.options, true);
  const backend = await openChosenBackend(request.backend, 1);
  log.begin(0, describeBackend(backend.info));
  const observers = log.isRead ? [log.observe] : [];
  const [solved] = await solveAll(problem, { backend: observed(backend, observers) }).finally(() =>
    backend.close(),
  );

  const result = {
    ...solved,
    warnings: [...request.warnings, ...problem.warnings.map(describeDiagnostic), ...solved.warnings],
  };
  const ending = endingOf(result);
  const message = [`${NAME_AND_VERSION}: ${ending.message}`, ...remarksOn(result)].join("; ");
  if (solPath !== undefined) {
    const sol = formatSol(input.model as Uint8Array, result, { message, code: ending.code, isAmpl });
    attempt("write", solPath, () => writeFileSync(solPath, sol));
  }
  log.end(result, ending, remarksOn(result));
  log.close();
  // Pyomo complains of a solver that prints nothing at all.
  print(isAmpl ? "" : describeAnswer(problem.model, result, message, request.wants));
  return EXIT.solved;
}

/** An earlier answer must not pass for this one. What is no plain file, such as /dev/stdout, stays. */
function forget(path: string | undefined): string | undefined {
  if (path !== undefined && lstatSync(path, { throwIfNoEntry: false })?.isFile())
    attempt("write", path, () => rmSync(path));
  return path;
}

function describeAnswer(
  { variables, constraints }: Model,
  result: Result,
  message: string,
  wants: number,
): string {
  const table = (
    heading: [string, string],
    named: readonly { name: string }[],
    values: Float64Array,
  ): string[] =>
    named.length > 0
      ? ["", ...columns([heading, ...named.map(({ name }, i) => [name, values[i]] as const)])]
      : [];
  return [
    ...(wants & WANTS.noMessage ? [] : ["", message]),
    ...(wants & WANTS.variables ? table(["variable", "value"], variables, result.variables) : []),
    ...(wants & WANTS.duals ? table(["constraint", "dual value"], constraints, result.duals) : []),
  ].join("\n");
}
