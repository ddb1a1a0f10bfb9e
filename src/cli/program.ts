import { Command, CommanderError, Option } from "commander";
import { BackendError, InputError, MOST_INSTANCES } from "../index.ts";
import { refusalLine } from "../tooling/index.ts";
import { isInvocation } from "./ampl/invocation.ts";
import { amplCommand } from "./ampl/protocol.ts";
import {
  addAxis,
  addFile,
  addSetting,
  MOST_WORKERS,
  parseLanes,
  parseShard,
  wholeNumber,
} from "./arguments.ts";
import { BACKEND_KINDS } from "./backend.ts";
import { mergeCommand } from "./dataset/merge.ts";
import { explainCommand } from "./explain.ts";
import { EXIT, Unavailable } from "./exit.ts";
import { systemReason } from "./files.ts";
import { nlCommand } from "./nl.ts";
import { describeOptions } from "./options.ts";
import { pipeCommand } from "./pipe/command.ts";
import { serveCommand, USUAL_PORT } from "./serve.ts";
import { solveCommand } from "./solve.ts";
import { emit, print, tell } from "./terminal.ts";
import { VERSION_LINE } from "./version.ts";

const OVERVIEW = `
Examples:
  webipm solve model.mod                         one instance, with IPOPT's table
  webipm solve model.mod --table runs.csv --out results.npz
  webipm solve --help                            every flag of a command

In place of the ipopt executable, for AMPL and Pyomo:
  webipm STUB -AMPL [name=value]...              solve STUB.nl, write STUB.sol
  webipm -?                                      its other flags`;

const SOLVE_NOTES = `
Examples:
  webipm solve model.mod --data model.dat --set speed=2 --values
  webipm solve model.nl --option mu_strategy=adaptive --trace iterates.jsonl
  webipm solve model.mod --instances 2000 --seed 7 --backend gpu --json
  webipm solve model.mod --table runs.csv --shard 3/8 --out part-3.npz

Exit status: 0 when all instances end optimal or acceptable, 1 when some do
not, 2 when the input is refused.`;

function withProblemFlags(command: Command): Command {
  return command
    .argument("<model>", "an AMPL .mod or .run file, or a .nl file; - is standard input")
    .optionsGroup("The problem:")
    .option("--data <file.dat>", "AMPL data; may be repeated", addFile)
    .option(
      "--table <file.csv>",
      "CSV, .xlsx or .npz: one instance for each row; a column sets the parameter of its name",
    )
    .option(
      "--instances <n>",
      "the size of the batch (default: the model's, or 1)",
      wholeNumber(1, MOST_INSTANCES),
    )
    .option(
      "--sweep <name=from:to:count>",
      "evenly spaced values, ends included; several give their grid",
      addAxis,
    )
    .option("--set <name=value>", "give a parameter a value; may be repeated", addSetting)
    .option("--seed <n>", "of the model's random draws (default: 0)", wholeNumber(Number.MIN_SAFE_INTEGER));
}

function withSolveFlags(command: Command): Command {
  return withProblemFlags(command)
    .option("--shard <k/n>", "solve only the kth of n parts, k from 1", parseShard)
    .optionsGroup("The solver:")
    .option("--start <file>", "warm-start each instance from its result in a .csv, .jsonl or .npz file")
    .option("--starts <n>", "solve each instance from n starts, and report the best", wholeNumber(1))
    .option(
      "--option <name=value>",
      "an option of IPOPT's, as `webipm options` lists them; may be repeated",
      addSetting,
    )
    .addOption(
      new Option("--backend <kind>", "auto is the CPU, joined by any hardware GPU; gpu never falls back")
        .choices(BACKEND_KINDS)
        .default("cpu"),
    )
    .option(
      "--workers <n>",
      "threads that solve on the CPU, or check the results of a GPU (default: one for each core)",
      wholeNumber(1, MOST_WORKERS),
    )
    .option("--slots <n>", "the most instances in work at once", wholeNumber(1, MOST_INSTANCES))
    .option(
      "--lanes <n>",
      "GPU threads for each slot, a power of two (default: chosen for the device)",
      parseLanes,
    )
    .addOption(
      new Option("--batching <level>", "refill a slot at once, or when all slots are done")
        .choices(["iteration", "solve"])
        .default("iteration"),
    )
    .optionsGroup("Output:")
    .option("--json", "print a line of JSON for each instance, and nothing else")
    .option("--values", "print variables and duals too")
    .option("--no-values", "leave variables and duals out of --out")
    .option(
      "--keep <name>",
      "report this in their place: a name, or a slice such as 'u[0,*]'; may be repeated",
      addFile,
    )
    .option(
      "--sensitivity <parameter>",
      "add the derivatives by it, of the objective and the kept values or else the variables; may be repeated",
      addFile,
    )
    .option("--trace <file>", "write the first instance's iterates as JSON lines")
    .option("--out <file>", "stream results to a .csv, .jsonl or .npz file; the same command resumes")
    .option("--overwrite", "start --out afresh, whatever it holds");
}

