import { describeCourse, describeGaps } from "../diagnosis/log/course.ts";
import { describeEnding, endOf } from "../diagnosis/log/ending.ts";
import { taking, type Finding } from "../diagnosis/log/finding.ts";
import { readLog, type LogStatus } from "../language/log/read.ts";
import { BRANCHES, type Branch } from "../model/solution.ts";
import type { TableRow } from "../model/trace.ts";

export type { Finding as LogFinding, LogStatus };

/** One solve of an IPOPT log. What the log does not show is absent. */
export interface ExplainedSolve {
  /** Where it begins in the log, from 1. */
  readonly line: number;
  readonly version?: string;
  readonly status: LogStatus;
  /** IPOPT's words after EXIT. */
  readonly exit?: string;
  /** Where the log stops early, the last iteration that it shows. */
  readonly iterations: number;
  /** Whether the log has the ending, and a row for every iteration. */
  readonly complete: boolean;
  /** At the end, unscaled. IPOPT minimises, so a maximised objective is negated. */
  readonly objective?: number;
  readonly violation?: number;
  readonly variables?: number;
  readonly equalities?: number;
  readonly inequalities?: number;
  /** How many rows show each branch. */
  readonly branches: Readonly<Record<Branch, number>>;
  /** The ending first, then what happened on the way. */
  readonly findings: readonly Finding[];
  readonly rows: readonly TableRow[];
  /** A log of this solve alone, without the program's other output. */
  readonly excerpt: string;
}

/** Reads what a program that uses IPOPT has printed. Throws an `InputError` where that holds no solve. */
export function explainLog(log: Uint8Array | string, name?: string): ExplainedSolve[] {
  return readLog(log, name).map((solve) => {
    const { line, version, status, exit, rows, figures } = solve;
    const end = endOf(solve);
    const { iterations, objective, violation } = end;
    const hasAllRows = rows.length === iterations + 1 || (rows.length === 0 && iterations === 0);
    const counts = BRANCHES.map((branch) => [branch, taking(rows, branch).length]);
    return {
      ...{ line, version, status, exit, iterations },
      complete: status !== "unfinished" && end.isKnown && hasAllRows,
      ...{ objective, violation },
      ...{ variables: figures.variables, equalities: figures.equalities, inequalities: figures.inequalities },
      branches: Object.fromEntries(counts) as Record<Branch, number>,
      findings: [...describeEnding(solve, end), ...describeCourse(solve, end), ...describeGaps(solve, end)],
      rows,
      excerpt: solve.lines.join("\n"),
    };
  });
}
