import { isSolved, STATUSES, type GoalOutcome, type Model, type Result, type Status } from "../index.ts";
import { counted, formatCount, formatRate, type Sheet } from "../tooling/index.ts";
import { formatDuration } from "./progress.ts";

export type StatusCounts = Partial<Record<Status, number>>;

const MOST_EXAMPLES = 5;

export function formatObjective(value: number): string {
  return Number.isNaN(value) ? "none" : String(Number(value.toPrecision(12)));
}

export function columns(
  rows: readonly (readonly [string, string | number])[],
  indent: string = "",
): string[] {
  const width = rows.reduce((most, [label]) => Math.max(most, label.length), 0);
  return rows.map(([label, value]) => `${indent}${label.padEnd(width)}  ${value}`);
}

function describeStarts({ tried, solved, optima }: NonNullable<Result["starts"]>): string {
  return `${solved} of ${tried} solved, at ${counted(optima, "distinct optimum", "distinct optima")}`;
}

export function describeSensitivities({ extras }: Sheet, result: Result): string {
  const { cells } = extras.find(({ name }) => name === "sensitivities")!;
  return [
    "sensitivities",
    ...columns(
      cells.map(({ column, place }) => [column, result.sensitivities![place]]),
      "  ",
    ),
  ].join("\n");
}

export function describeResult(result: Result): string {
  const facts = columns([
    ["status", result.status],
    ["objective", formatObjective(result.objective)],
    ["iterations", result.iterations],
    ...(result.solves ? [["solves", result.solves.length] as const] : []),
    ...(result.starts ? [["starts", describeStarts(result.starts)] as const] : []),
  ]);
  return [...facts, result.message, ...result.warnings.map((warning) => `warning: ${warning}`)].join("\n");
}

export function describeValues({ variables, constraints }: Model, result: Result): string {
  return [
    "variables",
    ...columns(
      variables.map(({ name }, i) => [name, result.variables[i]]),
      "  ",
    ),
    ...(constraints.length > 0 ? ["duals"] : []),
    ...columns(
      constraints.map(({ name }, i) => [name, result.duals[i]]),
      "  ",
    ),
  ].join("\n");
}

/** A line for each of a lesson's goals. */
export function describeGoals(goals: readonly GoalOutcome[], total: number): string[] {
  return goals.map(({ text, count, needed, isMet, isBroken, firstMiss }) => {
    const share = `${count} of ${total} instances meet it${needed < total ? `, and ${needed} must` : ""}`;
    const why = isBroken
      ? " (it cannot be checked)"
      : total > 1
        ? ` (${share}; instance ${firstMiss} does not)`
        : "";
    return isMet ? `goal met      ${text}` : `goal not met  ${text}${why}`;
  });
}

export function describeKept(names: readonly string[], { values = new Float64Array() }: Result): string {
  return [
    "kept",
    ...columns(
      names.map((name, i) => [name, values[i]]),
      "  ",
    ),
  ].join("\n");
}

class Spread {
  count = 0;
  private least = Infinity;
  private most = -Infinity;
  private sum = 0;

  add(value: number): void {
    this.count++;
    this.sum += value;
    this.least = Math.min(this.least, value);
    this.most = Math.max(this.most, value);
  }

  describe(meanDigits: number): string {
    const mean = Number((this.sum / this.count).toPrecision(meanDigits));
    return `${formatObjective(this.least)} to ${formatObjective(this.most)}, mean ${mean}`;
  }
}

/** What is kept of a batch for its summary: the same few numbers however long it is. */
export class Tally {
  readonly statuses: StatusCounts;
  readonly resumed: number;
  private readonly iterations = new Spread();
  private readonly objectives = new Spread();
  /** Of the lowest-numbered instances that are unsolved or have a warning. */
  private examples: { instance: number; text: string }[] = [];
  private troubled = 0;
  private readonly starts = { tried: 0, solved: 0, optima: new Spread() };
  private readonly solves = { count: 0, solved: 0, iterations: new Spread() };

  constructor(earlier: StatusCounts = {}) {
    this.statuses = { ...earlier };
    this.resumed = this.done;
  }

  get done(): number {
    return Object.values(this.statuses).reduce((total, count) => total + count, 0);
  }

  add({ instance, status, objective, iterations, message, warnings, solves = [], starts }: Result): void {
    if (starts) {
      this.starts.tried += starts.tried;
      this.starts.solved += starts.solved;
      this.starts.optima.add(starts.optima);
    }
    for (const solve of solves) {
      this.solves.count++;
      this.solves.solved += Number(isSolved(solve.status));
      this.solves.iterations.add(solve.iterations);
    }
    this.statuses[status] = (this.statuses[status] ?? 0) + 1;
    this.iterations.add(iterations);
    if (isSolved(status)) this.objectives.add(objective);
    if (isSolved(status) && warnings.length === 0) return;
    this.troubled++;
    const text = `instance ${instance}, ${status}: ${isSolved(status) ? `warning: ${warnings[0]}` : message}`;
    this.examples = [...this.examples, { instance, text }]
      .sort((a, b) => a.instance - b.instance)
      .slice(0, MOST_EXAMPLES);
  }

  describe(seconds: number, place: string): string {
    const solved = this.iterations.count;
    const pace = `in ${formatDuration(seconds)} on ${place}, ${formatRate(solved / seconds)} a second`;
    const earlier = this.resumed > 0 ? `, after ${this.resumed.toLocaleString("en")} from before` : "";
    const facts = STATUSES.flatMap((status): [string, string][] =>
      this.statuses[status] ? [[status, this.statuses[status].toLocaleString("en")]] : [],
    );
    const { solves, starts } = this;
    if (this.resumed === 0 && starts.tried > 0)
      facts.push(
        ["starts", `${formatCount(starts.solved)} of ${formatCount(starts.tried)} solved`],
        ["distinct optima", starts.optima.describe(3)],
      );
    if (this.resumed === 0 && solves.count > 0)
      facts.push([
        "solves",
        `${solves.count.toLocaleString("en")}, of which ${(solves.count - solves.solved).toLocaleString("en")} failed`,
      ]);
    if (this.resumed === 0 && solved > 0)
      facts.push(["iterations", (solves.count > 0 ? solves.iterations : this.iterations).describe(3)]);
    if (this.resumed === 0 && this.objectives.count > 0)
      facts.push(["objective", this.objectives.describe(10)]);
    const unlisted = this.troubled - this.examples.length;
    return [
      solved > 0 ? `${counted(solved, "instance")} ${pace}${earlier}` : `Nothing to solve${earlier}`,
      ...columns(facts, "  "),
      ...this.examples.map(({ text }) => text),
      ...(unlisted > 0
        ? [`and ${unlisted.toLocaleString("en")} more; --json or --out gives every message`]
        : []),
    ].join("\n");
  }
}

export function areAllSolved(statuses: StatusCounts): boolean {
  return STATUSES.every((status) => isSolved(status) || !statuses[status]);
}