/** The commands leave their exit status with `end`. */
export function createProgram(end: (status: number) => void): Command {
  const program = new Command("webipm")
    .description(
      "Solves nonlinear programs with IPOPT's algorithm, thousands at once, on the CPU or the GPU.",
    )
    .version(VERSION_LINE, "-v, --version", "print the version")
    .addHelpText("after", OVERVIEW)
    .exitOverride()
    .configureOutput({ outputError() {} });
  withSolveFlags(program.command("solve"))
    .description("solve one instance or a batch")
    .addHelpText("after", SOLVE_NOTES)
    .action(async (model, flags) => end(await solveCommand(model, flags)));
  program
    .command("serve")
    .description("serve the playground to this machine")
    .option("--port <n>", `0 is any free one (default: ${USUAL_PORT} if it is free)`, wholeNumber(0, 65535))
    .action(serveCommand);
  program
    .command("merge")
    .description("join the files of solve --shard into that of the whole batch")
    .argument("<shards...>", "every shard's file, each with its .run file beside it")
    .requiredOption("--out <file>", "the file to write, in the shards' format")
    .option("--overwrite", "replace it, whatever it holds")
    .action(async (shards, flags) => end(await mergeCommand(shards, flags)));
  withProblemFlags(program.command("nl"))
    .description("write one instance as a .nl file, for IPOPT or another solver")
    .optionsGroup("Output:")
    .option("--instance <n>", "which instance, counted from 0", wholeNumber(0), 0)
    .option("--out <file.nl>", "where to (default: MODEL-INSTANCE.nl); .row and .col go beside it")
    .action(async (model, flags) => end(await nlCommand(model, flags)));
  program
    .command("explain")
    .description("say what happened in a log of the real IPOPT, and what to try")
    .argument("<log>", "what CasADi, Pyomo, JuMP or AMPL printed; - is standard input")
    .option("--json", "print a line of JSON for each solve, and nothing else")
    .action(explainCommand);
  program
    .command("pipe")
    .description("answer the Python package, in binary on standard input and output")
    .action(pipeCommand);
  program
    .command("options")
    .description("list the solver's options with their defaults")
    .action(() => print(describeOptions()));
  return program;
}

/** Runs a command line, and gives its exit status. */
export async function run(words: readonly string[]): Promise<number> {
  let status: number = EXIT.solved;
  try {
    const program = createProgram((ending) => (status = ending));
    const commands = ["help", ...program.commands.map((command) => command.name())];
    if (isInvocation(words, commands)) return await amplCommand(words);
    if (/\.(mod|nl)$/i.test(words[0] ?? ""))
      throw new InputError(`a command comes first: webipm solve ${words[0]}`);
    await program.parseAsync(words, { from: "user" });
    return status;
  } catch (error) {
    return explain(error, words.includes("--json"));
  }
}

async function explain(error: unknown, isJson: boolean): Promise<number> {
  if (error instanceof CommanderError && error.exitCode === 0) return EXIT.solved;
  if (error instanceof CommanderError && error.code === "commander.help") return EXIT.refused;
  if (error instanceof InputError || error instanceof CommanderError) {
    const message = error instanceof InputError ? error.message : error.message.replace(/^error: /, "");
    tell(message);
    if (isJson) await emit(refusalLine(message));
    return EXIT.refused;
  }
  const reason = systemReason(error);
  if (reason)
    tell(`the results could not all be written: ${reason}; with --out, the same command goes on from there`);
  else if (error instanceof Unavailable || error instanceof BackendError) tell(error.message);
  // What is left over is a fault of the program, and its stack is wanted.
  else throw error;
  return error instanceof Unavailable ? EXIT.refused : EXIT.unsolved;
}
