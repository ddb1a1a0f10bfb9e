// Finds IPOPT's solves in what a program printed.
import { STATUSES, type Status } from "../../model/solution.ts";
import { InputError } from "../../model/source.ts";
import type { TableRow } from "../../model/trace.ts";
import { formatCount } from "../../model/words.ts";
import { decodeText } from "../text.ts";
import { withBranches } from "./branches.ts";
import { NUMBER, numberOf, readRow } from "./row.ts";

export const LOG_LIMITS = { bytes: 64 * 2 ** 20, rows: 500_000, solves: 50_000 } as const;
/** IPOPT's own lines are far shorter, so no more of a line is looked at. */
const LONGEST_LINE = 1000;

/** IPOPT's endings that webipm's solver does not have, and a log that stops before its EXIT line. */
export type LogStatus = Status | "time-limit" | "stopped" | "error" | "unfinished";

const EXITS: readonly (readonly [RegExp, LogStatus])[] = [
  [/^Optimal Solution/i, "optimal"],
  [/^Solved To Acceptable|^Feasible point for square/i, "acceptable"],
  [/local infeasibility|constraints are infeasible/i, "infeasible"],
  [/^Iterates diverging/i, "diverging"],
  [/^Maximum Number of Iterations/i, "iteration-limit"],
  [/^Maximum (CPU|wallclock) time/i, "time-limit"],
  [/^Restoration Failed/i, "restoration-failed"],
  [/^Search Direction/i, "tiny-step"],
  [/^Error in step computation/i, "step-failed"],
  [/^Invalid number/i, "evaluation-error"],
  [/too few degrees|inconsistent variable bounds/i, "invalid-model"],
  [/^Stopping optimization/i, "stopped"],
  [/^(Invalid option|Not enough memory|Some uncaught|INTERNAL ERROR|Library loading|Integer type)/i, "error"],
];

const COUNT = String.raw`(\d{1,12})\b`;
const UNSCALED = `(?:${NUMBER}) (${NUMBER})`;
/** The numbers that stand before the table, and those that stand after it. */
const OPENING = {
  derivativeErrors: `Derivative checker detected ${COUNT}`,
  variables: `Total number of variables\\.+: ?${COUNT}`,
  equalities: `Total number of equality constraints\\.+: ?${COUNT}`,
  inequalities: `Total number of inequality constraints\\.+: ?${COUNT}`,
};
const CLOSING = {
  iterations: `Number of Iterations\\.+: ?${COUNT}`,
  objective: `Objective\\.+: ${UNSCALED}`,
  violation: `Constraint violation\\.+: ${UNSCALED}`,
  hessians: `Number of Lagrangian Hessian evaluations = ${COUNT}`,
};
type Figure = keyof typeof OPENING | keyof typeof CLOSING;
const FIGURES = Object.entries({ ...OPENING, ...CLOSING }).map(
  ([name, pattern]) => [name as Figure, new RegExp(pattern)] as const,
);

const WARNINGS = {
  evaluation: /Cutting back alpha due to evaluation error/,
  almostFeasible: /phase (is called )?at point that is almost feasible(?! for)/,
  restoredInVain: /phase converged to a (feasible point|point with small primal infeasibility)/,
  noStep: /Problem in step computation/,
};
type Warning = keyof typeof WARNINGS;

