/** IPOPT's log of one solve, line for line as far as scripts read it. */
import { closeSync, openSync, writeFileSync } from "node:fs";
import {
  formatIterationRow,
  ITERATION_HEADING,
  type IterationRecord,
  type Problem,
  type Result,
} from "../../index.ts";
import { createSubject, errorsOf, scientific, sizesOf, type Errors } from "../../tooling/index.ts";
import type { Settings } from "../arguments.ts";
import { attempt } from "../files.ts";
import { print } from "../terminal.ts";
import { IPOPT_VERSION, NAME_AND_VERSION } from "../version.ts";
import type { Ending } from "./endings.ts";

/** The least `print_level` that shows each part. */
const SUMMARY = 3;
const ITERATIONS = 5;
const ROWS_TO_A_HEADING = 10;

const ERROR_LABELS: Readonly<Record<keyof Errors, string>> = {
  objective: "Objective",
  dual: "Dual infeasibility",
  violation: "Constraint violation",
  boundViolation: "Variable bound violation",
  complementarity: "Complementarity",
  overall: "Overall NLP error",
};

interface Outlet {
  readonly level: number;
  write(text: string): void;
}

export class Log {
  private readonly outlets: Outlet[] = [];
  private readonly counts = { iterates: 0, trials: 0 };
  private file?: number;
  private last?: IterationRecord;
  private startedAt = performance.now();

  /** Goes to the file of `output_file`, if there is one, and to standard output if it `isPrinted`. */
  constructor(
    private readonly problem: Problem,
    private readonly options: Settings,
    isPrinted: boolean,
  ) {
    const { print_level, outlev, output_file: path, file_print_level, file_append } = options;
    const level = Number(print_level ?? outlev ?? ITERATIONS);
    if (isPrinted) this.outlets.push({ level, write: print });
    if (!path) return;
    const mode = file_append?.toLowerCase() === "yes" ? "a" : "w";
    const file = (this.file = attempt("write", path, () => openSync(path, mode)));
    this.outlets.push({
      level: Number(file_print_level ?? level),
      write: (text) => attempt("write", path, () => writeFileSync(file, `${text}\n`)),
    });
  }

  /** Whether anyone reads it. Watching the iterations slows a solve down. */
  get isRead(): boolean {
    return this.outlets.some(({ level }) => level >= SUMMARY);
  }

  begin(instance: number, place: string): void {
    const identity = `Ipopt version ${IPOPT_VERSION} as implemented by ${NAME_AND_VERSION}`;
    this.say(ITERATIONS, [`This is ${identity}, running with linear solver LDL on ${place}.`, ""]);
    const { variables, equalities, inequalities } = sizesOf(this.subject(instance));
    const total = (things: string, count: number): string =>
      `${`Total number of ${things}`.padEnd(53, ".")}:${String(count).padStart(9)}`;
    const kinds = (things: string, { lower, both, upper }: typeof variables): string[] =>
      Object.entries({ "only lower": lower, "lower and upper": both, "only upper": upper }).map(
        ([kind, count]) => `${`${things} with ${kind} bounds`.padStart(53)}:${String(count).padStart(9)}`,
      );
    this.say(SUMMARY, [
      total("variables", variables.all),
      ...kinds("variables", variables),
      total("equality constraints", equalities),
      total("inequality constraints", inequalities.all),
      ...kinds("inequality constraints", inequalities),
      "",
    ]);
    this.startedAt = performance.now();
  }

  /** IPOPT leaves out the point that restoration hands back, and shows the objective that it minimises. */
  readonly observe = (record: IterationRecord): void => {
    const isNew = record.iteration !== this.last?.iteration;
    this.last = record;
    this.counts.iterates++;
    this.counts.trials += record.attempts.length;
    if (!isNew) return;
    const objective =
      this.problem.model.objective?.sense === "maximize" ? -record.objective : record.objective;
    const info = this.options.print_info_string?.toLowerCase() === "yes" ? record.info : "";
    const heading = record.iteration % ROWS_TO_A_HEADING === 0 ? [ITERATION_HEADING] : [];
    this.say(ITERATIONS, [...heading, formatIterationRow({ ...record, objective, info })]);
  };

  end(result: Result, { exit }: Ending, remarks: readonly string[]): void {
    if (!this.isRead) return;
    const seconds = (performance.now() - this.startedAt) / 1000;
    this.say(SUMMARY, [
      "",
      `Number of Iterations....: ${result.iterations}`,
      "",
      ...(this.last ? [...this.errorLines(result), "", "", ...this.evaluationLines(result)] : []),
      `${"Total seconds in IPOPT".padEnd(53)}= ${seconds.toFixed(3)}`,
      "",
      `EXIT: ${exit}`,
      // A line that began with a number would be read as an iteration.
      ...remarks.map((remark) => `webipm: ${remark}`),
    ]);
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private errorLines(result: Result): string[] {
    const errors = errorsOf(this.subject(result.instance), result, this.last?.variables);
    const line = ([key, label]: [string, string]): string => {
      const [scaled, unscaled] = errors[key as keyof Errors].map((value) => scientific(value, 16));
      return `${label.padEnd(24, ".")}:${scaled.padStart(25)}${unscaled.padStart(26)}`;
    };
    return [
      `${"(scaled)".padStart(43)}${"(unscaled)".padStart(27)}`,
      ...Object.entries(ERROR_LABELS).map(line),
    ];
  }

  /** All functions are evaluated together, and so are all derivatives. */
  private evaluationLines({ instance }: Result): string[] {
    const { equalities, inequalities } = sizesOf(this.subject(instance));
    const [values, derivatives] = [this.counts.trials + 1, this.counts.iterates];
    return Object.entries({
      "objective function": values,
      "objective gradient": derivatives,
      "equality constraint": equalities && values,
      "inequality constraint": inequalities.all && values,
      "equality constraint Jacobian": equalities && derivatives,
      "inequality constraint Jacobian": inequalities.all && derivatives,
      "Lagrangian Hessian": derivatives,
    }).map(([what, count]) => `${`Number of ${what} evaluations`.padEnd(53)}= ${count}`);
  }

  private subject(instance: number): ReturnType<typeof createSubject> {
    const { model, options, instances } = this.problem;
    return createSubject(model, options, instances.at(instance).parameters);
  }

  private say(least: number, lines: readonly string[]): void {
    for (const { level, write } of this.outlets) if (level >= least) write(lines.join("\n"));
  }
}
