import type { Backend } from "../../src/runtime/backend.ts";
import { isSolved } from "../../src/model/solution.ts";
import { solutionsOf } from "../../src/testing/solver/jobs.ts";
import { printNote, printTable } from "../../bench/throughput/markdown.ts";
import { compileNl, ONLY_INSTANCE, readRows, sample, STRATEGIES } from "./shared.ts";
import type { Floors } from "./floors.ts";
import { countsAsSolved } from "./solved.ts";

/** Solves up to `count` problems of a folder under both barrier strategies. */
export async function checkCorpus(
  backend: Backend,
  floors: Floors,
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
        isSolved: countsAsSolved(solution, compiled.model, Number(row[`${strategy}_objective`])),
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
      floors.share(
        `solved, ${strategy}`,
        some.filter((outcome) => outcome.isSolved).length,
        some.length,
        leastSolved,
      ),
      floors.share(
        `iteration counts, ${strategy}`,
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
