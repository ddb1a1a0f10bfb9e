import { printNote, printTable } from "../../bench/throughput/markdown.ts";
import { isSolved } from "../../src/model/solution.ts";
import { solutionsOf } from "../../src/testing/solver/jobs.ts";
import type { Setting } from "./plan.ts";
import { PROBLEMS, type Size } from "./problems.ts";
import { compileNl, ONLY_INSTANCE, STRATEGIES, type Answer, type Scope } from "./reference.ts";
import { sample } from "./samples.ts";
import { countsAsSolved } from "./solved.ts";

type Least = readonly [solved: number, exact: number];

const LEAST: Readonly<Record<Scope, Least>> = {
  cpu: [0.99, 0.96],
  "gpu sample": [0.95, 0.9],
  "gpu all": [0.99, 0.93],
};
const LEAST_OF_LARGE: Least = [1, 0.75];
const SAMPLED = 24;

/** Solves the test problems of one size under both barrier strategies. */
export async function checkCorpus({ backend, scope, reference, floors }: Setting, size: Size): Promise<void> {
  const title = `The ${size} test problems on the ${backend.info.kind.toUpperCase()}`;
  if (!reference.answers) return printNote(`${title} are left out: they need \`--corpus\`.`);
  const outcomes: (Answer & { failure?: string; isExact: boolean })[] = [];
  for (const answer of reference.answers(
    size,
    sample(PROBLEMS[size], scope === "gpu sample" ? SAMPLED : Infinity),
  )) {
    const compiled = compileNl(answer.file);
    const instances = { count: 1, at: () => ONLY_INSTANCE };
    const [solution] = await solutionsOf(backend, {
      compiled,
      instances,
      options: { mu_strategy: answer.strategy },
    });
    const ending = isSolved(solution.status) ? "another objective" : solution.status;
    outcomes.push({
      ...answer,
      failure: countsAsSolved(solution, compiled.model, answer.objective)
        ? undefined
        : `${answer.name} (${answer.strategy}, ${ending})`,
      isExact: solution.iterations === answer.iterations,
    });
  }

  const [leastSolved, leastExact] = size === "large" ? LEAST_OF_LARGE : LEAST[scope];
  const rows = STRATEGIES.map((strategy) => {
    const some = outcomes.filter((outcome) => outcome.strategy === strategy);
    const stable = some.filter(({ isStable }) => isStable);
    return [
      strategy,
      floors.share(
        `${title}, ${strategy}, solved`,
        some.filter(({ failure }) => !failure).length,
        some.length,
        leastSolved,
      ),
      floors.share(
        `${title}, ${strategy}, iteration counts`,
        stable.filter(({ isExact }) => isExact).length,
        stable.length,
        leastExact,
      ),
    ];
  });
  printTable(title, ["`mu_strategy`", "Solved", "IPOPT's iteration count, of the stable ones"], rows);
  printNote(`Not solved: ${outcomes.flatMap(({ failure }) => failure ?? []).join(", ") || "none"}.`);
}