const BANNER = /This is Ipopt version (\d[\w.-]{0,20})/;
const HEADING = /iter objective inf_pr inf_du/;
const ELLIPSIS = /^[[(<]?(\.\.\.|…|⋮)/;
// eslint-disable-next-line no-control-regex
const COLOURS = /\x1b\[[\d;]*[A-Za-z]/g;

export interface LoggedSolve {
  /** Where it begins in the log, from 1. */
  readonly line: number;
  readonly version?: string;
  readonly status: LogStatus;
  /** IPOPT's words after EXIT. */
  readonly exit?: string;
  readonly rows: readonly TableRow[];
  /** Dots stand in place of the table's last rows. */
  readonly isAbridged: boolean;
  readonly figures: Readonly<Partial<Record<Figure, number>>>;
  /** How often IPOPT gave each. */
  readonly warnings: Readonly<Partial<Record<Warning, number>>>;
  /** The lines that all this was read from. They are a log of this solve, without the program's other output. */
  readonly lines: readonly string[];
}

interface Draft extends Pick<LoggedSolve, "line"> {
  version?: string;
  status: LogStatus;
  exit?: string;
  rows: TableRow[];
  isAbridged: boolean;
  figures: Partial<Record<Figure, number>>;
  warnings: Partial<Record<Warning, number>>;
  lines: string[];
}

/** What a solve prints, in order. A line of an earlier part than the last one begins another solve. */
const PART = { banner: 0, opening: 1, table: 2, closing: 3, exit: 4 } as const;

class Reader {
  readonly solves: Draft[] = [];
  private part: number = PART.exit;
  private rows = 0;
  private line = 0;

  constructor(private readonly file?: string) {}

  read(written: string): void {
    this.line++;
    const text = written.replace(COLOURS, "").replace(/\s+/g, " ").replaceAll("−", "-").trim();
    const used = text && (this.readRow(text) ?? this.readFigure(text) ?? this.readWords(text));
    if (used) this.solves.at(-1)!.lines.push(used);
  }

  /** These three return the part of the line that they took, if any. */
  private readRow(text: string): string | undefined {
    const found = readRow(text);
    if (!found) return undefined;
    const { row } = found;
    const last = this.part === PART.table ? this.solves.at(-1)!.rows.at(-1) : undefined;
    // A program that both prints and logs has each row twice.
    if (last?.iteration === row.iteration && this.solves.at(-1)!.lines.at(-1) === found.text) return "";
    const solve = this.enter(PART.table, last !== undefined && row.iteration <= last.iteration);
    if (++this.rows > LOG_LIMITS.rows) this.refuse(`${formatCount(LOG_LIMITS.rows)} rows`);
    solve.rows.push(row);
    solve.isAbridged = false;
    return found.text;
  }

  private readFigure(text: string): string | undefined {
    for (const [name, pattern] of FIGURES) {
      const match = pattern.exec(text);
      if (!match) continue;
      // At higher print levels, every iteration has lines like those of the summary.
      if ((name === "objective" || name === "violation") && this.part !== PART.closing) return "";
      const isRepeated = this.solves.at(-1)?.figures[name] !== undefined;
      this.enter(name in OPENING ? PART.opening : PART.closing, isRepeated).figures[name] = numberOf(
        match[1],
      );
      return match[0];
    }
    return undefined;
  }

  private readWords(text: string): string | undefined {
    const banner = BANNER.exec(text);
    if (banner) {
      this.enter(PART.banner, true).version = banner[1];
      return banner[0];
    }
    const exit = /EXIT: (.{1,100}?(?:[.!](?! \w|\))|$))/.exec(text);
    const status = exit && EXITS.find(([pattern]) => pattern.test(exit[1]))?.[1];
    if (status) {
      Object.assign(this.enter(PART.exit, this.part === PART.exit), { status, exit: exit[1] });
      return exit[0];
    }
    if (HEADING.test(text)) return void this.enter(PART.table, false);
    return this.part === PART.exit ? undefined : this.readWithin(this.solves.at(-1)!, text);
  }

  private readWithin(solve: Draft, text: string): string | undefined {
    if (ELLIPSIS.test(text) && this.part === PART.table) {
      solve.isAbridged = true;
      return "...";
    }
    // The ending of `webipm solve`.
    const status = STATUSES.find((name) => text === `status ${name}`);
    if (status) {
      this.enter(PART.exit, false).status = status;
      return text;
    }
    for (const name of Object.keys(WARNINGS) as Warning[]) {
      const match = WARNINGS[name].exec(text);
      if (!match) continue;
      solve.warnings[name] = (solve.warnings[name] ?? 0) + 1;
      return match[0];
    }
    return undefined;
  }

  private enter(part: number, isAnother: boolean): Draft {
    if (isAnother || part < this.part) {
      if (this.solves.length === LOG_LIMITS.solves) this.refuse(`${formatCount(LOG_LIMITS.solves)} solves`);
      const empty = { rows: [], figures: {}, warnings: {}, lines: [] };
      this.solves.push({ line: this.line, status: "unfinished", isAbridged: false, ...empty });
    }
    this.part = part;
    return this.solves.at(-1)!;
  }

  private refuse(limit: string): never {
    const { file, line } = this;
    const span = { file, line, column: 1, endLine: line, endColumn: 2 };
    throw new InputError(`the log has more than the limit of ${limit}; split it`, span);
  }
}

/** The solves in a text, which may be none. */
export function findSolves(input: Uint8Array | string, file?: string): LoggedSolve[] {
  if (input.length > LOG_LIMITS.bytes) {
    throw new InputError(`${file ?? "the log"} is larger than the limit of ${LOG_LIMITS.bytes >> 20} MB`);
  }
  const reader = new Reader(file);
  const text = decodeText(input);
  const end = /\r{0,2}\n|\r/g;
  for (let start = 0; start < text.length; start = end.lastIndex || text.length) {
    const stop = end.exec(text)?.index ?? text.length;
    reader.read(text.slice(start, Math.min(stop, start + LONGEST_LINE)));
  }
  return reader.solves
    .filter(({ lines }) => lines.some((line) => line !== "..."))
    .map((solve) => ({ ...solve, rows: withBranches(solve.rows) }));
}

export function readLog(input: Uint8Array | string, file?: string): LoggedSolve[] {
  const solves = findSolves(input, file);
  if (solves.length > 0) return solves;
  throw new InputError(
    `${file ?? "this text"} is no log of IPOPT: it has no row of the table that begins "iter objective inf_pr", ` +
      "and no EXIT line. IPOPT prints them at print_level 5; Pyomo shows them with tee=True.",
  );
}
