import type { CompiledModel } from "../../src/compiler/compile.ts";
import { createEvaluator } from "../../src/model/evaluate.ts";
import type { Backend } from "../../src/runtime/backend.ts";
import { isSolved, type Solution } from "../../src/model/solution.ts";
import { printNote, printTable } from "../throughput/markdown.ts";
import {
  compileNl,
  ONLY_INSTANCE,
  readRows,
  requiredShare,
  sample,
  solutionsOf,
  STRATEGIES,
} from "./shared.ts";

function isFeasible({ model }: CompiledModel, { variables }: Solution): boolean {
  return model.constraints.every(({ lower, body, upper }) => {
    const [least, value, most] = createEvaluator([lower, body, upper])(variables, []);
    const allowance = 1e-6 * Math.max(1, Math.abs(value));
    return value >= least - allowance && value <= most + allowance;
  });
}

/** The corpus's definition: at IPOPT's objective, or better at a feasible point. */
function countsAsSolved(compiled: CompiledModel, solution: Solution, expected: number): boolean {
  if (!isSolved(solution.status)) return false;
  const excess = (solution.objective - expected) * (compiled.model.objective?.sense === "maximize" ? -1 : 1);
  return (
    Math.abs(excess) <= 1e-5 * Math.max(1, Math.abs(expected)) ||
    (excess < 0 && isFeasible(compiled, solution))
  );
}

/** Solves up to `count` problems of a folder under both barrier strategies. */
export async function checkCorpus(
  backend: Backend,
  folder: "small" | "large",
  count: number = Infinity,
): Promise<void> {
  const outcomes: {
    strategy: string;
    text: string;
    isSolved: boolean;
    isStable: boolean;
    isExact: boolean;
  }[] = [];
  for (const row of sample(readRows(`corpus/${folder}/expected.csv`), count)) {
    const compiled = compileNl(row.name);
    for (const strategy of STRATEGIES.filter((name) => row[`${name}_status`] === "optimal")) {
      const instances = { count: 1, at: () => ONLY_INSTANCE };
      const [solution] = await solutionsOf(backend, {
        compiled,
        instances,
        options: { mu_strategy: strategy },
      });
      outcomes.push({
        strategy,
        text: `${row.name} (${strategy}, ${isSolved(solution.status) ? "another objective" : solution.status})`,
        isSolved: countsAsSolved(compiled, solution, Number(row[`${strategy}_objective`])),
        isStable: row[`${strategy}_stable`] === "yes",
        isExact: solution.iterations === Number(row[`${strategy}_iterations`]),
      });
    }
  }

  const isCpu = backend.info.kind === "cpu";
  const leastSolved = folder === "large" ? 1 : isCpu ? 0.98 : 0.95;
  const rows = STRATEGIES.map((strategy) => {
    const some = outcomes.filter((outcome) => outcome.strategy === strategy);
    const stable = some.filter(({ isStable }) => isStable);
    return [
      strategy,
      requiredShare(some.filter((outcome) => outcome.isSolved).length, some.length, leastSolved),
      requiredShare(
        stable.filter(({ isExact }) => isExact).length,
        stable.length,
        isCpu && folder === "small" ? 0.85 : 0,
      ),
    ];
  });
  printTable(
    `corpus/${folder} on the ${backend.info.kind.toUpperCase()}`,
    ["`mu_strategy`", "Solved", "IPOPT's iteration count, of the stable ones"],
    rows,
  );
  printNote(
    `Not solved: ${
      outcomes
        .filter((outcome) => !outcome.isSolved)
        .map(({ text }) => text)
        .join(", ") || "none"
    }.`,
  );
}
