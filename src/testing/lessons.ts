// What the lessons' tests and checks share.
import { readFileSync } from "node:fs";
import { compile, type Backend, type Instance, type Problem, type Trace } from "../index.ts";
import type { Options } from "../model/options.ts";
import type { Solution } from "../model/solution.ts";
import { printedRecords } from "../library/iteration-table.ts";
import { casesOf, LESSONS } from "../playground/lessons/course.ts";
import type { Case } from "../playground/lessons/lesson.ts";
import { centreOfCell, type Grid, type Point } from "../playground/drawing/frame.ts";

export const CASES: readonly (Case & { readonly name: string })[] = LESSONS.flatMap((lesson) =>
  casesOf(lesson).map((shown) => ({ ...shown, name: [lesson.name, shown.label ?? []].flat().join(": ") })),
);

export interface Change {
  readonly options?: Options;
  readonly set?: Record<string, number>;
}

export function lessonProblem(file: string, change: Change = {}): Problem {
  return compile({ model: readFileSync(`public/examples/lessons/${file}`), name: file, ...change });
}

export function instanceFrom(problem: Problem, start?: Point): Instance {
  return { ...problem.instances.at(0), start: start && { variables: Float64Array.from(start) } };
}

/** The solve as the page shows it. */
export async function traceCase(backend: Backend, { file, start }: Case, change?: Change): Promise<Trace> {
  const problem = lessonProblem(file, change);
  const { records, solution } = await backend.trace(
    problem.compiled,
    instanceFrom(problem, start),
    problem.options,
  );
  return { records: printedRecords(records), solution };
}

/** One batch. A solution's instance is the position of its start. */
export async function solveFrom(
  backend: Backend,
  problem: Problem,
  starts: readonly (Point | undefined)[],
): Promise<Solution[]> {
  const at = (number: number): Instance => ({ ...instanceFrom(problem, starts[number]), number });
  const solutions: Solution[] = [];
  for await (const event of backend.solve({ ...problem, instances: { count: starts.length, at } })) {
    if (event.kind === "solutions") solutions.push(...event.solutions);
  }
  return solutions.sort((a, b) => a.instance - b.instance);
}

export function mapCase(
  backend: Backend,
  { file, frame }: Case,
  grid: Grid,
  change?: Change,
): Promise<Solution[]> {
  const starts = Array.from({ length: grid.columns * grid.rows }, (_, cell) =>
    centreOfCell(frame, grid, cell),
  );
  return solveFrom(backend, lessonProblem(file, change), starts);
}
