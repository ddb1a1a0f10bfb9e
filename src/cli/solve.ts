import { closeSync, openSync, writeFileSync } from "node:fs";
import { constants } from "node:os";
import {
  compile,
  describeDiagnostic,
  InputError,
  solve,
  withBatch,
  type BackendInfo,
  type Problem,
  type Result,
  type SolveEvent,
} from "../index.ts";
import { openBackend, readStarts } from "../node.ts";
import {
  counted,
  createSheet,
  firstSolve,
  formatCount,
  GoalTally,
  jsonLine,
  type Batching,
  type ProbingBackend,
  type Sheet,
} from "../tooling/index.ts";
import { endingOf, remarksOn } from "./ampl/endings.ts";
import { Log } from "./ampl/log.ts";
import { rangeOf, WHOLE, type Range, type Settings, type Shard } from "./arguments.ts";
import { describeBackend, openChosenBackend, type BackendKind } from "./backend.ts";
import { openDataset, type Dataset } from "./dataset/dataset.ts";
import { formatOf, identify } from "./dataset/manifest.ts";
import { EXIT } from "./exit.ts";
import { attempt, inputPaths, loadProblem, readInput, refuseOverlap, type ProblemFlags } from "./files.ts";
import { canShowProgress, ProgressBar, progressLine } from "./progress.ts";
import {
  areAllSolved,
  describeGoals,
  describeKept,
  describeResult,
  describeSensitivities,
  describeValues,
  Tally,
} from "./report.ts";
import { Narrator } from "./script.ts";
import { emit, print, tell } from "./terminal.ts";
import { observed, tablePrinter, traceLine, type Observer } from "./tracing.ts";

export interface SolveFlags extends ProblemFlags {
  readonly backend: BackendKind;
  readonly workers?: number;
  readonly slots?: number;
  readonly lanes?: number;
  readonly batching?: Batching;
  readonly shard?: Shard;
  readonly json?: boolean;
  /** Unless it is said, values are not printed, and go into a file only without `keep`. */
  readonly values?: boolean;
  readonly start?: string;
  readonly trace?: string;
  readonly out?: string;
  readonly overwrite?: boolean;
}

export const MOST_START_BYTES = 2 ** 28;

export async function solveCommand(path: string, flags: SolveFlags): Promise<number> {
  if (flags.lanes !== undefined && flags.backend === "cpu")
    throw new InputError("--lanes is for --backend gpu or auto; a slot on the CPU has one lane");
  const input = await loadProblem(path, flags);
  const start = flags.start === undefined ? undefined : readInput(flags.start, MOST_START_BYTES);
  const cold = compile(input);
  const problem = start ? withBatch(cold, { start: readStarts(cold, start, flags.start) }) : cold;
  const logOptions = { ...problem.model.options, ...flags.option };
  refuseOverlap(
    [...inputPaths(path, flags, problem), flags.start],
    [flags.out, flags.trace, logOptions.output_file || undefined],
  );
  if (!flags.json || process.stderr.isTTY) {
    for (const warning of problem.warnings) tell(`warning: ${describeDiagnostic(warning)}`);
  }
  const { shard = WHOLE, out, overwrite = false, values = !flags.keep } = flags;
  const batch = new Batch(problem, flags, await openChosenBackend(flags.backend, flags.workers, flags.lanes));
  try {
    const open = (shape: Problem): Promise<Dataset> =>
      openDataset(out!, shape, { run: identify(input, problem, values, start), shard }, overwrite);
    // The columns of a script that changes the model's shape are known only after its last solve.
    const isLate = out !== undefined && problem.model.script?.reshapes !== undefined;
    if (isLate) formatOf(out);
    else if (out !== undefined) batch.storeIn(await open(problem));
    if (flags.trace !== undefined) await batch.traceTo(flags.trace);
    if (logOptions.output_file) batch.logTo(logOptions);
    const { statuses } = await batch.run();
    if (isLate) await batch.storeLast(open);
    // A lone model that cannot be started is refused input; one row of a table is an instance that failed.
    const isLone = problem.instances.count === 1 && flags.table === undefined;
    if (isLone && statuses["invalid-model"]) return EXIT.refused;
    return areAllSolved(statuses) ? EXIT.solved : EXIT.unsolved;
  } finally {
    batch.close();
  }
}

