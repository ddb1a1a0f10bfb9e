import { InputError, withParameters, type Problem, type ProblemInput } from "../../index.ts";
import { assembleLate, loadReaders } from "../../tooling/index.ts";
import { filesFor, type FileRole } from "./files.ts";
import type { ProblemSource, TextFile } from "./protocol.ts";
import { isSameFamily } from "./same-source.ts";

const MOST_KEPT = 3;

/** The latest first. */
let kept: { source: ProblemSource; problem: Problem }[] = [];

/** Compiles `source`, unless it differs from a recent one only in values that need no compilation. */
export async function problemOf(source: ProblemSource): Promise<{ problem: Problem; compiledAnew: boolean }> {
  const input = inputOf(source);
  const readers = await loadReaders(input);
  for (const entry of kept) {
    const problem = isSameFamily(entry.source, source) && reuse(entry, source.set);
    if (!problem) continue;
    kept = [entry, ...kept.filter((other) => other !== entry)];
    return { problem, compiledAnew: false };
  }
  const problem = await assembleLate(input, readers);
  kept = [{ source, problem }, ...kept].slice(0, MOST_KEPT);
  return { problem, compiledAnew: true };
}

export function inputOf(source: ProblemSource): ProblemInput {
  const { model, files, set, options, instances, seed, sweep, samples, starts, sensitivity } = source;
  const isSwept = (name: string): boolean => sweep?.some((axis) => axis.name === name) ?? false;
  const filesOf = (role: FileRole): TextFile[] => filesFor(role, { model, files });
  const [table] = filesOf("table");
  return {
    model: model.bytes ?? model.text,
    name: model.name,
    data: filesOf("dat").map(({ name, text }) => ({ name, content: text })),
    files: filesOf("named").map(({ name, text }) => ({ name, content: text })),
    row: filesOf("row")[0]?.text,
    col: filesOf("col")[0]?.text,
    table: table?.text,
    tableName: table?.name,
    instances: table ? undefined : sweep ? samples : instances,
    set: Object.fromEntries(Object.entries(set).filter(([name]) => !isSwept(name))),
    sensitivity: sensitivity === undefined ? undefined : [sensitivity],
    options,
    seed,
    sweep,
    starts,
  };
}

function reuse({ source, problem }: (typeof kept)[number], set: ProblemSource["set"]): Problem | undefined {
  if (Object.keys(source.set).some((name) => !Object.hasOwn(set, name))) return undefined;
  const changed = Object.entries(set).filter(([name, value]) => source.set[name] !== value);
  try {
    return changed.length > 0 ? withParameters(problem, Object.fromEntries(changed)) : problem;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
