/**
 * The corpus's .mod files must be read unchanged, give the functions of the .nl files that AMPL made of them,
 * and be solved on the CPU by the definition in the corpus's README.
 */
import { readFileSync } from "node:fs";
import Papa from "papaparse";
import { expect, onTestFinished, test } from "vitest";
import { createSubject, type Subject } from "../../src/diagnosis/subject.ts";
import { compile, decodeText, InputError, solveAll, type Model } from "../../src/index.ts";
import { readAmpl } from "../../src/language/ampl/index.ts";
import { readNl } from "../../src/language/nl/read.ts";
import { openNodeBackend } from "../../src/runtime/node.ts";
import { countsAsSolved } from "../conformance/solved.ts";

const CORPUS = "../shared/corpus";
const READ_SHARE = 0.99;
const SOLVED_SHARE = 0.96;
const VALUE_TOLERANCE = 1e-7;
const POINTS = 4;

interface Case {
  readonly name: string;
  /** Without its extension. */
  readonly path: string;
  /** IPOPT's, where it ends optimal. */
  readonly objective?: number;
}

function listCases(folder: string): Case[] {
  const text = readFileSync(`${CORPUS}/${folder}/expected.csv`, "utf8");
  return Papa.parse<Record<string, string>>(text, { header: true, skipEmptyLines: true }).data.map((row) => ({
    name: row.name,
    path: `${CORPUS}/${folder}/${row.name}`,
    objective: row.monotone_status === "optimal" ? Number(row.monotone_objective) : undefined,
  }));
}

function subjectOf(model: Model): Subject {
  return createSubject(
    model,
    {},
    Float64Array.from(model.parameters, ({ value }) => value),
  );
}

/** The variables that AMPL passes to a solver. */
function freeVariables({ lower, upper, unused }: Subject): number[] {
  const idle = new Set(unused);
  return [...lower.keys()].filter((j) => lower[j] !== upper[j] && !idle.has(j));
}

/**
 * A .nl file has no names and its own order, so both models walk from their start along the gradient of a sum of
 * squares that no order changes. Each point gives the objective and the sorted distances to the rows' bounds.
 */
function valuesAlongWalk(subject: Subject): number[][] {
  const { tape, parameters, lower, upper, rowLower, rowUpper } = subject;
  const free = freeVariables(subject);
  const x = subject.start.map((start, j) => (lower[j] === upper[j] ? lower[j] : start));
  return Array.from({ length: POINTS }, () => {
    const values = tape.evaluate(x, parameters);
    const gaps = [...rowLower.keys()].map((i) => [values[i] - rowLower[i], rowUpper[i] - values[i]]);
    const finite = (value: number): number => (Number.isFinite(value) ? value : 0);
    const gradient = tape
      .gradient([...gaps.map(([below, above]) => finite(below) - finite(above)), 1])
      .map(finite);
    const scale = free.reduce((largest, j) => Math.max(largest, Math.abs(gradient[j])), 1);
    for (const j of free) x[j] += 0.03 + (0.02 * gradient[j]) / scale;
    return [values[rowLower.length], ...Float64Array.from(gaps.flat().filter(Number.isFinite)).sort()];
  });
}

function agree(ours: readonly number[], theirs: readonly number[]): boolean {
  const isClose = (value: number, i: number): boolean =>
    Object.is(value, theirs[i]) || Math.abs(value - theirs[i]) <= VALUE_TOLERANCE * (1 + Math.abs(value));
  return ours.length === theirs.length && ours.every(isClose);
}

/** Nothing where presolve has changed the sizes. */
function matchesNl(model: Model, path: string): boolean | undefined {
  const [ours, theirs] = [model, readNl(readFileSync(`${path}.nl`))].map(subjectOf);
  if (ours.rowLower.length !== theirs.rowLower.length) return undefined;
  if (freeVariables(ours).length !== freeVariables(theirs).length) return undefined;
  const expected = valuesAlongWalk(theirs);
  return valuesAlongWalk(ours).every((values, point) => agree(values, expected[point]));
}

function expectShare(what: string, outcomes: readonly boolean[], share: number): void {
  const passed = outcomes.filter(Boolean).length;
  console.log(`${what}: ${passed} of ${outcomes.length} (${((100 * passed) / outcomes.length).toFixed(1)}%)`);
  expect(passed / outcomes.length, what).toBeGreaterThanOrEqual(share);
}

/** A refusal is a miss of that one model. */
async function unlessRefused(name: string, step: () => boolean | Promise<boolean>): Promise<boolean> {
  try {
    return await step();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.log(`${name}: ${error.message}`);
    return false;
  }
}

const cases = ["small", "large"].flatMap(listCases);

test("the models are read, and have the values of their .nl files", async () => {
  const read: boolean[] = [];
  const matched: boolean[] = [];
  for (const { name, path } of cases) {
    const readAndCompare = (): boolean => {
      const matches = matchesNl(readAmpl([{ text: decodeText(readFileSync(`${path}.mod`)) }]), path);
      if (matches === false) console.log(`${name}: the .mod and the .nl give other values`);
      if (matches !== undefined) matched.push(matches);
      return true;
    };
    read.push(await unlessRefused(name, readAndCompare));
  }
  expectShare("read", read, READ_SHARE);
  expectShare("same values as the .nl, where the sizes agree", matched, 1);
});

test("the models are solved", async () => {
  const backend = await openNodeBackend("cpu", 1);
  onTestFinished(() => backend.close());
  const solved: boolean[] = [];
  for (const { name, path, objective } of cases) {
    if (objective === undefined) continue;
    const solveOne = async (): Promise<boolean> => {
      const problem = compile({ model: readFileSync(`${path}.mod`) });
      const [result] = await solveAll(problem, { backend });
      if (countsAsSolved(result, problem.model, objective)) return true;
      console.log(
        `${name}: ${result.status} at ${result.objective} after ${result.iterations} iterations; IPOPT has ${objective}`,
      );
      return false;
    };
    solved.push(await unlessRefused(name, solveOne));
  }
  expectShare("solved", solved, SOLVED_SHARE);
});