/** Takes the library's events to wherever the flags send them. */
class Batch {
  private readonly range: Range;
  private readonly showsTable: boolean;
  private readonly observers: Observer[] = [];
  private readonly bar: ProgressBar;
  private readonly sheet: Sheet;
  private readonly goals: GoalTally;
  private readonly narrator: Narrator;
  private last?: Result;
  private tally = new Tally();
  private dataset?: Dataset;
  private traceFile?: number;
  private log?: Log;
  private gpu?: { info: BackendInfo; lanes: number };
  private byGpu = 0;
  private rechecked = 0;
  private hasStarted = false;
  private startedAt = performance.now();

  constructor(
    private readonly problem: Problem,
    private readonly flags: SolveFlags,
    private backend: ProbingBackend,
  ) {
    this.range = rangeOf(flags.shard ?? WHOLE, problem.instances.count);
    this.showsTable = problem.instances.count === 1 && !flags.json;
    this.goals = new GoalTally(problem);
    this.sheet = createSheet(problem, flags.values ?? false);
    this.bar = new ProgressBar(canShowProgress() && !this.showsTable);
    this.narrator = new Narrator(flags.json === true);
    // Of several starts, the first's table would not lead to the result.
    if (this.showsTable && !problem.batch.starts) this.observers.push(tablePrinter());
  }

  async traceTo(path: string): Promise<void> {
    const file = (this.traceFile = attempt("write", path, () => openSync(path, "w")));
    const write: Observer = (record) => writeFileSync(file, traceLine(record));
    if (!this.dataset?.has(this.range.first)) return void this.observers.push(write);
    // An earlier run solved the first instance, so this batch will not come to it.
    await this.traceFirst([write]);
  }

  /** The first solve of the first instance. */
  private async traceFirst(observers: readonly Observer[]): Promise<void> {
    const { compiled, instances, options } = firstSolve(this.problem, this.range.first);
    const { records } = await this.backend.trace(compiled, instances.at(this.range.first), options);
    for (const record of records) for (const observe of observers) observe(record);
  }

  /** IPOPT's log of the first instance, unless an earlier run solved that. */
  logTo(options: Settings): void {
    const { first, end } = this.range;
    if (first === end || this.dataset?.has(first)) return;
    this.log = new Log(this.problem, options, false);
    this.log.begin(first, describeBackend(this.backend.info));
    this.observers.push(this.log.observe);
  }

  storeIn(dataset: Dataset): void {
    this.dataset = dataset;
    this.tally = new Tally(dataset.statuses);
    if (this.tally.resumed > 0) tell(`${dataset.path} already holds ${this.standing()}`);
  }

  async storeLast(open: (shape: Problem) => Promise<Dataset>): Promise<void> {
    const { problem = this.problem, result = this.last } = this.last?.posed?.reshaped ?? {};
    const dataset = (this.dataset = await open(problem));
    if (result && !dataset.has(result.instance)) dataset.append([result]);
    await dataset.finish();
  }

  async run(): Promise<Tally> {
    const { problem, flags, range, dataset } = this;
    for (const signal of ["SIGINT", "SIGTERM"] as const) process.once(signal, () => this.interrupt(signal));
    const { script } = problem.model;
    if (script && this.observers.length > 0 && range.first < range.end && !dataset?.has(range.first))
      await this.traceFirst(this.observers);
    const events = solve(problem, {
      backend: observed(this.backend, script ? [] : this.observers),
      reopen: () => this.reopen(),
      slots: flags.slots,
      batching: flags.batching,
      select: (instance) => instance >= range.first && instance < range.end && !dataset?.has(instance),
    });
    for await (const event of events) await this.take(event);
    const seconds = this.seconds();
    this.bar.clear();
    await dataset?.finish();
    if (this.rechecked > 0) {
      tell(
        `${this.flags.backend === "auto" ? "a check" : "the check in f64"} failed for ${counted(this.rechecked, "answer")}, which the CPU then solved again`,
      );
    }
    const wasShown = this.showsTable && this.tally.done > this.tally.resumed;
    if (!flags.json && !wasShown) print(this.tally.describe(seconds, this.describePlace()));
    const isWhole = this.tally.done - this.tally.resumed === problem.instances.count;
    if (!flags.json && isWhole) describeGoals(this.goals.outcomes(), problem.instances.count).forEach(print);
    return this.tally;
  }

