import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PROBLEMS, problemsIn } from "../../e2e/conformance/problems.ts";
import { compile, openCpuBackend, writeNl } from "../../src/index.ts";
import { figure, printNote, printTable, type Cell } from "./markdown.ts";
import { measure, prepare, timed, warmUp, type Outcome } from "./measure.ts";
import { openPeer } from "./peers.ts";
import type { Settings } from "./settings.ts";

function describe({ solved, objective, iterations }: Outcome): string {
  return solved ? `${+objective.toPrecision(7)} in ${iterations}` : "**not solved**";
}

async function rowOf(folder: string, name: string, scratch: string, tol: number): Promise<Cell[]> {
  const backend = openCpuBackend();
  const { value: problem, wall: setUp } = await timed(async () => {
    const read = compile({ model: readFileSync(join(folder, name)), name, options: { tol } });
    await prepare(read, backend);
    return read;
  });
  await warmUp(problem, backend, 0.5);
  const ours = await measure(problem, { backend });

  // CasADi reads the text format.
  const nl = join(scratch, name);
  writeFileSync(nl, writeNl(problem.model, problem.instances.at(0).parameters).nl);
  const peer = await openPeer("ipopt-interpreted", { tol, nl });
  const [[ipopt]] = await peer.solve([0]);
  peer.close();
  return [
    ...[name.replace(".nl", ""), problem.model.variables.length, describe(ours.outcomes[0]), describe(ipopt)],
    ...[setUp, ours.wall, ours.cpu, ipopt.wall, ipopt.cpu, `${figure(ours.wall / ipopt.wall)}×`],
  ];
}

export async function printLarge({ tol, corpus }: Settings): Promise<void> {
  const folder = corpus && problemsIn(corpus);
  if (!folder) return printNote("The large problems are left out: `--corpus` must name a checkout of them.");
  const scratch = mkdtempSync(join(tmpdir(), "webipm-bench-"));
  const rows: Cell[][] = [];
  try {
    for (const name of PROBLEMS.large) rows.push(await rowOf(folder, `${name}.nl`, scratch, tol));
  } finally {
    rmSync(scratch, { recursive: true });
  }
  const heading = ["Problem", "Variables", "Objective in iterations", "IPOPT's", "Set-up (s)"];
  printTable(
    "Large problems, on one core",
    [...heading, "Solve (s)", "CPU s", "IPOPT (s)", "CPU s", "Ratio"],
    rows,
  );
}
