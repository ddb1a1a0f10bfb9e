/** The scenarios on which webipm races its peers. */
import { readFileSync } from "node:fs";
import { fly, flyProblem, givenOf } from "../../e2e/tools/flights.ts";
import { compile, openCpuBackend, type Problem, type ProblemInput } from "../../src/index.ts";
import { createEvaluator } from "../../src/model/evaluate.ts";
import { SCENARIOS } from "../../src/playground/benchmark/scenarios.ts";
import type { PeerInstance } from "./peers.ts";
import { familyOf, phaseOf, scenarioProblem, type Family } from "./scenarios.ts";

export interface Course {
  /** Instances, of which a quick run takes a quarter. */
  readonly count: number;
  /** How many of them a software adapter takes. Only the paper's scenarios run on a GPU. */
  readonly software?: number;
  /** Fatrop needs them. */
  readonly hasStages: boolean;
  problem(count: number, options: ProblemInput["options"]): Problem;
  peerInstances(problem: Problem): PeerInstance[] | Promise<PeerInstance[]>;
}

/** The instances of a swap are all the same. */
const COUNTS: Readonly<Record<Family, Pick<Course, "count" | "software">>> = {
  nav: { count: 80, software: 16 },
  track: { count: 48, software: 8 },
  swap: { count: 4, software: 1 },
};

function quadrotors(scenario: string): Course {
  return {
    ...COUNTS[familyOf(scenario)],
    hasStages: true,
    problem: (count, options) => scenarioProblem(scenario, count, { options }),
    peerInstances({ model, instances }) {
      const firstPositions = model.variables.filter(({ name }) => /^x\[(\d+,)?0,[123]\]$/.test(name));
      const evaluate = createEvaluator(firstPositions.map(({ start }) => start));
      return Array.from({ length: instances.count }, (_, instance) => [
        [...evaluate([], instances.at(instance).parameters), phaseOf(instance, instances.count)],
      ]);
    },
  };
}

const ARM: Course = {
  count: 400,
  hasStages: false,
  problem: (instances, options) =>
    compile({ model: readFileSync(new URL("arm.mod", import.meta.url)), instances, options }),
  peerInstances: ({ instances }) =>
    Array.from({ length: instances.count }, (_, instance) => [[...instances.at(instance).parameters]]),
};

/** The peers are given the states that our vehicles pass through. */
const FLY: Course = {
  count: 8,
  hasStages: true,
  problem: (count, options) => flyProblem(count, 200, options),
  peerInstances: async (problem) => (await fly(problem, { backend: openCpuBackend() })).map(givenOf),
};

export const COURSES: Readonly<Record<string, Course>> = {
  ...Object.fromEntries(SCENARIOS.map(({ name }) => [name, quadrotors(name)])),
  "nav-rk4": { ...quadrotors("nav-rk4"), software: undefined },
  "arm-7": ARM,
  fly: FLY,
};
