// IPOPT's answers from CasADi, on this machine.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile, writeNl, type ProblemInput } from "../../src/index.ts";
import type { Options } from "../../src/model/options.ts";
import { readNl } from "../../src/language/nl/read.ts";
import { RECORD_FILE, RECORDED_PROBLEM } from "../../src/playground/solver/parity.ts";
import type { RecordedIterate } from "../../src/runtime/trace/parity.ts";
import { printNote } from "../../bench/throughput/markdown.ts";
import { logsOfIpopt, solveWithIpopt } from "../tools/casadi.ts";
import { iteratesIn, PRINT_ITERATES } from "./iterates.ts";
import { TRACED } from "./problems.ts";
import { PAPER_WITHIN, readIterates } from "./recorded.ts";
import {
  compileNl,
  ONLY_INSTANCE,
  STRATEGIES,
  type Answer,
  type Reference,
  type Traced,
  type TraceSet,
} from "./reference.ts";

const WRITTEN = ".cache/conformance";
const LESSONS = [
  ...["barrier", "inertia-correction", "backtracking", "second-order-correction", "barrier-switch"],
  ...["watchdog", "tiny-step", "soft-restoration", "restoration", "nested-restoration"],
];
const OTHER_PIVOTING = { mumps_pivtol: 1e-2, mumps_scaling: 0, mumps_permuting_scaling: 0 };

function traced(name: string, file: string, options: Options): Traced {
  let reference: RecordedIterate[] | undefined;
  return {
    name,
    request() {
      reference ??= iteratesIn(logsOfIpopt([{ file, options: { ...options, ...PRINT_ITERATES } }])[0]);
      return { compiled: compileNl(file), instance: ONLY_INSTANCE, options, reference };
    },
  };
}

/** The solve that the parity lesson shows. */
const KEPT: Traced = {
  name: "nav-4-4.recorded",
  within: PAPER_WITHIN,
  request() {
    const { file, settings } = RECORDED_PROBLEM;
    const { compiled, instances, options } = compile({
      model: readFileSync(`public/examples/${file}`),
      ...settings,
    });
    return { compiled, instance: instances.at(0), options, reference: readIterates(`public/${RECORD_FILE}`) };
  },
};

/** Both solvers read the same .nl file, so their vectors have one order. */
function tracedExample(name: string, path: string, settings: Partial<ProblemInput> = {}): Traced {
  const { model, instances, options } = compile({
    model: readFileSync(`public/examples/${path}`),
    ...settings,
  });
  const file = `${WRITTEN}/${name}.nl`;
  mkdirSync(WRITTEN, { recursive: true });
  writeFileSync(file, writeNl(model, instances.at(0).parameters).nl);
  return traced(name, file, options);
}

function ownTraces(): TraceSet {
  const ofPaper = STRATEGIES.map((strategy) =>
    tracedExample(`nav-4-4.${strategy}`, "nav.mod", {
      set: { start_x: 4, start_y: 4 },
      options: { mu_strategy: strategy },
    }),
  );
  return {
    title: "the project's own models",
    traces: [
      KEPT,
      ...ofPaper.map((trace) => ({ ...trace, within: 1e-8 })),
      ...LESSONS.map((name) => tracedExample(name, `lessons/${name}.mod`)),
    ],
    least: { cpu: [0.99, 0.99], "gpu sample": [0.98, 0.97], "gpu all": [0.99, 0.985] },
  };
}

function publicTraces(folder: string): TraceSet {
  const traces = TRACED.map((name) => {
    const [problem, strategy] = name.split(".");
    return traced(name, join(folder, `${problem}.nl`), { mu_strategy: strategy });
  });
  return {
    title: "test problems",
    traces,
    least: { cpu: [0.8, 0.96], "gpu sample": [0.92, 0.92], "gpu all": [0.85, 0.89] },
  };
}

function answersIn(folder: string, names: readonly string[]): Answer[] {
  const runs = names.flatMap((name) =>
    STRATEGIES.map((strategy) => ({ name, strategy, file: join(folder, `${name}.nl`) })),
  );
  const [plain, repivoted] = [{}, OTHER_PIVOTING].map((more) =>
    solveWithIpopt(runs.map(({ file, strategy }) => ({ file, options: { mu_strategy: strategy, ...more } }))),
  );
  const unread = new Set(runs.filter((_, i) => plain[i].status === "Unreadable").map(({ name }) => name));
  if (unread.size > 0) printNote(`Left out, as CasADi cannot read them: ${[...unread].join(", ")}.`);
  return runs.flatMap((run, i) => {
    const { status, objective, iterations } = plain[i];
    if (status !== "Solve_Succeeded") return [];
    const sign = readNl(readFileSync(run.file)).objective?.sense === "maximize" ? -1 : 1;
    return {
      ...run,
      objective: sign * objective,
      iterations,
      isStable: repivoted[i].iterations === iterations,
    };
  });
}

/** Without a `folder` of test problems, there are the project's own models only. */
export function liveReference(folder?: string): Reference {
  let sets: TraceSet[] | undefined;
  if (!folder) return { traceSets: () => (sets ??= [ownTraces()]) };
  return {
    traceSets: () => (sets ??= [ownTraces(), publicTraces(folder)]),
    answers: (_, names) => answersIn(folder, names),
  };
}
