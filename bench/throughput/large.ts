import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compile, openCpuBackend, writeNl } from "../../src/index.ts";
import { against, printNote, printTable, type Cell } from "./markdown.ts";
import { measure, prepare, timed, warmUp, type Outcome } from "./measure.ts";
import { openPeer } from "./peers.ts";
import type { Settings } from "./settings.ts";

const CORPUS = fileURLToPath(new URL("../../../shared/corpus/large", import.meta.url));

function describe({ solved, objective, iterations }: Outcome): string {
  return solved ? `${+objective.toPrecision(7)} in ${iterations}` : "**not solved**";
}

async function rowOf(name: string, scratch: string, tol: number): Promise<Cell[]> {
  const backend = openCpuBackend();
  const { value: problem, wall: setUp } = await timed(async () => {
    const read = compile({ model: readFileSync(join(CORPUS, name)), name, options: { tol } });
    await prepare(read, backend);
    return read;
  });
  await warmUp(problem, backend, 0.5);
  const ours = await measure(problem, { backend });

  // CasADi reads the text format.
  const nl = join(scratch, name);
  writeFileSync(nl, writeNl(problem.model, problem.instances.at(0).parameters).nl);
  const peer = await openPeer({ solver: "ipopt", tol, nl });
  const [ipopt] = await peer.solve([0]);
  peer.close();
  return [
    ...[name.replace(".nl", ""), problem.model.variables.length, describe(ours.outcomes[0]), describe(ipopt)],
    ...[setUp, ours.wall, ours.cpu, ipopt.wall, ipopt.cpu, against(ours.wall / ipopt.wall, "≤", 5)],
  ];
}

export async function printLarge({ tol }: Settings): Promise<void> {
  if (!existsSync(CORPUS))
    return printNote("The large problems are left out: ../shared/corpus/large is not there.");
  const scratch = mkdtempSync(join(tmpdir(), "webipm-bench-"));
  const rows: Cell[][] = [];
  try {
    for (const name of readdirSync(CORPUS).filter((file) => file.endsWith(".nl")))
      rows.push(await rowOf(name, scratch, tol));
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