  close(): void {
    this.bar.clear();
    this.backend.close();
    this.dataset?.close();
    this.log?.close();
    if (this.traceFile !== undefined) closeSync(this.traceFile);
  }

  private async take(event: SolveEvent): Promise<void> {
    if (event.kind === "recovered") tell(`${event.message}; going on with the instances that are left`);
    if (event.kind === "compiling")
      return this.bar.show(() => `Compiling shaders ${event.done}/${event.total}`);
    if (event.kind === "gpu" && event.message) tell(event.message);
    if (event.kind === "started" && !this.hasStarted && this.tally.done === this.tally.resumed)
      this.startedAt = performance.now();
    if (event.kind === "started") this.hasStarted = true;
    if (event.kind === "started" && event.backend?.kind === "gpu")
      this.gpu = { info: event.backend, lanes: event.lanes };
    if (event.kind === "printed") this.narrator.write(event.text);
    if (event.kind === "steps") {
      if (this.showsTable) for (const step of event.steps) this.narrator.step(step);
      this.endLog(event.steps.filter(({ step }) => step === 0));
    }
    if (event.kind === "results") {
      this.last = event.results.at(-1);
      this.rechecked = event.rechecked;
      this.byGpu += event.results.filter(({ backend }) => backend === "gpu").length;
      this.dataset?.append(event.results);
      for (const result of event.results) this.tally.add(result);
      for (const result of event.results) this.goals.add(result);
      if (!this.problem.model.script) this.endLog(event.results);
      await this.show(event.results);
    }
    const { done, resumed } = this.tally;
    const total = this.range.end - this.range.first;
    this.bar.show((columns) => progressLine({ done, resumed, total, seconds: this.seconds() }, columns));
  }

  private endLog(results: readonly Result[]): void {
    const logged = this.log && results.find(({ instance }) => instance === this.range.first);
    if (logged) this.log?.end(logged, endingOf(logged), remarksOn(logged));
  }

  private async show(results: readonly Result[]): Promise<void> {
    const { json, values, keep, out, backend } = this.flags;
    const showsKept = keep !== undefined && (this.showsTable || out === undefined);
    const showsSensitivities = this.problem.sensitivity && (this.showsTable || out === undefined);
    if (!json && !values && !showsKept && !showsSensitivities && !this.showsTable) return;
    if (process.stdout.isTTY) this.bar.clear();
    for (const whole of results) {
      const { problem = this.problem, result = whole } = whole.posed?.reshaped ?? {};
      const sheet = problem === this.problem ? this.sheet : createSheet(problem, values ?? false);
      if (whole.solves) this.narrator.finish(whole);
      const isRefused =
        whole.solves && whole.status === "invalid-model" && this.problem.instances.count === 1;
      if (json && isRefused) tell(whole.message);
      if (json) await emit(jsonLine(sheet, result, backend === "auto" ? result.backend : undefined));
      else {
        print(`${this.showsTable ? "" : `instance    ${result.instance}`}\n${describeResult(result)}`);
        if (showsKept) print(`${describeKept(sheet.valueNames, result)}\n`);
        if (showsSensitivities && result.sensitivities) print(`${describeSensitivities(sheet, result)}\n`);
        if (values) print(`${describeValues(problem.model, result)}\n`);
      }
      if (!whole.solves) this.narrator.finish(whole);
    }
  }

  private describePlace(): string {
    const { gpu, backend } = this;
    const own = describeBackend(backend.info, gpu?.lanes);
    if (!gpu || backend.info.kind === "gpu") return own;
    return `${own} and, for ${formatCount(this.byGpu)} of them, ${describeBackend(gpu.info, gpu.lanes)}`;
  }

  private async reopen(): Promise<ProbingBackend> {
    this.backend.close();
    const { backend, workers, lanes } = this.flags;
    return (this.backend = (await openBackend(backend, { workers, lanes })) as ProbingBackend);
  }

  /** Results are written as they come, so there is nothing left to save. */
  private interrupt(signal: "SIGINT" | "SIGTERM"): void {
    tell(`stopped after ${this.standing()}${this.dataset ? "; the same command goes on from there" : ""}`);
    process.exit(128 + constants.signals[signal]);
  }

  private standing(): string {
    return `${this.tally.done.toLocaleString("en")} of ${counted(this.range.end - this.range.first, "instance")}`;
  }

  private seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }
}
